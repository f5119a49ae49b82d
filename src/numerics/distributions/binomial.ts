// Exact draws from the beta, binomial and multinomial distributions.
import { gamma } from "./gamma.js";
import type { RandomStream } from "../random/stream.js";

/** Up to this mean the probabilities are summed from 0. */
const LARGEST_SEARCHED_MEAN = 30;

function bySearch(random: RandomStream, trials: number, chance: number): number {
  let left = random.uniform();
  if (left <= 1 - trials * chance) return 0;
  const odds = chance / (1 - chance);
  let term = Math.exp(trials * Math.log1p(-chance));
  let count = 0;
  // Rounding may leave a little over after the whole distribution; the search ends where the terms do.
  while ((left -= term) > 0 && count < trials && (count < trials * chance || term > 1e-17)) {
    term *= (odds * (trials - count)) / ++count;
  }
  return count;
}

export function beta(random: RandomStream, first: number, second: number): number {
  const part = gamma(random, first);
  return part / (part + gamma(random, second));
}

/**
 * An exact draw; a chance outside [0, 1] counts as the nearer end. A large mean is reduced by
 * drawing the order statistic that lies near the chance (Devroye 1986, section X.4.3).
 */
export function binomial(random: RandomStream, trials: number, chance: number): number {
  if (!(chance > 0) || trials === 0) return 0;
  if (chance >= 1) return trials;
  if (chance > 0.5) return trials - binomial(random, trials, 1 - chance);
  if (trials * chance <= LARGEST_SEARCHED_MEAN) return bySearch(random, trials, chance);
  const rank = Math.floor((trials + 1) * chance);
  const point = beta(random, rank, trials + 1 - rank);
  return point <= chance
    ? rank + binomial(random, trials - rank, (chance - point) / (1 - point))
    : binomial(random, rank - 1, chance / point);
}

/**
 * Shares `total` among the entries of `out`, in proportion to the weights, of which one at least
 * is positive. Each chance is taken of a sum made afresh, so that no weight of 0 gets a share.
 */
export function multinomial(
  random: RandomStream,
  total: number,
  weights: Float64Array,
  out: Float64Array,
): void {
  for (let at = weights.length - 1, sum = 0; at >= 0; at--) out[at] = sum += weights[at];
  let left = total;
  for (let at = 0; at < weights.length; at++) {
    out[at] = binomial(random, left, weights[at] / out[at]);
    left -= out[at];
  }
}
