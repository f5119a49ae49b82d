// Summarises a sampler's weighted points: means, quantiles, correlations and effective sample
// sizes.
import { spreadOf } from "../../numerics/distributions/gaussian.js";
import { effectiveSize, sumOf, weightedQuantiles } from "../../numerics/statistics/weights.js";
import type { InferResult, Posterior } from "../../results/inference.js";
import { figure } from "../report.js";
import type { Prior } from "./problem/priors.js";
import type { SamplerOutcome } from "./samplers/sampler.js";

export type PosteriorSummary = Pick<
  InferResult,
  "posterior" | "correlations" | "effectiveSampleSize" | "samples"
>;

function posteriorOf(
  outcome: SamplerOutcome,
  sampled: number[][],
  axis: number,
  probabilities: readonly number[],
): Omit<Posterior, "name"> {
  const marginal = outcome.marginals?.[axis];
  const { values = sampled.map((each) => each[axis]), weights = outcome.weights } = marginal ?? {};
  const points = values.map((value) => [value]);
  const spread = spreadOf(points, weights);
  const [mean, variance] = [spread.mean[0], spread.covariance[0][0]];
  const mixing = outcome.mixing?.[axis];
  const ofWeights =
    Math.sqrt(sumOf(values.map((value, at) => (weights[at] * (value - mean)) ** 2))) /
    sumOf(weights);
  const ofSample = mixing ? Math.sqrt(variance / mixing.effectiveSize) : ofWeights;
  const quantiles = weightedQuantiles(values, weights, probabilities);
  return {
    mean: figure(mean),
    sd: figure(Math.sqrt(variance)),
    standardError: figure(marginal?.standardError ?? ofSample),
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
    ...posteriorOf(outcome, values, axis, probabilities),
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
