// What a path can come to, as far as the network shows without running it.
import { drawsOfEvent, operandsOfDraws } from "../../draws.js";
import { burstFormulas, changedSpecies, changesOfBothStages, fixedChanges } from "../../effects.js";
import { slotsRead } from "../dependencies.js";
import { type Expression, fold, type Leaf, type Slot } from "../../expression.js";
import { type Interval, intervalRules } from "./interval.js";
import { type Network, type ParameterSet, startingScope } from "../../network.js";

/** Past this many reactions and events, every reaction and event is taken to be able to fire. */
const MOST_TRACED_REACTIONS = 500;

/** A trigger such as `time > 5` acts at time 5. */
const JUST_AFTER = 1 + 1e-9;

const ANYTHING: Interval = { low: -Infinity, high: Infinity };

export interface Reachable {
  /** Holds every value that a formula takes on any path. It may be much wider than they are. */
  rangeOf(formula: Expression): Interval;
  /** By reaction. It is false only if the reaction certainly never fires. */
  canFire: boolean[];
}

/**
 * `parameterSet` is left out where paths start from different parameter sets. Paths end at `until`.
 * `ceilings` are by species: counts that no firing is known to pass.
 */
export function reachableFrom(
  network: Network,
  parameterSet: ParameterSet | undefined,
  until = Infinity,
  ceilings: readonly number[] = [],
): Reachable {
  const { reactions, events } = network;
  const start = parameterSet && startingScope(network, parameterSet);
  const counts = network.species.map((_, at) => ({
    low: start?.species[at] ?? 0,
    high: start?.species[at] ?? Infinity,
  }));

  const rangeOfLeaf = (leaf: Leaf): Interval => {
    if (leaf.kind === "number") return { low: leaf.value, high: leaf.value };
    if (leaf.kind === "time") return { low: 0, high: until * JUST_AFTER };
    if (leaf.kind === "species") return { ...counts[leaf.index] };
    const value = leaf.kind === "parameter" ? start?.parameter[leaf.index] : undefined;
    return value === undefined ? ANYTHING : { low: value, high: value };
  };
  const ranging = (): Reachable["rangeOf"] =>
    fold(rangeOfLeaf, ({ operator }, operands) => {
      const range = { ...ANYTHING };
      intervalRules[operator](range, operands);
      return range;
    });

  const canFire = reactions.map(() => false);
  const waiting = new Set(events);
  const isTraced = reactions.length + events.length <= MOST_TRACED_REACTIONS;
  for (let hasGrown = true; hasGrown;) {
    hasGrown = false;
    const rangeOf = ranging();
    for (const event of waiting) {
      if (isTraced && rangeOf(event.trigger).high <= 0) continue;
      hasGrown = waiting.delete(event);
      for (const { target } of event.assignments) {
        if (target.kind === "species") counts[target.index] = { low: 0, high: Infinity };
      }
    }
    reactions.forEach((reaction, at) => {
      const { propensity, delay } = reaction;
      if (canFire[at] || (isTraced && rangeOf(propensity).high <= 0)) return;
      canFire[at] = hasGrown = true;
      const isTooLate = delay && rangeOf(delay.duration).low >= until;
      const changes = isTooLate ? fixedChanges(reaction, "start") : changesOfBothStages(reaction);
      for (const { species, amount } of changes) {
        if (amount > 0)
          counts[species].high = Math.max(counts[species].high, ceilings[species] ?? Infinity);
        else counts[species].low = 0;
      }
    });
  }
  return { rangeOf: ranging(), canFire };
}

/** The indices of the reactions whose firing can, directly or not, change a formula's value. */
export function reactionsActingOn(network: Network, formula: Expression): number[] {
  const read = { species: new Set<number>(), variable: new Set<number>() };
  const isRead = ({ kind, index }: Slot): boolean => kind !== "parameter" && read[kind].has(index);
  const changers = [
    ...network.reactions.map((reaction) => ({
      inputs: [reaction.propensity, ...burstFormulas(reaction)],
      matters: () => changedSpecies(reaction).some((species) => read.species.has(species)),
    })),
    ...network.events.map(({ trigger, assignments, draws }) => ({
      inputs: [
        trigger,
        ...assignments.map(({ value }) => value),
        ...operandsOfDraws(drawsOfEvent({ draws })),
      ],
      matters: () => assignments.some(({ target }) => isRead(target)),
    })),
    ...network.variables.map(({ rate }, index) => ({
      inputs: rate ? [rate] : [],
      matters: () => read.variable.has(index),
    })),
  ];
  const found = new Set<number>();
  for (let inputs = [formula]; inputs.length > 0;) {
    for (const kind of ["species", "variable"] as const) {
      for (const index of slotsRead(inputs, kind)) read[kind].add(index);
    }
    inputs = changers.flatMap((changer, at) => {
      if (found.has(at) || !changer.matters()) return [];
      found.add(at);
      return changer.inputs;
    });
  }
  return [...found].filter((at) => at < network.reactions.length);
}
