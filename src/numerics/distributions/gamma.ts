// The gamma distribution: exact draws, and its tails.
import type { RandomStream } from "../random/stream.js";
import { logGamma } from "./student.js";

/** The paper's test, with the terms that cancel at a large shape taken out. */
function costOf(y: number, centre: number): number {
  return -3 * centre * (Math.log1p(y) - y * (1 - y * (1 / 2 - y / 3)));
}

/** An exact draw with scale 1 and any positive shape (Marsaglia and Tsang 2000). */
export function gamma(random: RandomStream, shape: number): number {
  if (shape === 1) return random.exponential();
  if (shape < 1) return gamma(random, shape + 1) * random.uniform() ** (1 / shape);
  const centre = shape - 1 / 3;
  const scale = 1 / Math.sqrt(9 * centre);
  for (;;) {
    const y = scale * random.normal();
    if (y <= -1) continue;
    if (random.exponential() > costOf(y, centre)) return centre * (1 + y) ** 3;
  }
}

/**
 * The time of the `count`-th event of a unit Poisson process: `gamma` for a whole shape, but several
 * times faster. `gamma` draws from priors, so stored work depends on its very numbers.
 */
export function erlang(random: RandomStream, count: number): number {
  if (count === 1) return random.exponential();
  const centre = count - 1 / 3;
  const scale = 1 / Math.sqrt(9 * centre);
  for (;;) {
    const y = scale * random.zigguratNormal();
    if (y <= -1) continue;
    const allowance = random.exponential();
    // The cost is at most 3 centre y⁴ / 4 (1 - |y|), which nearly always settles it.
    const isSure = allowance * (1 - Math.abs(y)) > 0.75 * centre * (y * y) * (y * y);
    if (isSure || allowance > costOf(y, centre)) return centre * (1 + y) * (1 + y) * (1 + y);
  }
}

/** Near the mean, the series and the fraction need some √shape terms. */
const MOST_TERMS = 1e6;

/** P(X ≤ x) and P(X > x) at scale 1: a series up to the mean, and beyond it Legendre's fraction by Lentz's method. */
export function gammaTails(x: number, shape: number): [below: number, above: number] {
  if (x <= 0 || x === Infinity) return x <= 0 ? [0, 1] : [1, 0];
  const front = Math.exp(shape * Math.log(x) - x - logGamma(shape));
  if (x < shape + 1) {
    let sum = 1 / shape;
    for (let at = 1, term = sum; at < MOST_TERMS && term > 1e-17 * sum; at++)
      sum += term *= x / (shape + at);
    return [front * sum, 1 - front * sum];
  }
  let denominator = x + 1 - shape;
  let [upper, lower, fraction] = [Infinity, 1 / denominator, 1 / denominator];
  for (let at = 1, change = 0; at < MOST_TERMS && Math.abs(change - 1) > 1e-15; at++) {
    const numerator = at * (shape - at);
    denominator += 2;
    lower = 1 / (denominator + numerator * lower);
    upper = denominator + numerator / upper;
    fraction *= change = upper * lower;
  }
  return [1 - front * fraction, front * fraction];
}
