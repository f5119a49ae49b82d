// What `infer` answers. These shapes are the JSON output, and are kept from release to release.
import type { Envelope, Figure, RunRecord } from "./types.js";

export interface Posterior {
  name: string;
  mean: Figure;
  sd: Figure;
  /** Of the mean, from sampling. */
  standardError: Figure;
  quantiles: { probability: number; value: Figure }[];
  effectiveSampleSize: Figure;
  /** For Markov chains: near 1 once they agree. */
  rHat?: Figure;
}

export interface InferResult extends Envelope<"infer"> {
  run: RunRecord;
  /** The one that ran. */
  sampler: string;
  /** Of `--sampler auto`: the samplers that it would have preferred, and why it did not use them. */
  passedOver?: { sampler: string; reason: string }[];
  /** "none", or what keeps the samples from the true posterior, such as "threshold". */
  bias: string;
  converged: boolean;
  posterior: Posterior[];
  /** In the order of `posterior`, as are a sample's values. */
  correlations: Figure[][];
  /** The least of any unknown. */
  effectiveSampleSize: Figure;
  /** Of the last stage: the share of the points tried that were kept, or of the moves made. */
  acceptanceRate: Figure;
  thresholds?: number[];
  particles?: number;
  /** The weights add up to 1. */
  samples: { weight: number; values: number[] }[];
}
