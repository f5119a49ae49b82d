import { type Expression, memoised, type Slot, type Time } from "./expression.js";
import { operators } from "./operators.js";

/** A value for each case, or one value for all. */
export type Column = Float64Array | number;

/** Evaluates expressions for many cases at once, walking each tree a single time. */
export function columnEvaluator(
  leaf: (node: Slot | Time) => Column,
): (expression: Expression) => Column {
  return memoised<Column>((node, recur) => {
    if (node.kind === "number") return node.value;
    if (node.kind !== "apply") return leaf(node);
    const columns = node.operands.map(recur);
    const operate = operators[node.operator];
    const varying = columns.find((column) => typeof column !== "number");
    if (!varying) return operate(columns as number[]);
    const values = columns.map(() => NaN);
    return varying.map((_, at) => {
      for (let operand = 0; operand < columns.length; operand++) {
        values[operand] = entryOf(columns[operand], at);
      }
      return operate(values);
    });
  });
}

export function entryOf(column: Column, at: number): number {
  return typeof column === "number" ? column : column[at];
}

export function entriesOf(column: Column): Iterable<number> {
  return typeof column === "number" ? [column] : column;
}
