import type { KernelNamed } from "../../methods/kernels.js";
import { fastestFirst, type ReactionGroup } from "../../model/reaction-groups.js";
import {
  type BothWays,
  type GroupFirings,
  leapingByGroups,
  limitsOf,
  sumsOf,
} from "../leaping/groups.js";
import { drawWithin } from "../leaping/matching.js";
import type { Method } from "../method.js";
import { Path, type Unit } from "../path.js";

/** One way's rate after a firing the other way. */
function rateAfterReturn(
  unit: Unit,
  path: Path,
  group: ReactionGroup,
  way: keyof BothWays,
): number {
  const sign = way === "forward" ? -1 : 1;
  path.react(group.forward[0], sign);
  let rate = 0;
  for (const reaction of group[way]) {
    rate += unit.program.propensities.one(path.values, unit.clock.time, reaction);
  }
  path.react(group.forward[0], -sign);
  return rate > 0 && rate < Infinity ? rate : 0;
}

function draw(unit: Unit, path: Path, group: ReactionGroup, length: number): GroupFirings {
  const rates = sumsOf(group, path.rates);
  const limits = limitsOf(group, path.values);
  const constantOf = (way: keyof BothWays): number =>
    limits[way] > 0 ? rates[way] / limits[way] : rateAfterReturn(unit, path, group, way);
  const [ahead, behind] = [constantOf("forward"), constantOf("backward")];
  const relaxation = ahead + behind;
  const window = relaxation > 0 ? -Math.expm1(-relaxation * length) / relaxation : length;
  const means = { forward: rates.forward * window, backward: rates.backward * window };
  // Each way's rate relaxes to this one, and the means hold only the part that fades.
  const settled =
    relaxation > 0 ? (ahead * rates.backward + behind * rates.forward) / relaxation : 0;
  return { ...drawWithin(unit.random, means, limits), cancelled: settled * (length - window) };
}

/** REMM tau (Rathinam and El Samad 2007) takes each group for a first-order pair on its own. */
export const remmTau: Method<KernelNamed<"remm-tau">> = {
  refuses: ["delays", "rate-rules"],
  create(unit, { grid, order }) {
    const path = new Path(unit, { exact: false });
    return leapingByGroups(unit, path, grid, {
      groups: fastestFirst(unit.job.network, unit.job.rows),
      isSequential: order === "sequential",
      draw: (group, length) => draw(unit, path, group, length),
    });
  },
};
