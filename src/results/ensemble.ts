// What `simulate` and `sweep` answer. Like the other results, these shapes are kept.
import type { BiasShift, Envelope, Figure, RunRecord } from "./envelope.js";

export interface Spread {
  mean: Figure;
  sd: Figure;
  standardError: Figure;
}

/** How often each value occurred. From `fsp`, the counts are probabilities. */
export interface Frequencies {
  values: number[];
  counts: number[];
  /** No path's value lies further than this share from the one it is counted under; 0 if exact. */
  relativeError: number;
}

/** Lists run over the output times. */
export interface ObservableCourse {
  name: string;
  mean: Figure[];
  sd: Figure[];
  standardError: Figure[];
  quantiles?: { probability: number; values: Figure[]; relativeError: number }[];
  histogram?: Frequencies[];
  /** Of each path's average over the output times from `from` on. */
  timeAverage?: Spread & { from: number };
}

export interface Covariance {
  names: [string, string];
  covariance: Figure[];
  correlation: Figure[];
}

/** The mean, sd, quantiles and histogram are of the time, among the paths that got there. */
export interface FirstPassage extends Spread {
  condition: string;
  /** The share of paths that have got there, by output time. */
  reached: number[];
  neverReached: number;
  quantiles?: { probability: number; value: Figure; relativeError: number }[];
  histogram?: Frequencies;
}

export interface EnsembleFindings {
  observables: ObservableCourse[];
  covariances?: Covariance[];
  firstPassage?: FirstPassage;
  /** From `fsp`, by output time: no probability is off by more, nor are all of them together. */
  missingProbability?: number[];
}

export interface SimulateResult extends Envelope<"simulate">, EnsembleFindings {
  run: RunRecord;
  times: number[];
  biasCheck?: BiasShift[];
}

export interface SweepPoint extends EnsembleFindings {
  parameters: Record<string, number>;
  /** Why the point failed. It then has no observables. */
  error?: string;
}

export interface SweepResult extends Envelope<"sweep"> {
  run: RunRecord;
  times: number[];
  points: SweepPoint[];
}

/** One path, as the library's `paths` gives it. */
export interface SampledPath {
  /** Counts from 0. */
  path: number;
  times: readonly number[];
  observables: { name: string; values: Float64Array }[];
}
