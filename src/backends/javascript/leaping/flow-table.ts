// Changes listed by species, so that a sum over the reactions stays in a register.
import { type ChangeTable, changeTable } from "../../../compiler/compiled-model.js";
import type { Change } from "../../../model/effects.js";

/** Row i lists the reactions that change `species[i]`, in `items`, and by how much. */
export interface FlowTable extends ChangeTable {
  species: Int32Array;
}

/** `changes` are by reaction. Without `species`, there is a row for each species that changes. */
export function flowTable(changes: readonly Change[][], species?: readonly number[]): FlowTable {
  const listed = species ?? [...new Set(changes.flat().map((change) => change.species))];
  const rows = new Map(listed.map((each): [number, Change[]] => [each, []]));
  changes.forEach((own, reaction) => {
    for (const change of own) rows.get(change.species)?.push({ ...change, species: reaction });
  });
  return { ...changeTable([...rows.values()]), species: Int32Array.from(listed) };
}
