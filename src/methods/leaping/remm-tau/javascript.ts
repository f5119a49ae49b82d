// Reversible-equivalent-monomolecular tau: Rathinam and El Samad, J. Comput. Phys. 224, 897 (2007).
// 1. Group each reaction with its reverse, and find how often the group can fire each way
//    (`limits`).
// 2. Treat the group as an isolated first-order pair with the same propensities, whose rate
//    constants are `ahead` and `behind`.
// 3. Draw that pair's exact firings over the leap: binomial, or Poisson where there is no limit.
// 4. Take back any firings that leave a count negative.
import {
  fastestFirst,
  type ReactionGroup,
} from "../../../model/analysis/kinetics/reaction-groups.js";
import {
  type BothWays,
  type GroupFirings,
  leapingByGroups,
  limitsOf,
  sumsOf,
} from "../../../backends/javascript/leaping/stiff/groups.js";
import { drawWithin } from "../../../backends/javascript/leaping/stiff/matching.js";
import type { JavaScriptMethod } from "../../../backends/javascript/method.js";
import { Path, type Replicate } from "../../../backends/javascript/path/path.js";

/** The rate in one direction, after one firing in the other. It serves where a reactant has run out. */
function rateAfterReturn(
  replicate: Replicate,
  path: Path,
  group: ReactionGroup,
  way: keyof BothWays,
): number {
  const sign = way === "forward" ? -1 : 1;
  path.react(group.forward[0], sign);
  let rate = 0;
  for (const reaction of group[way]) {
    rate += replicate.program.propensities.one(path.values, replicate.clock.time, reaction);
  }
  path.react(group.forward[0], -sign);
  return rate > 0 && rate < Infinity ? rate : 0;
}

function draw(
  replicate: Replicate,
  path: Path,
  group: ReactionGroup,
  length: number,
): GroupFirings {
  const rates = sumsOf(group, path.rates);
  const limits = limitsOf(group, path.values);
  const constantOf = (way: keyof BothWays): number =>
    limits[way] > 0 ? rates[way] / limits[way] : rateAfterReturn(replicate, path, group, way);
  const [ahead, behind] = [constantOf("forward"), constantOf("backward")];
  const relaxation = ahead + behind;
  const window = relaxation > 0 ? -Math.expm1(-relaxation * length) / relaxation : length;
  const means = { forward: rates.forward * window, backward: rates.backward * window };
  // Each way's rate relaxes to this one, and the means hold only the part that fades.
  const settled =
    relaxation > 0 ? (ahead * rates.backward + behind * rates.forward) / relaxation : 0;
  return { ...drawWithin(replicate.random, means, limits), cancelled: settled * (length - window) };
}

export const remmTau: JavaScriptMethod<"remm-tau"> = {
  create(replicate, { grid, order }) {
    const path = new Path(replicate, { exact: false });
    return leapingByGroups(replicate, path, grid, {
      groups: fastestFirst(replicate.job.network, replicate.job.parameterSets),
      isSequential: order === "sequential",
      draw: (group, length) => draw(replicate, path, group, length),
    });
  },
};
