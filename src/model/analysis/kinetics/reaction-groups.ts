// Groups the reactions whose changes are equal or opposite, for the leaps that advance each group alone.
import { type Change, ownChangesOf } from "../../effects.js";
import { slotsRead } from "../dependencies.js";
import { evaluator } from "../../expression.js";
import {
  type Network,
  ownLawOf,
  type ParameterSet,
  type Reaction,
  startingScope,
} from "../../network.js";

/** Reactions whose changes are equal or opposite (Rathinam and El Samad 2007). */
export interface ReactionGroup {
  /** The changes of the forward reactions. */
  changes: Change[];
  /** Never empty. */
  forward: number[];
  backward: number[];
}

function keyOf(changes: readonly Change[], sign: number): string {
  const sorted = changes.toSorted((a, b) => a.species - b.species);
  return sorted.map(({ species, amount }) => `${species}:${sign * amount}`).join();
}

/** In the model's order. A reaction that changes nothing is in no group. */
export function groupsOf(reactions: readonly Reaction[]): ReactionGroup[] {
  const groups = new Map<string, ReactionGroup>();
  reactions.map(ownChangesOf).forEach((changes, reaction) => {
    if (changes.length === 0) return;
    const members =
      groups.get(keyOf(changes, 1))?.forward ?? groups.get(keyOf(changes, -1))?.backward;
    if (members) members.push(reaction);
    else groups.set(keyOf(changes, 1), { changes, forward: [reaction], backward: [] });
  });
  return [...groups.values()];
}

/** The groups that have reactions both ways. */
export function reversiblePairsOf(reactions: readonly Reaction[]): ReactionGroup[] {
  return groupsOf(reactions).filter(({ backward }) => backward.length > 0);
}

/** The groups, sorted by their rates at the start of a parameter set, with every count taken as 1 at the least. */
export function fastestFirst(network: Network, parameterSet: ParameterSet): ReactionGroup[] {
  const scope = startingScope(network, parameterSet);
  const evaluate = evaluator({ ...scope, species: scope.species.map((x) => Math.max(x, 1)) });
  const speedOf = ({ forward, backward }: ReactionGroup): number =>
    [...forward, ...backward].reduce(
      (sum, at) => sum + evaluate(ownLawOf(network.reactions[at])),
      0,
    );
  return groupsOf(network.reactions)
    .map((group) => ({ group, speed: speedOf(group) || 0 }))
    .sort((a, b) => b.speed - a.speed)
    .map(({ group }) => group);
}

/** The species that a reaction takes, makes or needs, each once. */
export function participantsOf(reaction: Reaction): number[] {
  const named = [...reaction.reactants, ...ownChangesOf(reaction)].map(({ species }) => species);
  return [...new Set([...named, ...slotsRead([ownLawOf(reaction)], "species")])];
}
