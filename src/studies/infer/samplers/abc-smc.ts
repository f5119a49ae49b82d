// Sequential Monte Carlo ABC. Toni, Welch, Strelkowa, Ipsen and Stumpf 2009, Journal of the Royal
// Society Interface.
//
// 1. Draw the first population from the prior, by rejection.
// 2. Lower the threshold ε: to the next one given, or else to the population's median distance.
// 3. Propose by perturbing points of the last population, and accept those whose simulations lie
//    within ε.
// 4. Weigh each by the prior's density over the proposal's, and go back to step 2.
//
// The paper's particles are `points`, and its perturbation kernel is `Mixture`.
import { weightedQuantiles } from "../../../numerics/statistics/weights.js";
import { ASSUMED_TRIES } from "./abc-rejection.js";
import {
  type Accepted,
  acceptFromPrior,
  acceptPoints,
  isWithin,
  thresholdsOf,
} from "./acceptance.js";
import { Mixture, weightsFromLogs } from "./mixture.js";
import { abc, defineSampler, type WeightedPoints } from "./sampler.js";

type Population = Accepted & WeightedPoints;

/**
 * Without a given threshold, the sampler stops once its acceptance rate falls, or would fall, below
 * this.
 */
const LEAST_RATE = 0.005;
const MOST_GENERATIONS = 100;

/** The median distance, or the next below the last threshold where many are equal to that. */
function medianBelow({ distances, weights }: Population, last: number): number | undefined {
  const [median] = weightedQuantiles(distances, weights, [0.5]);
  const isLower = (distance: number): boolean => !isWithin(last, distance);
  const lower = distances.filter(isLower);
  if (lower.length === 0) return undefined;
  return isLower(median) ? median : lower.reduce((most, each) => Math.max(most, each));
}

/** A list is followed as it stands, and one number is approached by medians. */
function nextThreshold(
  population: Population,
  used: number[],
  given: number[],
): number | undefined {
  const last = used.at(-1) ?? Infinity;
  if (given.length > 1) return given[used.length];
  if (isWithin(last, given[0] ?? 0)) return undefined;
  const median = used.length < MOST_GENERATIONS ? medianBelow(population, last) : undefined;
  if (given.length === 1) return Math.max(given[0], median ?? 0);
  return population.points.length / population.tried < LEAST_RATE ? undefined : median;
}

export const abcSmc = defineSampler({
  name: "abc-smc",
  summary: "Moves a population through falling thresholds, which it can pick itself",
  paper: "Toni, Welch, Strelkowa, Ipsen and Stumpf 2009",
  ...abc,
  defaultSamples: 1000,
  check(problem, settings, samples) {
    thresholdsOf(problem, settings.threshold, [0, Infinity]);
    return ASSUMED_TRIES * samples;
  },
  async sample(evaluator, settings, count) {
    const { problem, random } = evaluator;
    const given = thresholdsOf(problem, settings.threshold, [0, Infinity]);
    const thresholds = given.length > 1 ? given.slice(0, 1) : [];
    const first = { stage: "generation 1", count, threshold: thresholds[0] ?? Infinity };
    const drawn = await acceptFromPrior(evaluator, first);
    let population: Population = { ...drawn, weights: drawn.points.map(() => 1) };
    let isComplete = drawn.points.length === count;

    for (let generation = 2; isComplete; generation++) {
      const next = nextThreshold(population, thresholds, given);
      if (next === undefined) break;
      const mixture = new Mixture(problem.prior, population, random);
      const kept = await acceptPoints(evaluator, {
        stage: `generation ${generation}`,
        count,
        threshold: next,
        propose: mixture.propose,
        rate: count / population.tried,
        mostTried: given.length > 0 ? Infinity : (10 * count) / LEAST_RATE,
      });
      isComplete = kept.points.length === count || !evaluator.isSpent;
      if (kept.points.length < count) break;
      const weights = weightsFromLogs(kept.points.map((point) => mixture.logRatio(point)));
      population = { ...kept, weights };
      thresholds.push(next);
    }
    const { points, weights, tried } = population;
    return { points, weights, acceptanceRate: points.length / tried, isComplete, thresholds };
  },
});
