// Summarises a sampler's weighted points: means, quantiles, correlations and effective sample
// sizes.
import type { InferResult, Posterior } from "../../results/inference.js";
import { spreadOf } from "../../numerics/distributions/gaussian.js";
import { effectiveSize, sumOf, weightedQuantiles } from "../../numerics/statistics/weights.js";
import { figure } from "../report.js";
import type { Prior } from "./problem/priors.js";
import type { SamplerOutcome } from "./samplers/sampler.js";

export type PosteriorSummary = Pick<
  InferResult,
  "posterior" | "correlations" | "effectiveSampleSize" | "samples"
>;

function posteriorOf(
  outcome: SamplerOutcome,
  own: number[],
  axis: number,
  probabilities: readonly number[],
): Omit<Posterior, "name"> {
  const { values, weights, standardError } = outcome.marginals?.[axis] ?? {
    ...outcome,
    values: own,
    standardError: undefined,
  };
  const {
    mean: [mean],
    covariance: [[variance]],
  } = spreadOf(
    values.map((value) => [value]),
    weights,
  );
  const mixing = outcome.mixing?.[axis];
  const ofWeights =
    Math.sqrt(sumOf(values.map((value, at) => (weights[at] * (value - mean)) ** 2))) /
    sumOf(weights);
  const error = standardError ?? (mixing ? Math.sqrt(variance / mixing.effectiveSize) : ofWeights);
  const quantiles = weightedQuantiles(values, weights, probabilities);
  return {
    mean: figure(mean),
    sd: figure(Math.sqrt(variance)),
    standardError: figure(error),
    quantiles: probabilities.map((probability, at) => ({
      probability,
      value: figure(quantiles[at]),
    })),
    effectiveSampleSize: figure(mixing?.effectiveSize ?? effectiveSize(outcome.weights)),
    ...(mixing && { rHat: figure(mixing.rHat) }),
  };
}

export function summarisePosterior(
  prior: Prior,
  outcome: SamplerOutcome,
  probabilities: readonly number[],
): PosteriorSummary {
  const values = outcome.points.map((point) => prior.valuesAt(point));
  const { covariance } = spreadOf(values, outcome.weights);
  const posterior = prior.unknowns.map(({ name }, axis) => ({
    name,
    ...posteriorOf(
      outcome,
      values.map((each) => each[axis]),
      axis,
      probabilities,
    ),
  }));
  const total = sumOf(outcome.weights);
  return {
    posterior,
    correlations: covariance.map((row, left) =>
      row.map((entry, right) =>
        figure(entry / Math.sqrt(covariance[left][left] * covariance[right][right])),
      ),
    ),
    effectiveSampleSize: figure(
      Math.min(...posterior.map((each) => each.effectiveSampleSize ?? NaN)),
    ),
    samples: values.map((each, at) => ({ weight: outcome.weights[at] / total, values: each })),
  };
}
