import {
  type Application,
  containing,
  type Expression,
  memoised,
  nodesOf,
  type Slot,
} from "../expression.js";

/** Lists of indices, end to end: list i runs from `starts[i]` up to `starts[i + 1]`. */
export interface IndexLists {
  starts: Int32Array;
  items: Int32Array;
}

export function packLists(lists: readonly (readonly number[])[]): IndexLists {
  const starts = new Int32Array(lists.length + 1);
  lists.forEach((list, at) => (starts[at + 1] = starts[at] + list.length));
  const items = new Int32Array(starts[lists.length]);
  lists.forEach((list, at) => items.set(list, starts[at]));
  return { starts, items };
}

/** The indices of the slots of one kind that `expressions` read, each once. */
export function slotsRead(expressions: readonly Expression[], kind: Slot["kind"]): number[] {
  const indices = new Set<number>();
  for (const node of nodesOf(expressions)) if (node.kind === kind) indices.add(node.index);
  return [...indices];
}

/** A test of whether an expression reads a species or a variable. Reuse it across expressions. */
export function readingState(): (expression: Expression) => boolean {
  return containing((node) => node.kind === "species" || node.kind === "variable");
}

/** A test of whether an expression reads `time`. Reuse it across expressions. */
export function readingTime(): (expression: Expression) => boolean {
  return containing((node) => node.kind === "time");
}

/** Gives the species that an expression reads, unless they are over `most`. Reuse it across them. */
export function speciesFinder(most: number): (node: Expression) => number[] | undefined {
  const inApplication = memoised<number[] | undefined, Application>(({ operands }) => {
    const found = new Set<number>();
    for (const operand of operands) {
      const read = speciesOf(operand);
      read?.forEach((species) => found.add(species));
      if (!read || found.size > most) return undefined;
    }
    return [...found];
  });
  function speciesOf(node: Expression): number[] | undefined {
    if (node.kind === "apply") return inApplication(node);
    return node.kind === "species" ? [node.index] : [];
  }
  return speciesOf;
}
