// What a solver of the chemical master equation needs of a model, and what it gives.
import type { Coordinates } from "./coordinates.js";

/** The values that a burst can take, the likeliest first. */
export interface BurstOutcomes {
  species: readonly number[];
  /** By outcome, and then by those species. */
  amounts: Float64Array;
  chances: Float64Array;
  /** The chance of each outcome or any later one, and last that of those which are not listed. */
  tails: Float64Array;
}

/** A network with its parameters, as a Markov jump process whose rates are constant between stops. */
export interface JumpProcess {
  readonly coordinates: Coordinates;
  /** The counts of the state at hand. A solver writes to them. */
  readonly counts: Float64Array;
  /** By reaction, the propensities of the state at hand, after `updateRates`. */
  readonly rates: Float64Array;
  /** The time that the solution has reached. */
  readonly time: number;
  /** Computes at least the rates of the coordinates' reactions. */
  updateRates(): void;
  /** In the state at hand, down to a chance of `least`. It is left out if no reaction has a burst. */
  outcomesOf?(reaction: number, least: number): BurstOutcomes | undefined;
  /** Writes the value of each observable in the state at hand. */
  observe(time: number, out: Float64Array): void;
}

/** The work in one of the steps that `--max-steps` limits, in the units of the price lists. */
export const STEP_COST = 32;

export interface SolverProgress {
  /** How far the solution has moved in time. It is 0 while a step is still under way. */
  elapsed: number;
  /** The work done, in units of `STEP_COST`. */
  steps: number;
}

/** What it takes to judge the error of a computed mean. */
export interface MeanAccuracy {
  /** The probability that may be missing or misplaced anywhere. */
  lost: number;
  /** The error that the time steps and rounding leave beyond that. */
  steppingError: number;
  /** The largest distance from the mean among the states that were kept. */
  extent: number;
  /** By reaction, its largest propensity in any state so far. It is -1 if it cannot affect the observables. */
  peakRates: number[];
}

/** The distribution of one entry, where it was computed and not sampled. */
export interface ComputedDistribution {
  variance: number;
  /** Of its `factors`, if the observable has them. */
  covariance?: number;
  /** The values rise. Only the job's `histogramEntries` have one, and a normal distribution has none. */
  distribution?: { values: Float64Array; probabilities: Float64Array };
  /** The most by which all probabilities together are off. */
  missing?: number;
  /** Only if the solver was asked for it. */
  accuracy?: MeanAccuracy;
}

/** Computes distributions or likelihoods, with a bound on the probability that it leaves out. */
export interface DistributionSolver {
  /** Works for about a millisecond on moving the solution by `span` in time, or by a part of it. */
  advance(span: number): SolverProgress;
  /** Writes its value for each observable at an output time, and gives their distributions if it has them. */
  observe(out: Float64Array): ComputedDistribution[] | undefined;
  /**
   * The rates change now, or events set counts. `cross` takes the state at hand across that moment,
   * and must be called at least once. If it `movesCounts`, it must be called for every state.
   */
  crossStop?(cross: () => void, movesCounts: boolean): void;
}
