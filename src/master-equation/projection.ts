// The finite state projection of Munsky and Khammash (2006), on a set of states that follows the
// probability. A state joins the set when enough probability reaches it. Each step in time may drop
// its share of the error bound, and is taken again with a lower cutoff if it would drop more.
import type { Observable } from "../model/network.js";
import type {
  ComputedDistribution,
  DistributionSolver,
  JumpProcess,
  SolverProgress,
} from "./solver.js";
import { StateSet } from "./state-set.js";
import { continueStep, type StepInProgress, uniformStep } from "./uniformization.js";

export interface ProjectionSettings {
  /** The most probability that may be dropped up to the horizon. */
  errorBound: number;
  horizon: number;
  maxStates: number;
  observables: readonly Observable[];
  /** The observables whose whole distribution is wanted, beside its moments. */
  histograms?: readonly number[];
}

/** A state is kept if it holds this share of its step's allowance, or less where that drops too much. */
const CUTOFF_SHARE = 1e-4;

const REMEDY =
  "Raise --max-states or --error-bound, or use --method lna or a method that draws paths.";

/** The distribution of a quantity that is `values[s]` with a probability of `masses[s]`. */
function distributionOf(
  values: Float64Array,
  masses: number[],
  isWhole: boolean,
): ComputedDistribution & { mean: number } {
  const total = masses.reduce((sum, mass) => sum + mass, 0);
  const average = (of: (value: number) => number): number =>
    masses.reduce((sum, mass, state) => sum + mass * of(values[state]), 0) / total;
  const mean = values[0] + average((value) => value - values[0]);
  const moments = { mean, variance: average((value) => (value - mean) ** 2) };
  if (!isWhole) return moments;
  const chances = new Map<number, number>();
  values.forEach((value, state) => chances.set(value, (chances.get(value) ?? 0) + masses[state]));
  const rising = Float64Array.from(chances.keys()).sort();
  const probabilities = rising.map((value) => chances.get(value) ?? 0);
  return { ...moments, distribution: { values: rising, probabilities } };
}

export class Projection implements DistributionSolver {
  private states: StateSet;
  private masses: Float64Array = Float64Array.of(1);
  private missing = 0;
  private cutoffShare = CUTOFF_SHARE;
  private step?: StepInProgress;

  /** It starts from the process's present state. */
  constructor(
    private readonly process: JumpProcess,
    private readonly settings: ProjectionSettings,
  ) {
    this.states = this.emptySet();
    this.states.find();
  }

  advance(span: number): SolverProgress {
    this.step ??= uniformStep(this.states, this.masses, span, (length) => {
      const allowance = this.allowanceFor(length);
      return { allowance, cutoff: this.cutoffShare * allowance };
    });
    const { done, value: step, jumps } = continueStep(this.step, this.states);
    // A jump is a step for each state, so that --max-steps bounds the work.
    const steps = jumps * this.states.size;
    if (done) this.step = undefined;
    if (done && !step) this.cutoffShare /= 16;
    if (!step) return { elapsed: 0, steps };
    this.masses = step.masses;
    this.missing += step.dropped;
    if (step.dropped < this.allowanceFor(step.length) / 64) {
      this.cutoffShare = Math.min(CUTOFF_SHARE, 2 * this.cutoffShare);
    }
    this.forgetEmptyStates();
    return { elapsed: step.length, steps };
  }

  /** Writes the means. */
  observe(out: Float64Array): ComputedDistribution[] {
    const { observables, histograms = [] } = this.settings;
    const occupied = this.occupiedStates();
    const columns = Array.from(out, () => new Float64Array(occupied.length));
    occupied.forEach((state, at) => {
      this.states.load(state);
      this.process.observe(this.process.time, out);
      columns.forEach((column, observable) => (column[at] = out[observable]));
    });
    const masses = occupied.map((state) => this.masses[state]);
    return columns.map((column, observable) => {
      const { mean, ...found } = distributionOf(column, masses, histograms.includes(observable));
      out[observable] = mean;
      const { factors } = observables[observable];
      if (factors) {
        const [left, right] = factors.map((at) => columns[at].map((value) => value - out[at]));
        const products = left.map((value, state) => value * right[state]);
        found.covariance = distributionOf(products, masses, false).mean;
      }
      return { ...found, missing: this.missing };
    });
  }

  private occupiedStates(): number[] {
    return [...this.masses.keys()].filter((state) => this.masses[state] > 0);
  }

  private emptySet(): StateSet {
    return new StateSet(this.process, { maxStates: this.settings.maxStates, remedy: REMEDY });
  }

  private allowanceFor(length: number): number {
    return (this.settings.errorBound * length) / this.settings.horizon;
  }

  /** Starts a smaller set once the probability has left most of the present one. */
  private forgetEmptyStates(): void {
    const [old, occupied] = [this.states, this.occupiedStates()];
    if (old.size <= 1000 + 3 * occupied.length) return;
    this.states = this.emptySet();
    this.masses = Float64Array.from(occupied, (state) => this.masses[state]);
    for (const state of occupied) {
      old.load(state);
      this.states.find();
    }
  }
}
