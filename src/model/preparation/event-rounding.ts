// Plans how the counts that an event sets are rounded, so that the sums which it conserves are kept.
//
// The values are written in another basis of the whole-number vectors, in which each conserved sum
// is one coordinate. Those coordinates are whole already. The others are rounded at random, which
// keeps their means and cannot change a conserved sum.
import { slotsRead } from "../analysis/dependencies.js";
import { connectedGroups, conservedSums, dot } from "../analysis/kinetics/conserved-sums.js";
import { fixedChanges } from "../effects.js";
import { evaluator, type Scope, type Slot } from "../expression.js";
import {
  assignedValue,
  type Assignment,
  type Network,
  type NetworkEvent,
  type ParameterSet,
  type Rounding,
  type RoundingStep,
  startingScope,
} from "../network.js";

/** The search for sums takes a time that grows as the cube of this. */
const MOST_SEARCHED_TARGETS = 256;

/** Unless a reaction confirms it, a heavier weight on a species that the event adds to is taken for a yield. */
const HEAVIEST_UNCONFIRMED = 4;

const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

export interface RoundingContext {
  network: Network;
  parameterSet: ParameterSet;
  moleculesPerUnit: number;
  /** Whether a variable holds a species, which it does if no reaction changes that. */
  holdsSpecies: (variable: number) => boolean;
}

/** What an event does to each target at one trial state, in molecules. */
interface Probe {
  values: number[];
  changes: number[];
}

/** A state in general position. It need not be one that a path can reach. */
function probingScope(start: Scope, trial: number, movesParameters: boolean): Scope {
  let count = 0;
  const next = (): number => ((trial + 1) * Math.sqrt(GOLDEN_RATIO + count++)) % 1;
  const moved = (value: number): number => (value || 1) * (0.5 + next() / 2);
  const size = 10 ** (1 + (trial % 6));
  return {
    species: Array.from(start.species, () => Math.ceil(size * next())),
    variable: Array.from(start.variable, moved),
    parameter: movesParameters ? Array.from(start.parameter, moved) : start.parameter,
    time: 10 ** (9 * next() - 3),
  };
}

function probesOf(
  assignments: Assignment[],
  { network, parameterSet, moleculesPerUnit }: RoundingContext,
  movesParameters: boolean,
): Probe[] {
  const formulas = assignments.map(assignedValue);
  // A target that nothing reads is filled afresh, as a daughter cell is.
  const isRead = assignments.map(({ target }) =>
    slotsRead(formulas, target.kind).includes(target.index),
  );
  const scales = assignments.map(({ target }) => (isCount(target) ? 1 : moleculesPerUnit));
  const start = startingScope(network, parameterSet);
  return Array.from({ length: assignments.length + 24 }, (_, trial) => {
    const evaluate = evaluator(probingScope(start, trial, movesParameters));
    const values = formulas.map((formula, at) => scales[at] * evaluate(formula));
    const changes = assignments.map(
      ({ target }, at) => values[at] - (isRead[at] ? scales[at] * evaluate(target) : 0),
    );
    return { values, changes };
  });
}

function isCount({ kind }: Slot): boolean {
  return kind === "species";
}

/** For each reaction that turns members of a sum into each other, what it adds to the sum. */
function conversionsOf(weights: number[], targets: Slot[], { reactions }: Network): number[] {
  const weightOf = new Map(
    targets.flatMap((target, at) =>
      isCount(target) ? [[target.index, weights[at]] as const] : [],
    ),
  );
  return reactions
    .map((reaction) =>
      fixedChanges(reaction).map(({ species, amount }) => amount * (weightOf.get(species) || NaN)),
    )
    .filter((terms) => Math.min(...terms) < 0 && Math.max(...terms) > 0)
    .map((terms) => terms.reduce((sum, term) => sum + term));
}

/**
 * Any event with fixed shares conserves some weighted sums by accident: one that moves a quarter of
 * S to each of A and B conserves 2 A + S. To keep that would move S in pairs. So plain sums come
 * first, and a weighted sum must hold a target that no lighter one does, and fit the reactions.
 */
function sumsToKeep(
  found: number[][],
  targets: Slot[],
  probes: Probe[],
  network: Network,
): number[][] {
  const gains = targets.map((_, at) => probes.some(({ changes }) => changes[at] > 0));
  const isPlausible = (weights: number[]): boolean => {
    const conversions = conversionsOf(weights, targets, network);
    if (conversions.length > 0) return conversions.includes(0);
    return weights.every((weight, at) => weight <= HEAVIEST_UNCONFIRMED || !gains[at]);
  };
  const heaviest = (weights: number[]): number => Math.max(...weights);
  const members = (weights: number[]): number => weights.filter(Boolean).length;
  const kept: number[][] = [];
  const isCovered = targets.map(() => false);
  const lightestFirst = found.toSorted(
    (a, b) => heaviest(a) - heaviest(b) || members(a) - members(b),
  );
  for (const sum of lightestFirst) {
    if (!sum.some((weight, at) => weight > 0 && isCount(targets[at]))) continue;
    const addsTarget = sum.some((weight, at) => weight > 0 && !isCovered[at]);
    if (heaviest(sum) > 1 && !(addsTarget && isPlausible(sum))) continue;
    kept.push(sum);
    sum.forEach((weight, at) => (isCovered[at] ||= weight > 0));
  }
  return kept;
}

/** A coordinate is the dot product with `sum`, and `move` is its vector of the basis. */
interface Coordinate {
  sum: number[];
  move: number[];
  isConserved: boolean;
}

/** Euclid's algorithm, until only one move changes the sum. Of equal ones, it keeps the first. */
function conserve(weights: number[], basis: Coordinate[]): void {
  const effectOf = ({ move }: Coordinate): number => dot(weights, move);
  let moving = basis.filter((each) => !each.isConserved && effectOf(each) !== 0);
  while (moving.length > 1) {
    const pivot = moving.reduce((a, b) => (Math.abs(effectOf(b)) < Math.abs(effectOf(a)) ? b : a));
    for (const other of moving) {
      if (other === pivot) continue;
      const times = Math.trunc(effectOf(other) / effectOf(pivot));
      other.move = other.move.map((value, at) => value - times * pivot.move[at]);
      pivot.sum = pivot.sum.map((value, at) => value + times * other.sum[at]);
    }
    moving = moving.filter((each) => effectOf(each) !== 0);
  }
  for (const each of moving) each.isConserved = true;
}

function roundingOf(
  { assignments }: NetworkEvent,
  stream: number,
  context: RoundingContext,
): Rounding {
  const { network, moleculesPerUnit, holdsSpecies } = context;
  // A parameter may tally what the event takes away.
  const candidates = assignments.filter(
    ({ target, value }) =>
      isCount(target) || holdsSpecies(target.index) || slotsRead([value], "species").length > 0,
  );
  const targets = candidates.map(({ target }) => target);
  const places = [...targets.keys()];
  const isSearched = targets.length > 1 && targets.length <= MOST_SEARCHED_TARGETS;
  // Other parameter sets have other parameters, and this one may have fractions that add up to 1.
  const probeSets = isSearched
    ? [true, false].map((moves) => probesOf(candidates, context, moves))
    : [];
  const changeSets = probeSets.map((set) => set.map(({ changes }) => changes));
  const found = changeSets.flatMap((changes) => conservedSums(changes, targets.length));
  const probes = probeSets.flat();
  const sums = sumsToKeep(found, targets, probes, network);

  // Systematic rounding also keeps the total of neighbours, so related targets stand together.
  const reads = candidates.map(({ value }) => slotsRead([value], "species"));
  const areRelated = (left: number, right: number): boolean =>
    sums.some((sum) => sum[left] > 0 && sum[right] > 0) ||
    reads[left].some((species) => reads[right].includes(species));
  const members = places.filter((at) => isCount(targets[at]) || sums.some((sum) => sum[at] > 0));
  // The first of a sum makes up for the others, so it should not be one that is always whole.
  const isWhole = places.map((at) => Number(probes.every(({ values }) => values[at] % 1 === 0)));
  const basis = connectedGroups(members, areRelated)
    .flatMap((group) => group.sort((a, b) => isWhole[a] - isWhole[b]))
    .map((member): Coordinate => {
      const unit = places.map((at) => Number(at === member));
      return { sum: unit, move: unit, isConserved: false };
    });
  for (const sum of sums) conserve(sum, basis);

  const termsOf = (weights: number[]): RoundingStep["sum"] =>
    members.flatMap((at, member) => (weights[at] === 0 ? [] : [{ member, weight: weights[at] }]));
  return {
    stream,
    members: members.map((at) => ({
      assignment: assignments.indexOf(candidates[at]),
      scale: isCount(targets[at]) ? 1 : moleculesPerUnit,
    })),
    steps: basis
      .sort((a, b) => Number(a.isConserved) - Number(b.isConserved))
      .map(({ sum, move, isConserved }) => ({
        sum: termsOf(sum),
        move: termsOf(move),
        isConserved,
      })),
  };
}

/** The network's events, with a plan for each that sets a count. */
export function withRounding(context: RoundingContext): NetworkEvent[] {
  return context.network.events.map((event, stream) =>
    event.assignments.some(({ target }) => isCount(target))
      ? { ...event, rounding: roundingOf(event, stream, context) }
      : event,
  );
}
