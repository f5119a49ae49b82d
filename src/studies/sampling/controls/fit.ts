// Fits the weights of the controls to pilot paths, from the last panel back.
//
// The target of the last panel is the output. That of an earlier one is the fitted level of the next,
// plus a share of that panel's residual. With all of the residual, the target would be the output less
// the later controls, and each fit would be disturbed by all that they leave. With a part, few paths
// serve for many panels.
import { compiledModel } from "../../../compiler/compiled-model.js";
import type { Controls, PanelWeights } from "../../../methods/weighted/martingale/definition.js";
import { addMultiple, dotProduct } from "../../../numerics/linear-algebra/least-squares.js";
import { meanOf } from "../../../numerics/statistics/weights.js";
import { fitPanel, type PanelFit } from "./fit-panel.js";
import { InFlight } from "./in-flight.js";
import { hasHiddenState, noiseStructureOf } from "./noise-structure.js";
import type { PilotPaths } from "./pilot-paths.js";

export interface FitRequest {
  pilot: PilotPaths;
  ridges: number;
  /** By observable, the unit of its control. */
  units: number[];
  /** By entry, what a unit of its variance matters. */
  importance: number[];
  /** Is awaited between two panels. */
  pause(): Promise<void>;
}

export interface FittedControls extends Omit<Controls, "inputs"> {
  /** By panel, how much of its noise the controls leave, weighted by importance. */
  residuals: number[];
  /** By entry, the variance that they leave on the pilot's own paths. */
  variances: number[];
  /** By entry, how far the mean could move if each rate were off by its rounding, in roundings of f32. */
  roundings: number[];
}

/** The share of a residual that is passed back. What lies beyond so many sd is misfit, and is all passed back. */
const [MEMORY, LARGEST_NOISE] = [0.5, 2];

/** A rate law other than mass action takes several operations, or a fitted polynomial of the time. */
const ROUNDINGS_OF_A_FORMULA = 16;

function meanSquareOf(column: Float64Array): number {
  return dotProduct(column, column) / column.length;
}

/** What the fit keeps for one entry, with a value for each path. */
class EntryFit {
  readonly target: Float64Array;
  /** By reaction, the derivative of the mean by the logarithm of its rate. */
  readonly sensitivities: Float64Array;
  /** The output less the controls so far, and the fitted level of the last panel done. */
  private readonly controlled: Float64Array;
  private level: Float64Array;

  /** An output that never varies, or is undefined, becomes 0, and so gets no control at all. */
  constructor(outputs: Float64Array, unit: number, reactions: number) {
    this.target = outputs.map((output) => (output - outputs[0]) / unit);
    if (!Number.isFinite(meanSquareOf(this.target))) this.target.fill(0);
    this.controlled = this.target.slice();
    this.level = this.target.slice();
    this.sensitivities = new Float64Array(reactions);
  }

  get variance(): number {
    const { controlled } = this;
    const mean = meanOf(controlled);
    return meanSquareOf(controlled.map((each) => each - mean));
  }

  /** Moves the target to the panel's start, and gives the mean square of the panel's own residual. */
  stepBack(level: Float64Array, control: Float64Array, memory: number): number {
    const { target, level: later } = this;
    addMultiple(this.controlled, control, -1);
    for (let path = 0; path < target.length; path++) {
      const fitted = level[path] + control[path];
      target[path] -= fitted;
      later[path] -= fitted;
    }
    const limit = LARGEST_NOISE * Math.sqrt(meanSquareOf(target));
    for (let path = 0; path < target.length; path++) {
      const noise = (Math.abs(target[path] + limit) - Math.abs(target[path] - limit)) / 2;
      target[path] += level[path] - (1 - memory) * noise;
    }
    this.level = level;
    return meanSquareOf(later);
  }
}

export async function fitControls(request: FitRequest): Promise<FittedControls> {
  const { pilot, ridges, units, pause } = request;
  const { network } = pilot.job;
  const inFlight = new InFlight(pilot);
  const structure = noiseStructureOf(network);
  const memory = hasHiddenState(network) ? 1 : MEMORY;
  const importance = request.importance.map((each, at) => each * units[at % units.length] ** 2);
  const [panels, residuals]: [PanelWeights[], number[]] = [[], []];
  /** The entries from the present panel on. */
  const entries: EntryFit[] = [];
  let priors: PanelFit["constants"] = [];
  let end = pilot.columnsAt(pilot.edges.length - 1);
  for (let panel = pilot.edges.length - 2; panel >= 0; panel--) {
    await pause();
    const { outputs, martingales, firings } = end;
    if (pilot.isOutput(panel + 1)) {
      entries.unshift(
        ...outputs.map((each, at) => new EntryFit(each, units[at], martingales.length)),
      );
      priors = priors.map((prior) => Float64Array.of(...outputs.map(() => 0), ...prior));
    }
    end = pilot.columnsAt(panel);
    const targets = entries.map(({ target }) => target);
    const data = {
      martingales,
      firings,
      targets,
      priors,
      importance: importance.slice(-entries.length),
    };
    const fit = fitPanel(
      structure,
      { ...data, inputs: end.inputs, inFlight: inFlight.columnsAt(panel) },
      ridges,
    );
    panels[panel] = fit.weights;
    priors = fit.constants;
    const meanFirings = firings.map(meanOf);
    residuals[panel] = 0;
    entries.forEach((entry, at) => {
      const residual = entry.stepBack(fit.levels[at], fit.controls[at], memory);
      residuals[panel] += data.importance[at] * residual;
      structure.sums.forEach((terms, sum) => {
        for (const { reaction, amount } of terms)
          entry.sensitivities[reaction] += fit.constants[sum][at] * amount * meanFirings[reaction];
      });
    });
  }

  const { massAction } = compiledModel(network);
  const roundingsOf = ({ sensitivities }: EntryFit): number =>
    sensitivities.reduce(
      (sum, each, at) => sum + Math.abs(each) * (massAction[at] ? 1 : ROUNDINGS_OF_A_FORMULA),
      0,
    );
  // Outputs at time 0 have no panel before them.
  const byEntry = (valueOf: (entry: EntryFit, unit: number) => number): number[] => [
    ...Array<number>(importance.length - entries.length).fill(0),
    ...entries.map((entry, at) => valueOf(entry, units[at % units.length])),
  ];
  return {
    steady: structure.steady,
    panels,
    residuals,
    variances: byEntry(({ variance }, unit) => variance * unit ** 2),
    roundings: byEntry((entry, unit) => roundingsOf(entry) * unit),
  };
}
