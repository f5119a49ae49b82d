// Evaluates expressions over columns of numbers, such as one for each parameter set or each path.
import { type Expression, fold, type Leaf, memoised, type Slot, type Time } from "./expression.js";
import { operators } from "./operators.js";

/** A value for each case, or one value for all. */
export type Column = Float64Array | number;

/** Evaluates expressions for many cases at once, walking each tree a single time. */
export function columnEvaluator(
  leaf: (node: Slot | Time) => Column,
): (expression: Expression) => Column {
  const ofLeaf = memoised<Column, Leaf>((node) =>
    node.kind === "number" ? node.value : leaf(node),
  );
  return fold(ofLeaf, ({ operator }, columns) => {
    const operate = operators[operator];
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
