// Whole numbers of firings with given means that keep within given limits.
import { binomial } from "../../../../numerics/distributions/binomial.js";
import { poisson } from "../../../../numerics/distributions/poisson.js";
import type { RandomStream } from "../../../../numerics/random/stream.js";
import type { BothWays } from "./groups.js";

/** Stands for an infinite limit. It turns the formulas of Yang, Rathinam and Shen's type 1 into type 2's. */
const VAST = 1e100;

export function drawWithin(random: RandomStream, means: BothWays, limits: BothWays): BothWays {
  const draw = (mean: number, limit: number): number =>
    limit === Infinity ? poisson(random, mean) : binomial(random, limit, mean / limit);
  return {
    forward: draw(means.forward, limits.forward),
    backward: draw(means.backward, limits.backward),
  };
}

/**
 * The means of the firings that the other way does not cancel at once. They keep the net mean,
 * and leave about the variance of a pair that has relaxed (Yang, Rathinam and Shen 2011).
 */
export function uncancelledMeans(means: BothWays, limits: BothWays): BothWays {
  const [ahead, behind] = [Math.min(limits.forward, VAST), Math.min(limits.backward, VAST)];
  const [perAhead, perBehind] = [1 / Math.max(ahead, 1), 1 / Math.max(behind, 1)];
  const net = means.forward - means.backward;
  const least = Math.max(net * perAhead, -net * perBehind);
  const most = Math.min(1, means.forward * perAhead + means.backward * perBehind);
  const share = -0.5 * Math.expm1(-means.forward - means.backward);
  const chance = share * least + (1 - share) * most;
  const both = Math.max(ahead + behind, 1);
  return {
    forward: Math.max(0, Math.min((ahead / both) * (behind * chance + net), means.forward)),
    backward: Math.max(0, Math.min((behind / both) * (ahead * chance - net), means.backward)),
  };
}
