// The interface that every sampler of `infer` implements, and the options that several share.
import { allFeatures } from "../../../model/analysis/features.js";
import type { Warning } from "../../../model/errors.js";
import type { Point } from "../../../numerics/distributions/gaussian.js";
import type { Mixing } from "../../../numerics/statistics/convergence.js";
import { numberList, whole } from "../../../options/kinds.js";
import type { Kind, OptionTable, Settings } from "../../../options/table.js";
import type { Listed } from "../../setup/refusals.js";
import type { LikelihoodMethod, PointEvaluator } from "../evaluator.js";
import type { InferenceProblem } from "../problem/index.js";
import { everywhere } from "../../../methods/support.js";

export interface WeightedPoints {
  points: Point[];
  weights: number[];
}

/** One unknown's posterior, where a sampler knows it better than its points do. */
export interface Marginal {
  values: number[];
  /** Some may be negative. */
  weights: number[];
  standardError: number;
}

export interface SamplerOutcome extends WeightedPoints {
  /** Of the last stage: the share of the points tried that were kept, or of the moves made. */
  acceptanceRate: number | null;
  /** The sampler drew all the samples that were asked for, at the threshold that was asked for. */
  isComplete: boolean;
  thresholds?: number[];
  particles?: number;
  /** By unknown. */
  mixing?: Mixing[];
  marginals?: Marginal[];
  warnings?: Warning[];
}

/** How a sampler will evaluate likelihoods, and at about how many points. */
export interface LikelihoodPlan {
  method: LikelihoodMethod;
  /** The points that are drawn from the prior, and those that follow nearer the posterior. */
  fromPrior: number;
  later: number;
}

export interface PosteriorSampler<Table extends OptionTable = OptionTable> extends Listed<Table> {
  /** What keeps its target from being the posterior itself. */
  bias: "none" | "threshold";
  defaultSamples: number;
  /** Whether its points are those of `Prior.unbounded`. */
  isUnbounded?: boolean;
  /** Throws if the sampler cannot do what is asked. Returns about how many paths it runs in all. */
  check(problem: InferenceProblem, settings: Settings<Table>, samples: number): number;
  /** The rounds that follow each other, where they are many. */
  rounds?(settings: Settings<Table>, samples: number): number;
  /** Its paths return to the host at every time of the data. */
  pausesAtData?: boolean;
  sample(
    evaluator: PointEvaluator,
    settings: Settings<Table>,
    samples: number,
  ): Promise<SamplerOutcome>;
}

/** Ties an entry's functions to the types of its options. */
export function defineSampler<Table extends OptionTable>(
  entry: PosteriorSampler<Table>,
): PosteriorSampler<Table> {
  return entry;
}

const falling = numberList(
  "a number from 0, or falling numbers such as 100,50,25",
  (values) =>
    values.length > 0 && values.every((value, at) => value >= 0 && !(value >= values[at - 1])),
);

export const threshold = {
  placeholder: "E",
  help: "the largest distance from the data that is accepted; a falling list for SMC and multilevel",
  kind: {
    ...falling,
    accepts: (value): value is number | number[] => falling.accepts([value].flat()),
  } as Kind<number | readonly number[]>,
};

export const chains = {
  placeholder: "N",
  help: "how many Markov chains run side by side",
  kind: whole(2, 2 ** 16),
  fallback: 16,
};

/** What the ABC samplers have in common. */
export const abc = {
  bias: "threshold",
  options: { threshold },
  support: everywhere(allFeatures),
} as const;
