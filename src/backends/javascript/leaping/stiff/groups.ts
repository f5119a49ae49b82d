// Leaping by groups: each reaction is drawn together with its reverse, as if the pair stood alone.
import type { ReactionGroup } from "../../../../model/analysis/kinetics/reaction-groups.js";
import { leapingOnGrid } from "../grid-leaping.js";
import type { Stepper } from "../../method.js";
import type { Path, Replicate } from "../../path/path.js";
import { Firings } from "../firings.js";
import { GroupCounters } from "./group-counters.js";
import type { LeapGrid } from "../../../../methods/leaping/grid.js";

/** A value for a group's forward reactions, and one for its backward ones. */
export interface BothWays {
  forward: number;
  backward: number;
}

function sumOver(members: readonly number[], values: Float64Array): number {
  let sum = 0;
  for (const member of members) sum += values[member];
  return sum;
}

export function sumsOf({ forward, backward }: ReactionGroup, rates: Float64Array): BothWays {
  return { forward: sumOver(forward, rates), backward: sumOver(backward, rates) };
}

/** Partial equilibrium: the forward and backward rates are within 5% of each other. */
export function isBalanced(group: ReactionGroup, rates: Float64Array): boolean {
  const { forward, backward } = sumsOf(group, rates);
  return Math.abs(forward - backward) <= 0.05 * Math.min(forward, backward);
}

/** How often the group can fire each way before a count runs out. */
export function limitsOf({ changes }: ReactionGroup, counts: Float64Array): BothWays {
  let [forward, backward] = [Infinity, Infinity];
  for (const { species, amount } of changes) {
    const limit = Math.floor(counts[species] / Math.abs(amount));
    if (amount < 0) forward = Math.min(forward, limit);
    else backward = Math.min(backward, limit);
  }
  return { forward, backward };
}

export interface GroupFirings extends BothWays {
  /** The mean of the further firings each way that were left out, since they cancel. */
  cancelled: number;
}

export interface GroupLeap {
  groups: readonly ReactionGroup[];
  /** Whether each group starts from the counts that the one before it left. */
  isSequential: boolean;
  /** Called at the start of each leap. */
  begin?(length: number): void;
  /** Draws a group's firings from the path's present counts and rates. */
  draw(group: ReactionGroup, length: number): GroupFirings;
}

/** The stepper of a method that advances each group as if it stood alone. */
export function leapingByGroups(
  replicate: Replicate,
  path: Path,
  grid: LeapGrid,
  leap: GroupLeap,
): Stepper {
  const firings = new Firings(replicate, path);
  const isCounted = replicate.job.network.reactions.some(({ counter }) => counter !== undefined);
  const counters = isCounted ? new GroupCounters(replicate, path, leap.groups) : undefined;
  return leapingOnGrid(replicate, path, grid, (length) => {
    // The laws need not be 0 where the rates are, as on a path that has stopped.
    if (path.rates.every((rate) => rate === 0)) return;
    counters?.begin();
    leap.begin?.(length);
    firings.counts.fill(0);
    for (const group of leap.groups) {
      const { forward, backward, cancelled } = leap.draw(group, length);
      counters?.addCancelled(group, leap.isSequential ? backward : 0, cancelled);
      if (!leap.isSequential) {
        firings.counts[group.forward[0]] = forward;
        if (backward > 0) firings.counts[group.backward[0]] = backward;
      } else if (forward !== backward) {
        path.react(group.forward[0], forward - backward);
        path.updateRates();
      }
    }
    firings.applyBounded();
    counters?.shareOut();
  });
}
