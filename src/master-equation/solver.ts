// What a solver of the chemical master equation needs of a model, and what it gives.

/** A network with its parameters, as a Markov jump process. */
export interface JumpProcess {
  /** The counts of the state at hand. A solver writes to them, and so does `fire`. */
  readonly counts: Float64Array;
  /** The propensities of the state at hand, after `updateRates`. */
  readonly rates: Float64Array;
  /** The time that the solution has reached, for messages. */
  readonly time: number;
  updateRates(): void;
  /** Changes the counts by a number of firings, which may be negative. */
  fire(reaction: number, firings: number): void;
  /** Writes the value of each observable in the state at hand. */
  observe(time: number, out: Float64Array): void;
}

export interface SolverProgress {
  /** How far the solution has moved in time. It is 0 while a step is still under way. */
  elapsed: number;
  /** The work done, in the steps that `--max-steps` limits. */
  steps: number;
}

/** The distribution of one entry, where it was computed and not sampled. */
export interface ComputedDistribution {
  variance: number;
  /** Of its `factors`, if the observable has them. */
  covariance?: number;
  /** The values rise. Only the job's `histogramEntries` have one, and a normal distribution has none. */
  distribution?: { values: Float64Array; probabilities: Float64Array };
  /** A bound on the probability that was left out. */
  missing?: number;
}

/** Computes distributions or likelihoods, with a bound on the probability that it leaves out. */
export interface DistributionSolver {
  /** Works for about a millisecond on moving the solution by `span` in time, or by a part of it. */
  advance(span: number): SolverProgress;
  /** Writes its value for each observable at an output time, and gives their distributions if it has them. */
  observe(out: Float64Array): ComputedDistribution[] | undefined;
}
