// Mass-action propensities as a table, which the rejection method bounds and evaluates.
import { Trait } from "../../../compiler/compiled-model.js";
import type { IndexLists } from "../../../model/analysis/dependencies.js";
import { literal } from "../../../model/expression.js";
import { Dependents, readersOf } from "../../../compiler/dependents.js";
import type { Formulas } from "../../../compiler/float64/formulas.js";
import type { Program } from "../../../compiler/float64/program.js";

/**
 * The words of a reaction's entry, which fills half a cache line. The first two are left for its
 * constant. The bundler writes an enum's numbers in place, but not those of constants.
 */
export const enum Entry {
  first = 2,
  /** The place, shifted past the `EntryBit`s. */
  second = 3,
  /** Three words, each a place shifted past a signed byte that is added to it. */
  changes = 4,
  /** Where its further changes start in the program's table, or -1. */
  further = 7,
  words = 8,
}

export const enum EntryBit {
  /** The second factor is its count less 1. */
  taken = 1,
  /** Its law is not in the table, and stands in the path's rates. */
  general = 2,
  /** Its firing has traits, or changes a law that is not in the table. */
  eventful = 4,
  shift = 3,
}

/** Mass action up to the second order: constant × values[first] × (values[second] - taken). */
export interface ProductTable {
  entries: Int32Array;
  constants: Formulas;
  /** For each species, the reactions in the table that read it. */
  readers: IndexLists;
  /** Those among the other reactions. */
  dependents: Dependents;
}

/** A word that is not needed adds 0 to the first species. */
function writeChanges({ changes }: Program, reaction: number, entries: Int32Array): void {
  const { starts, items, amounts } = changes;
  const at = Entry.words * reaction;
  const end = starts[reaction + 1];
  let next = starts[reaction];
  for (let word = Entry.changes; word < Entry.further && next < end; word++, next++) {
    if (Math.abs(amounts[next]) >= 2 ** 7 || items[next] >= 2 ** 23) break;
    entries[at + word] = (items[next] << 8) | (amounts[next] & 255);
  }
  entries[at + Entry.further] = next < end ? next : -1;
}

export function productTableOf(program: Program): ProductTable {
  const { propensities } = program.dynamics;
  const { traits, placeOfOne, changes, network } = program;
  const entries = new Int32Array(Entry.words * propensities.length);
  const [tabled, others]: number[][] = [[], []];
  const zero = literal(0);
  const constants = program.model.massAction.map((law, reaction) => {
    const found = traits[reaction] & Trait.varies ? undefined : law;
    const product = found && found.factors.length <= 2 ? found : undefined;
    const [first, second] = product?.factors ?? [];
    const at = Entry.words * reaction;
    const bits = product ? (second?.taken ?? 0) : EntryBit.general;
    entries[at + Entry.first] = first?.species ?? placeOfOne;
    entries[at + Entry.second] = ((second?.species ?? placeOfOne) << EntryBit.shift) | bits;
    writeChanges(program, reaction, entries);
    (product ? tabled : others).push(reaction);
    return product?.constant ?? zero;
  });
  const readers =
    others.length > 0
      ? readersOf(propensities, network.species.length, tabled)
      : program.model.readers;
  const dependents = new Dependents(
    changes,
    readersOf(propensities, network.species.length, others),
  );
  traits.forEach((own, reaction) => {
    if (own !== 0 || dependents.hasAny(reaction))
      entries[Entry.words * reaction + Entry.second] |= EntryBit.eventful;
  });
  return {
    entries,
    constants: program.compile(constants),
    readers: readers.bySpecies,
    dependents,
  };
}
