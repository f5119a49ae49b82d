// Exact draws from the beta, binomial and multinomial distributions.
import { erlang } from "./gamma.js";
import { LOG_FACTORIALS, poissonLogProbability } from "./poisson.js";
import type { RandomStream } from "../random/stream.js";

/** Below this mean the probabilities are summed from 0. Rejection needs a mean of 10 at least. */
const LEAST_REJECTED_MEAN = 14;

/** The chance of no success. Squaring is far faster than `exp`, and loses about `trials` ULP. */
function chanceOfNone(trials: number, chance: number): number {
  if (trials >= 1024) return Math.exp(trials * Math.log1p(-chance));
  let power = 1;
  for (let bits = trials | 0, base = 1 - chance; bits > 0; bits >>= 1, base *= base) {
    power *= (bits & 1) * base + (~bits & 1);
  }
  return power;
}

function bySearch(random: RandomStream, trials: number, chance: number): number {
  let left = random.uniform();
  if (left <= 1 - trials * chance) return 0;
  const odds = chance / (1 - chance);
  let term = chanceOfNone(trials, chance);
  let count = 0;
  // Rounding may leave a little over after the whole distribution; the search ends where the terms do.
  while ((left -= term) > 0 && count < trials && (term > 1e-17 || count < trials * chance)) {
    term *= (odds * (trials - count)) / ++count;
  }
  return count;
}

/** The logarithm of the probability of `count` over that of the mode. */
function logRatioToMode(count: number, trials: number, chance: number): number {
  const mode = Math.floor((trials + 1) * chance);
  const logs = LOG_FACTORIALS;
  if (trials < logs.length) {
    const ways = logs[mode] + logs[trials - mode] - logs[count] - logs[trials - count];
    return ways + (count - mode) * Math.log(chance / (1 - chance));
  }
  // A binomial count is one of two Poisson counts, given their sum. In that form no large terms cancel.
  const mean = trials * chance;
  return (
    poissonLogProbability(count, mean) -
    poissonLogProbability(mode, mean) +
    poissonLogProbability(trials - count, trials - mean) -
    poissonLogProbability(trials - mode, trials - mean)
  );
}

/** Hörmann's (1993) transformed rejection, BTRS. */
function byRejection(random: RandomStream, trials: number, chance: number): number {
  const sd = Math.sqrt(trials * chance * (1 - chance));
  const b = 1.15 + 2.53 * sd;
  const a = -0.0873 + 0.0248 * b + 0.01 * chance;
  for (;;) {
    const u = random.uniform() - 0.5;
    const v = (random.word() + 0.5) * 2 ** -32;
    const margin = 0.5 - Math.abs(u);
    const count = Math.floor(((2 * a) / margin + b) * u + trials * chance + 0.5);
    if (margin >= 0.07 && v * b <= 0.92 * b - 4.2) return count;
    if (count < 0 || count > trials) continue;
    const height = (v * (2.83 + 5.1 / b) * sd) / (a / (margin * margin) + b);
    if (Math.log(height) <= logRatioToMode(count, trials, chance)) return count;
  }
}

/** For whole shapes from 1. */
export function beta(random: RandomStream, first: number, second: number): number {
  const part = erlang(random, first);
  return part / (part + erlang(random, second));
}

/** An exact draw; a chance outside [0, 1] counts as the nearer end. */
export function binomial(random: RandomStream, trials: number, chance: number): number {
  if (!(chance > 0) || trials === 0) return 0;
  if (chance >= 1) return trials;
  const lesser = chance > 0.5 ? 1 - chance : chance;
  const count =
    trials * lesser < LEAST_REJECTED_MEAN
      ? bySearch(random, trials, lesser)
      : byRejection(random, trials, lesser);
  return chance > 0.5 ? trials - count : count;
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
    out[at] =
      left > 0 && weights[at] < out[at] ? binomial(random, left, weights[at] / out[at]) : left;
    left -= out[at];
  }
}
