// Mass-action propensities as a table, which the rejection method bounds and evaluates.
import { Trait } from "../../../compiler/compiled-model.js";
import type { IndexLists } from "../../../model/analysis/dependencies.js";
import { literal } from "../../../model/expression.js";
import { Dependents, readersOf } from "../../../compiler/dependents.js";
import type { Formulas } from "../compile/formulas.js";
import type { Program } from "../compile/program.js";

/** The words of a reaction's entry, and what they hold. */
export const ENTRY = 4;
export const [FIRST, SECOND, TAKEN, KIND] = [0, 1, 2, 3];

/** The bits of an entry's kind. */
export const Kind = {
  /** Its law is not in the table, and stands in the path's rates. */
  general: 1,
  /** Its firing has traits, or changes a law that is not in the table. */
  eventful: 2,
} as const;

/** Mass action up to the second order: constant × values[first] × (values[second] - taken). */
export interface ProductTable {
  entries: Int32Array;
  constants: Formulas;
  /** For each species, the reactions in the table that read it. */
  readers: IndexLists;
  /** Those among the other reactions. */
  dependents: Dependents;
}

export function productTableOf(program: Program): ProductTable {
  const { propensities } = program.dynamics;
  const { traits, placeOfOne, changes, network } = program;
  const entries = new Int32Array(ENTRY * propensities.length);
  const [tabled, others]: number[][] = [[], []];
  const zero = literal(0);
  const constants = program.model.massAction.map((law, reaction) => {
    const found = traits[reaction] & Trait.varies ? undefined : law;
    const product = found && found.factors.length <= 2 ? found : undefined;
    const [first, second] = product?.factors ?? [];
    const at = ENTRY * reaction;
    entries[at + FIRST] = first?.species ?? placeOfOne;
    entries[at + SECOND] = second?.species ?? placeOfOne;
    entries[at + TAKEN] = second?.taken ?? 0;
    entries[at + KIND] = product ? 0 : Kind.general;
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
    if (own !== 0 || dependents.hasAny(reaction)) entries[ENTRY * reaction + KIND] |= Kind.eventful;
  });
  return {
    entries,
    constants: program.compile(constants),
    readers: readers.bySpecies,
    dependents,
  };
}
