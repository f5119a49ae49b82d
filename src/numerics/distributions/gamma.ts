// Exact draws from the gamma distribution.
import type { RandomStream } from "../random/stream.js";

/** An exact draw with scale 1 and any positive shape (Marsaglia and Tsang 2000). */
export function gamma(random: RandomStream, shape: number): number {
  if (shape === 1) return random.exponential();
  if (shape < 1) return gamma(random, shape + 1) * random.uniform() ** (1 / shape);
  const centre = shape - 1 / 3;
  const scale = 1 / Math.sqrt(9 * centre);
  for (;;) {
    const y = scale * random.normal();
    if (y <= -1) continue;
    // The paper's test, with the terms that cancel at a large shape taken out.
    const cost = -3 * centre * (Math.log1p(y) - y * (1 - y * (1 / 2 - y / 3)));
    if (random.exponential() > cost) return centre * (1 + y) ** 3;
  }
}
