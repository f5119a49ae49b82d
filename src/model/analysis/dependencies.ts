// What an expression reads: the time, the state, or parameters only.
import { type Application, type Expression, nodesOf, type Slot } from "../expression.js";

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

/** What a leaf makes an expression read, as bits. */
const READS = { number: 0, parameter: 0, time: 1, species: 2, variable: 4 };

/** Expressions never change, so the answers are kept for as long as their nodes are. */
const knownReads = new WeakMap<Application, number>();

function readsOf(node: Expression): number {
  if (node.kind !== "apply") return READS[node.kind];
  const known = knownReads.get(node);
  if (known !== undefined) return known;
  const reads = node.operands.reduce((all, operand) => all | readsOf(operand), 0);
  // A large network is mostly short products of leaves, which cost less to look at than to keep.
  if (node.operands.length > 8 || node.operands.some(({ kind }) => kind === "apply")) {
    knownReads.set(node, reads);
  }
  return reads;
}

export const readsTime = (node: Expression): boolean => (readsOf(node) & READS.time) !== 0;

export const readsSpecies = (node: Expression): boolean => (readsOf(node) & READS.species) !== 0;

/** Whether an expression reads a species or a variable. */
export const readsState = (node: Expression): boolean => readsOf(node) > READS.time;

/** Whether an expression reads only parameters and numbers, and so holds for a whole path. */
export const isConstant = (node: Expression): boolean => readsOf(node) === 0;
