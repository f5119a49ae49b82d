// The distributions of a network's observables at its output times, by the finite state projection.
import type { Observable } from "../model/network.js";
import { type StateMasses, pointMass, resettled, Workspace } from "./generator.js";
import {
  type ComputedDistribution,
  type DistributionSolver,
  type JumpProcess,
  type SolverProgress,
  STEP_COST,
} from "./solver.js";
import { Transient } from "./transient.js";

/** What an estimate asks of a projection beyond its error bound. */
export interface MeanRequest {
  /** Each probability may be off by this share of itself too. */
  relativeError: number;
  /** If given, it gives up once it foresees more work than this, and has no distributions from then on. */
  mostCost?: number;
  /** The one observable is a condition, under which nothing fires. Once it has held, it counts as 1. */
  absorbs?: boolean;
}

export interface ProjectionSettings {
  /** The most by which all probabilities together may be off, up to the horizon. */
  errorBound: number;
  horizon: number;
  maxStates: number;
  observables: readonly Observable[];
  /** The observables whose whole distribution is wanted, beside its moments. */
  histograms?: readonly number[];
  forMeans?: MeanRequest;
}

const REMEDY =
  "Raise --max-states or --error-bound, or use --method lna or a method that draws paths.";
const REMEDY_FOR_MEANS = "Raise --max-states, or use --estimator auto.";

/** The share of the error bound that goes to the least likely sizes of bursts. */
const BURST_SHARE = 1e-3;

/** The prices, for each state, of reading it, of each observable in it, and of carrying out events. */
const PRICE = { reading: 25, observable: 15, events: 2000 };

/** The moments of a quantity that is `values[s]` with a weight of `masses[s]`. */
function momentsOf(
  values: Float64Array,
  masses: Float64Array,
): Record<"mean" | "variance" | "meanDeviation" | "extent", number> {
  let likeliest = 0;
  for (let at = 0; at < masses.length; at++) if (masses[at] > masses[likeliest]) likeliest = at;
  let [total, shift, squares, deviations, extent] = [0, 0, 0, 0, 0];
  for (let at = 0; at < masses.length; at++) {
    total += masses[at];
    shift += masses[at] * (values[at] - values[likeliest]);
  }
  const mean = values[likeliest] + shift / total;
  for (let at = 0; at < masses.length; at++) {
    const distance = Math.abs(values[at] - mean);
    squares += masses[at] * distance * distance;
    deviations += masses[at] * distance;
    extent = Math.max(extent, distance);
  }
  return { mean, variance: squares / total, meanDeviation: deviations / total, extent };
}

function histogramOf(
  values: Float64Array,
  masses: Float64Array,
): ComputedDistribution["distribution"] {
  const chances = new Map<number, number>();
  values.forEach((value, at) => chances.set(value, (chances.get(value) ?? 0) + masses[at]));
  const rising = Float64Array.from(chances.keys()).sort();
  return { values: rising, probabilities: rising.map((value) => chances.get(value) ?? 0) };
}

export class Projection implements DistributionSolver {
  private readonly workspace: Workspace;
  private readonly transient: Transient;
  /** The probability that met the condition before the last stop, and is in no state any more. */
  private absorbed = 0;
  private countedSteps = 0;
  private hasGivenUp = false;

  /** It starts from the process's present state. */
  constructor(
    private readonly process: JumpProcess,
    private readonly settings: ProjectionSettings,
  ) {
    const { errorBound, horizon, maxStates, forMeans } = settings;
    const remedy = forMeans ? REMEDY_FOR_MEANS : REMEDY;
    this.workspace = new Workspace(process, { maxStates, remedy });
    this.workspace.negligibleRate = (BURST_SHARE * errorBound) / (horizon || 1);
    const tolerance = forMeans
      ? { absolute: errorBound, relative: forMeans.relativeError }
      : { absolute: errorBound / 2, relative: errorBound / 2 };
    this.transient = new Transient(pointMass(this.workspace), tolerance, horizon);
  }

  advance(span: number): SolverProgress {
    const elapsed = this.hasGivenUp ? span : this.transient.advance(span);
    const { work } = this.workspace;
    const { mostCost = Infinity } = this.settings.forMeans ?? {};
    this.hasGivenUp ||= this.transient.willExceed(mostCost);
    const steps = Math.ceil(work / STEP_COST) - this.countedSteps;
    this.countedSteps += steps;
    return { elapsed, steps };
  }

  crossStop(cross: () => void, movesCounts: boolean): void {
    if (this.hasGivenUp) return cross();
    const distribution = this.withoutAbsorbed();
    const crossed = resettled(distribution, 0, movesCounts ? cross : undefined);
    if (!movesCounts || crossed.generator.size === 0) cross();
    else this.workspace.work += PRICE.events * crossed.generator.size;
    this.transient.restart(crossed);
  }

  /** Writes the means. */
  observe(out: Float64Array): ComputedDistribution[] | undefined {
    if (this.hasGivenUp) return void out.fill(NaN);
    const { observables, histograms = [], errorBound, forMeans } = this.settings;
    const { absolute, relative, rounding } = this.transient.error;
    // A relative error beyond its tolerance is the rounding of the implicit steps.
    const missing = absolute + Math.min(relative, errorBound / 2);
    const { masses, columns } = this.table();
    const peakRates = forMeans ? this.peakRates() : [];
    return columns.map((column, observable) => {
      const { mean, variance, meanDeviation, extent } = momentsOf(column, masses);
      const found: ComputedDistribution = { variance, missing };
      out[observable] = mean;
      if (histograms.includes(observable)) found.distribution = histogramOf(column, masses);
      const { factors } = observables[observable];
      if (factors) {
        const [left, right] = factors.map((at) => columns[at].map((value) => value - out[at]));
        const products = left.map((value, state) => value * right[state]);
        found.covariance = momentsOf(products, masses).mean;
      }
      if (forMeans) {
        const lastDigits = extent > 0 ? 4 * Number.EPSILON * Math.abs(mean) : 0;
        const steppingError = (relative + rounding) * meanDeviation + lastDigits;
        found.accuracy = { lost: absolute, steppingError, extent, peakRates };
      }
      return found;
    });
  }

  private peakRates(): number[] {
    const rates = Array.from(this.process.rates, () => -1);
    for (const at of this.process.coordinates.reactions) rates[at] = this.workspace.peakRates[at];
    return rates;
  }

  /** The masses of the states that have any, and a column of their values for each observable. */
  private table(): { masses: Float64Array; columns: Float64Array[] } {
    const { process, absorbed } = this;
    const { generator, masses: all } = this.transient.distribution;
    const values = new Float64Array(this.settings.observables.length);
    const masses = new Float64Array(all.length + 1);
    const columns = Array.from(values, () => new Float64Array(all.length + 1));
    let rows = 0;
    for (let state = 0; state < all.length; state++) {
      if (all[state] === 0) continue;
      generator.states.load(state);
      process.observe(process.time, values);
      for (let at = 0; at < values.length; at++) columns[at][rows] = values[at];
      masses[rows++] = all[state];
    }
    if (absorbed > 0) {
      columns[0][rows] = 1;
      masses[rows++] = absorbed;
    }
    this.workspace.work += rows * (PRICE.reading + PRICE.observable * values.length);
    const used = (column: Float64Array): Float64Array => column.subarray(0, rows);
    return { masses: used(masses), columns: columns.map(used) };
  }

  /** Sets aside the probability for which the condition holds, so that no event takes it back. */
  private withoutAbsorbed(): StateMasses {
    const { generator, masses } = this.transient.distribution;
    if (!this.settings.forMeans?.absorbs) return { generator, masses };
    const holds = new Float64Array(1);
    const rest = masses.map((mass, state) => {
      generator.states.load(state);
      this.process.observe(this.process.time, holds);
      this.absorbed += holds[0] * mass;
      return holds[0] ? 0 : mass;
    });
    return { generator, masses: rest };
  }
}
