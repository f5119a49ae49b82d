import { containing, type Expression, nodesOf, type Slot } from "./expression.js";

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

/**
 * For each species, the reactions whose propensities read it. This is Gibson and Bruck's (2000)
 * dependency graph with the species kept as nodes: from reaction to reaction it can have
 * thousands of times as many edges.
 */
export function readersOf(propensities: readonly Expression[], speciesCount: number): number[][] {
  const readers = Array.from({ length: speciesCount }, (): number[] => []);
  propensities.forEach((propensity, reaction) => {
    for (const species of slotsRead([propensity], "species")) readers[species].push(reaction);
  });
  return readers;
}
