// Searches for martingale controls by ever larger fits. Each has pilot paths of its own, with panels
// where the fit before left most, and is judged on further paths that it has not seen.
import { isDirectLoop } from "../../../methods/kernels.js";
import type { Job } from "../../../backends/contract.js";
import type { MartingaleKernel } from "../../../methods/weighted/martingale/definition.js";
import { RefusalError } from "../../../model/errors.js";
import { call, literal, type Slot } from "../../../model/expression.js";
import type { Instance } from "../../../model/network.js";
import { largestKurtosis, pooled, varianceOf } from "../../../numerics/statistics/moments.js";
import { withKeptVariables } from "../../setup/jobs.js";
import { boundedBy, costFor, targetsOf, termOf, worstRatio } from "../allocation.js";
import type { Contender, PilotOffer } from "../contest.js";
import { normalCriticalValue } from "../goal.js";
import { withJumpsOf } from "../intervals.js";
import type { Plan } from "../plan.js";
import type { Sample, Term, TermSource } from "../sample.js";
import type { Sampler } from "../sampler.js";
import { firstEdges, refinedEdges } from "./edges.js";
import { fitControls, type FittedControls } from "./fit.js";
import { inputsOf, PilotPaths, recordingJob } from "./pilot-paths.js";
import { FIT_SIZES, type FitSize, FitSizing } from "./sizes.js";

export const MARTINGALE = "martingale";

/** What remains of an output has heavier tails than the output, so its sample is never smaller than this. */
const LEAST_PATHS = 512;

/** The share of the best plan's cost that a fit may take: the first; one after a gain; one after none. */
const [FIRST_SHARE, SHARE_AFTER_GAIN, SHARE_AFTER_NONE] = [0.1, 0.3, 0.03];
/** A fit counts as a gain if it leaves at most this share of the cost before it. */
const GAIN = 0.7;

/** A fit is tested on this many further paths for each of its own. */
const TEST_SHARE = 1 / 2;

/** The share of the steps left in the budget that a fit's paths may take. */
const BUDGET_SHARE = 1 / 8;

function instanceOf({ network, parameterSets }: Job): Instance {
  return { network, parameterSets };
}

export class ControlSearch {
  /** The cheapest plan so far. */
  best?: Plan;
  private readonly inputs: Slot[];
  private readonly sizing: FitSizing;
  /** By observable, the unit of its control: a power of two near the effect of one molecule. */
  private readonly units: number[];
  private readonly recording: Instance;
  private readonly controlled: Instance;
  private fits = 0;
  private last?: { edges: number[]; residuals: number[] };
  /** The least cost that plain paths or a fit have promised, and whether the last fit lowered it clearly. */
  private leastCost = Infinity;
  private hasGained = false;

  /** The sampler must have drawn its pilot of plain paths. */
  constructor(private readonly sampler: Sampler) {
    const { job, resolutions } = sampler;
    const { observables } = job.network;
    this.inputs = inputsOf(job);
    this.sizing = new FitSizing(job, this.inputs.length);
    this.units = resolutions
      .slice(-observables.length)
      .map((resolution) => 2 ** Math.round(Math.log2(resolution || 1)));
    this.recording = instanceOf(recordingJob(job, this.inputs));
    const less = withKeptVariables(job, observables.length, (controls) =>
      controls.map((control, at) =>
        call("subtract", observables[at].value, call("multiply", literal(this.units[at]), control)),
      ),
    );
    this.controlled = instanceOf(less);
  }

  /** Why there can be no controls, to follow "since"; nothing if there can. */
  get obstacle(): string | undefined {
    if (!isDirectLoop(this.sampler.job.kernel))
      return "they run only with the direct method and its default --delay-algorithm";
    return this.sizing.obstacle;
  }

  /** As a `Contender`. Only a fit that promises to beat `rivalCost` is tried on further paths. */
  readonly nextTrial = (rivalCost: number): PilotOffer | undefined => {
    const { sampler, plain, fits, sizing } = this;
    const wanted = FIT_SIZES.at(fits);
    if (!wanted || this.obstacle) return undefined;
    const ofSteps = this.pathCost({ ...wanted, panels: 0 });
    const ofEdge = this.pathCost({ ...wanted, panels: 1 }) - ofSteps;
    const size = sizing.adapted(wanted, ofSteps / ofEdge);
    if (!size || size.paths * plain.steps > BUDGET_SHARE * sampler.budgetLeft) return undefined;
    const ofFit = sizing.costOf(size, fits === 0);
    const ofKernels = fits === 0 ? sampler.session.kernelCost : 0;
    const later = this.hasGained ? SHARE_AFTER_GAIN : SHARE_AFTER_NONE;
    return {
      cost: ofFit + ofKernels + this.pilotsCost(size),
      share: fits === 0 ? FIRST_SHARE : later,
      run: () => {
        sampler.state.cost += ofFit;
        return this.tryFit(size, rivalCost);
      },
    };
  };

  /** The paths of the fits join this pilot. */
  private get plain(): Sample {
    return this.sampler.state.plain as Sample;
  }

  private pathCost(size: FitSize): number {
    return this.sampler.replicateCost(this.sourceLike(size));
  }

  /** Of the paths that a fit takes, and of those that test it. */
  private pilotsCost(size: FitSize): number {
    const source = this.sourceLike(size);
    const { sampler } = this;
    return sampler.pilotCost(source, size.paths) + sampler.pilotCost(source, this.testPaths(size));
  }

  /** Where about one path in `kurtosis` carries the plain variance, a test must hold a dozen of those. */
  private testPaths({ paths }: FitSize): number {
    const kurtosis = Math.min(largestKurtosis(this.plain.moments), paths);
    return Math.ceil(Math.max(TEST_SHARE * paths, 12 * kurtosis));
  }

  /** Paths with controls of about this size, for their price alone. */
  private sourceLike({ panels, ridges }: FitSize): TermSource {
    const table = new Float64Array(this.sizing.weightsIn(ridges));
    const weights = { entries: 0, directions: this.sizing.directionsOf(ridges), ridges, table };
    const controls = { inputs: this.inputs, steady: [], panels: Array(panels).fill(weights) };
    const kernel: MartingaleKernel = { name: MARTINGALE, edges: Array(panels).fill(0), controls };
    return { ...this.plain, kernel };
  }

  private async tryFit(size: FitSize, rivalCost: number): Promise<Plan | undefined> {
    const { sampler, inputs, units, last } = this;
    const { job, session } = sampler;
    const edges = last
      ? refinedEdges(job.times, size.panels, last)
      : firstEdges(job.times, size.panels);
    const pilot = await this.drawPilot(edges, size.paths);
    const { plain } = this;
    const targets = targetsOf(sampler, [plain]);
    const importance = targets.map((target) => (target > 0 ? 1 / target : 0));
    const request = { pilot, units, importance, pause: session.pause };
    const fitted = await fitControls({ ...request, ridges: size.ridges });
    this.last = { edges, residuals: fitted.residuals };
    this.fits++;

    const reductions = fitted.variances.map((left, at) => varianceOf(plain.moments, at) / left);
    const varianceReduction = Math.max(1, ...reductions.filter(Number.isFinite));
    const controls = { inputs, steady: fitted.steady, panels: fitted.panels };
    const kernel: MartingaleKernel = { name: MARTINGALE, edges, controls, varianceReduction };
    const source = { ...plain, kernel, variant: this.controlled, roundings: fitted.roundings };
    const promised = this.costOf(this.termFor(source, fitted.variances, targets), targets);
    this.leastCost = Math.min(this.leastCost, this.costOf(termOf(sampler, plain), targets));
    const plan =
      promised < rivalCost ? await this.tested(source, fitted, size, targets) : undefined;
    const cost = plan?.cost ?? promised;
    this.hasGained = cost < GAIN * this.leastCost;
    this.leastCost = Math.min(this.leastCost, cost);
    if (plan && !(this.best && this.best.cost <= plan.cost)) this.best = plan;
    return plan;
  }

  private async drawPilot(edges: number[], count: number): Promise<PilotPaths> {
    const { sampler, recording, plain } = this;
    const kernel: MartingaleKernel = { name: MARTINGALE, edges };
    const changes = { ...recording, kernel, times: edges, relatedSets: undefined };
    const paths = await sampler.pilotReplicates(changes, count);
    const pilot = new PilotPaths(sampler.job, edges, paths);
    sampler.state.plain = { ...plain, moments: pooled([plain.moments, pilot.moments]) };
    sampler.state.paths += count;
    return pilot;
  }

  private async tested(
    source: Sample,
    fitted: FittedControls,
    size: FitSize,
    targets: number[],
  ): Promise<Plan> {
    const sample = await this.sampler.pilot({ ...source, count: this.testPaths(size) });
    // So few paths can miss the tail of what remains, and the fit's own paths flatter it.
    const variances = fitted.variances.map((own, at) =>
      Math.max(own, varianceOf(sample.moments, at)),
    );
    const term = this.termFor(withJumpsOf(sample, [sample]), variances, targets);
    const report = { estimator: MARTINGALE, bias: "none", plain: this.plain };
    return { ...report, terms: [term], cost: this.costOf(term, targets) };
  }

  /**
   * Plain paths would meet far more rare paths than this small sample does, and the controls may not
   * explain those. So the interval allows, by the rule of three, for a share of paths that no sample has
   * shown, and that differ by the sd of the plain output, or by one molecule if that is more. It also
   * counts one more of the jumps that the sample has shown.
   */
  private termFor(sample: Sample, left: number[], targets: number[]): Term {
    const { sampler, plain } = this;
    const { confidence, paths } = sampler.goal;
    const unseen = -Math.log(1 - confidence) / normalCriticalValue(confidence);
    const jumps = sampler.resolutions.map((resolution, at) => {
      const square = Math.max(varianceOf(plain.moments, at), resolution ** 2);
      return unseen ** 2 * square + (sample.jumps?.[at] ?? 0);
    });
    // The variance of the mean of n paths is left / n + jumps / n².
    const needed = (at: number): number =>
      (left[at] + Math.sqrt(left[at] ** 2 + 4 * jumps[at] * targets[at])) / 2;
    const count = paths ?? Math.max(LEAST_PATHS, worstRatio(targets, needed));
    const variances = left.map((variance, at) => variance + jumps[at] / count);
    return { ...termOf(sampler, sample, LEAST_PATHS), jumps, variances };
  }

  /** With a number of paths in place of a tolerance, only the ratios of such costs mean anything. */
  private costOf(term: Term, targets: number[]): number {
    return costFor(boundedBy(this.sampler.goal, [term]), targets);
  }
}

/** A backend that refuses the kernel leaves the study to the other contenders. */
export function controlsContender(sampler: Sampler): Contender {
  let search: ControlSearch | undefined;
  let isRefused = false;
  const refuse = (error: unknown): undefined => {
    if (!(error instanceof RefusalError)) throw error;
    isRefused = true;
  };
  return (bestCost) => {
    if (isRefused || FIRST_SHARE * bestCost < sampler.session.kernelCost) return undefined;
    const trial = (search ??= new ControlSearch(sampler)).nextTrial(bestCost);
    return trial && { ...trial, run: () => trial.run().catch(refuse) };
  };
}
