// Exact draws from the gamma distribution.
import type { RandomStream } from "../random/stream.js";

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
