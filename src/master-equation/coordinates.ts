// The counts that tell the states of a master equation apart. A species that cannot affect the
// observables is left out, and one that follows from the others by a conservation law is derived.
import { slotsRead } from "../model/analysis/dependencies.js";
import { rowEchelonForm } from "../model/analysis/kinetics/conserved-sums.js";
import { burstFormulas, changedSpecies, drawnChanges, fixedChanges } from "../model/effects.js";
import { assignedValue, type Network } from "../model/network.js";

export interface Coordinates {
  /** The species whose counts make up a state. */
  independent: Int32Array;
  /** The change in each of these is the weighted sum of the changes in the independent counts. */
  derived: { species: number; weights: Float64Array }[];
  /** The reactions that change a state. */
  reactions: Int32Array;
  /** For each of those reactions, its fixed change to each independent count. */
  changes: Float64Array;
}

/** The search for conservation laws is left out where it would take more multiplications than this. */
const MOST_ELIMINATION_WORK = 2e7;

function speciesSetByEvents({ events }: Network): number[] {
  return events.flatMap(({ assignments }) =>
    assignments.flatMap(({ target }) => (target.kind === "species" ? [target.index] : [])),
  );
}

/** The species that observables or events depend on, and the reactions that change them. */
function relevantPart(network: Network): { species: number[]; reactions: number[] } {
  const { reactions, observables, events } = network;
  const changers = network.species.map((): number[] => []);
  reactions.forEach((each, at) => changedSpecies(each).forEach((one) => changers[one].push(at)));
  const formulas = [
    ...observables.map(({ value }) => value),
    ...events.flatMap(({ assignments }) => assignments.map(assignedValue)),
  ];
  const species = new Set([...slotsRead(formulas, "species"), ...speciesSetByEvents(network)]);
  const found = new Set<number>();
  for (const one of species) {
    for (const reaction of changers[one]) {
      if (found.has(reaction)) continue;
      found.add(reaction);
      const inputs = [reactions[reaction].propensity, ...burstFormulas(reactions[reaction])];
      for (const read of slotsRead(inputs, "species")) species.add(read);
    }
  }
  const rising = (indices: Set<number>): number[] => [...indices].sort((a, b) => a - b);
  return { species: rising(species), reactions: rising(found) };
}

export function coordinatesOf(network: Network): Coordinates {
  const { species, reactions } = relevantPart(network);
  const changes = reactions.map((reaction) => {
    const fixed = fixedChanges(network.reactions[reaction]);
    const amounts = new Map(fixed.map((change) => [change.species, change.amount]));
    return species.map((one) => amounts.get(one) ?? 0);
  });
  const drawn = reactions.flatMap((reaction) => drawnChanges(network.reactions[reaction]));
  // No conservation law holds a species that can change by any amount.
  const free = [...speciesSetByEvents(network), ...drawn.map((change) => change.species)].map(
    (set) => species.map((one) => +(one === set)),
  );
  const isAffordable = reactions.length * species.length ** 2 <= MOST_ELIMINATION_WORK;
  const rows = isAffordable ? rowEchelonForm([...changes, ...free], species.length) : undefined;
  const pivots = [...(rows ?? species).keys()];
  const derived = species.flatMap((one, column) => {
    if (!rows || rows.has(column)) return [];
    return [{ species: one, weights: Float64Array.from(rows.values(), (row) => row[column]) }];
  });
  return {
    independent: Int32Array.from(pivots, (column) => species[column]),
    derived,
    reactions: Int32Array.from(reactions),
    changes: Float64Array.from(changes.flatMap((change) => pivots.map((column) => change[column]))),
  };
}
