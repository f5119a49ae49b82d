import type { KernelNamed } from "../../kernels.js";
import type { ComputedDistribution } from "../../../backends/summary.js";
import type { JavaScriptMethod, Stepper, Stretch } from "../../../backends/javascript/method.js";
import { Path, type Replicate } from "../../../backends/javascript/path/path.js";
import { StateSet } from "../../../master-equation/state-set.js";
import { pursue, type Stepping, uniformStep } from "../../../master-equation/uniformization.js";

/** A state must hold this share of its step's allowance, or less where that drops too much. */
const LEAST_SHARE = 1e-4;

const REMEDY =
  "Raise --max-states or --error-bound, or use --method lna or a method that draws paths.";

/** The law of a value that is `values[s]` with a weight of `masses[s]`. */
function lawOf(
  values: Float64Array,
  masses: number[],
  isWanted: boolean,
): ComputedDistribution & { mean: number } {
  const total = masses.reduce((sum, mass) => sum + mass, 0);
  const average = (of: (value: number) => number): number =>
    masses.reduce((sum, mass, state) => sum + mass * of(values[state]), 0) / total;
  const mean = values[0] + average((value) => value - values[0]);
  const moments = { mean, variance: average((value) => (value - mean) ** 2) };
  if (!isWanted) return moments;
  const chances = new Map<number, number>();
  values.forEach((value, state) => chances.set(value, (chances.get(value) ?? 0) + masses[state]));
  const rising = Float64Array.from(chances.keys()).sort();
  const probabilities = rising.map((value) => chances.get(value) ?? 0);
  return { ...moments, distribution: { values: rising, probabilities } };
}

/**
 * The finite state projection (Munsky and Khammash 2006), on a set that follows the probability:
 * a state joins when enough reaches it. Each step may drop its share of the error bound.
 */
class Projection implements Stepper {
  readonly paths: [Path];
  laws: ComputedDistribution[] = [];
  private states!: StateSet;
  private masses!: Float64Array;
  private missing = 0;
  private leastShare = NaN;
  private stepping?: Stepping;

  constructor(
    private readonly replicate: Replicate,
    private readonly kernel: KernelNamed<"fsp">,
  ) {
    this.paths = [new Path(replicate, { exact: false })];
  }

  start(): void {
    this.states = this.emptySet();
    this.states.find();
    this.masses = Float64Array.of(1);
    this.missing = 0;
    this.leastShare = LEAST_SHARE;
    this.stepping = undefined;
  }

  advance({ until }: Stretch): void {
    const { clock } = this.replicate;
    const left = clock.until(until);
    this.stepping ??= uniformStep(this.states, this.masses, left, (length) => {
      const allowance = this.allowanceFor(length);
      return { allowance, least: this.leastShare * allowance };
    });
    const before = clock.steps;
    const { done, value: step } = pursue(this.stepping, this.states, clock);
    // A jump is a step for each state, so that --max-steps bounds the work.
    clock.steps = before + (clock.steps - before) * this.states.size;
    if (!done) return;
    this.stepping = undefined;
    if (!step) {
      this.leastShare /= 16;
      return;
    }
    this.masses = step.masses;
    this.missing += step.dropped;
    if (step.dropped < this.allowanceFor(step.length) / 64)
      this.leastShare = Math.min(LEAST_SHARE, 2 * this.leastShare);
    if (step.length === left) clock.land(until);
    else clock.tick(step.length);
    this.forgetEmptyStates();
  }

  observe(out: Float64Array): void {
    const held = this.held();
    const columns = Array.from(out, () => new Float64Array(held.length));
    held.forEach((state, at) => {
      this.states.load(state);
      this.paths[0].observe(out);
      columns.forEach((column, observable) => (column[at] = out[observable]));
    });
    const masses = held.map((state) => this.masses[state]);
    const wanted = new Set(this.replicate.job.extras?.histograms);
    this.laws = columns.map((column, observable) => {
      const { mean, ...law } = lawOf(column, masses, wanted.has(observable));
      out[observable] = mean;
      const { factors } = this.replicate.job.network.observables[observable];
      if (factors) {
        const [left, right] = factors.map((at) => columns[at].map((value) => value - out[at]));
        law.covariance = lawOf(
          left.map((value, state) => value * right[state]),
          masses,
          false,
        ).mean;
      }
      return { ...law, missing: this.missing };
    });
  }

  private held(): number[] {
    return [...this.masses.keys()].filter((state) => this.masses[state] > 0);
  }

  private emptySet(): StateSet {
    return new StateSet(this.replicate, this.paths[0], {
      maxStates: this.kernel.maxStates,
      remedy: REMEDY,
    });
  }

  private allowanceFor(length: number): number {
    const { times } = this.replicate.job;
    return (this.kernel.errorBound * length) / times[times.length - 1];
  }

  /** Once the probability has left most of the set behind. */
  private forgetEmptyStates(): void {
    const [old, held] = [this.states, this.held()];
    if (old.size <= 1000 + 3 * held.length) return;
    this.states = this.emptySet();
    this.masses = Float64Array.from(held, (state) => this.masses[state]);
    for (const state of held) {
      old.load(state);
      this.states.find();
    }
  }
}

export const fsp: JavaScriptMethod<KernelNamed<"fsp">> = {
  refuses: ["delays", "rate-rules", "state-timing"],
  create: (replicate, kernel) => new Projection(replicate, kernel),
};
