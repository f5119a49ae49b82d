// Integral tau: Yang, Rathinam and Shen, "Integral tau methods for stiff stochastic chemical
// systems" (2011), doi:10.1063/1.3532768.
// 1. Group each reaction with its reverse.
// 2. Find each group's mean firings by a step of implicit Euler: for all groups at once (IMW-P), or
//    for one after another (IMW-S).
// 3. Draw binomial or Poisson firings with the same net mean, and about the variance of a relaxed
//    pair.
// 4. Take back any firings that leave a count negative.
import { unsolvedLeap } from "../../../model/failures.js";
import { ownDerivativeOf } from "../../../model/analysis/kinetics/couplings.js";
import { groupsOf, type ReactionGroup } from "../../../model/analysis/kinetics/reaction-groups.js";
import { poisson } from "../../../numerics/distributions/poisson.js";
import {
  type BothWays,
  type GroupLeap,
  leapingByGroups,
  limitsOf,
  sumsOf,
} from "../../../backends/javascript/leaping/stiff/groups.js";
import { Laws } from "../../../backends/javascript/leaping/laws.js";
import {
  drawWithin,
  uncancelledMeans,
} from "../../../backends/javascript/leaping/stiff/matching.js";
import {
  dampingOf,
  MOST_ITERATIONS,
  Newton,
  TOLERANCE,
} from "../../../backends/javascript/leaping/stiff/newton.js";
import type { JavaScriptMethod } from "../../../backends/javascript/method.js";
import { Path, type Replicate } from "../../../backends/javascript/path/path.js";

type GroupSampler = Pick<GroupLeap, "begin" | "draw">;

function meansOf(group: ReactionGroup, laws: Float64Array, length: number): BothWays {
  const { forward, backward } = sumsOf(group, laws);
  return { forward: Math.max(0, length * forward), backward: Math.max(0, length * backward) };
}

/** IMW-P: one solve for all groups. A group may then use up what the others make meanwhile. */
function inParallel(replicate: Replicate, path: Path): GroupSampler {
  const newton = new Newton(replicate, path);
  const nothing = new Float64Array(path.rates.length);
  return {
    begin(length) {
      newton.begin();
      if (!newton.solve(nothing, length)) throw unsolvedLeap(replicate.clock.time);
    },
    draw(group, length) {
      const means = meansOf(group, newton.after, length);
      const { forward, backward } = limitsOf(group, path.values);
      const net = means.forward - means.backward;
      const limits = {
        forward: Math.max(forward, Math.ceil(net - TOLERANCE)),
        backward: Math.max(backward, Math.ceil(-net - TOLERANCE)),
      };
      const own = uncancelledMeans(means, limits);
      const drawn = drawWithin(replicate.random, own, limits);
      // Only bounding can tell that the firings which cancel are there.
      const rest = Math.min(means.forward - own.forward, means.backward - own.backward);
      const cancelled = poisson(replicate.random, rest);
      return {
        forward: drawn.forward + cancelled,
        backward: drawn.backward + cancelled,
        cancelled: 0,
      };
    },
  };
}

/** IMW-S: each group's net firings solve an equation in one unknown. */
function inSequence(replicate: Replicate, path: Path, groups: ReactionGroup[]): GroupSampler {
  const laws = Laws.of(replicate.program);
  const ownSlopes = new Map(
    groups.map((group) => [group, ownDerivativeOf(laws.derivatives, group)]),
  );
  const guess = new Float64Array(path.values.length);
  const values = new Float64Array(path.rates.length);
  const derivatives = new Float64Array(laws.derivatives.length);

  const newtonStep = (group: ReactionGroup, net: number, length: number): number => {
    laws.derivativesAt(guess, replicate.clock.time, derivatives);
    let rise = 0;
    for (const { derivative, amount } of ownSlopes.get(group) ?? [])
      rise += amount * derivatives[derivative];
    const { forward, backward } = sumsOf(group, values);
    return (length * (forward - backward) - net) / (1 - length * rise);
  };

  return {
    draw(group, length) {
      let [net, step] = [0, Infinity];
      for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        guess.set(path.values);
        for (const { species, amount } of group.changes) guess[species] += amount * net;
        laws.values.all(guess, replicate.clock.time, values);
        if (Math.abs(step) < TOLERANCE * (1 + Math.abs(net))) {
          const limits = limitsOf(group, path.values);
          const means = meansOf(group, values, length);
          const own = uncancelledMeans(means, limits);
          const cancelled = Math.min(means.forward - own.forward, means.backward - own.backward);
          return { ...drawWithin(replicate.random, own, limits), cancelled };
        }
        step = newtonStep(group, net, length);
        let share = 1;
        for (const { species, amount } of group.changes) {
          share = Math.min(share, dampingOf(guess[species], amount * step, iteration));
        }
        net += share * step;
      }
      throw unsolvedLeap(replicate.clock.time);
    },
  };
}

export const integralTau: JavaScriptMethod<"integral-tau"> = {
  create(replicate, { grid, order }) {
    const path = new Path(replicate, { exact: false });
    const isSequential = order === "sequential";
    const groups = groupsOf(replicate.program.network.reactions);
    const draws = isSequential ? inSequence(replicate, path, groups) : inParallel(replicate, path);
    return leapingByGroups(replicate, path, grid, { groups, isSequential, ...draws });
  },
};
