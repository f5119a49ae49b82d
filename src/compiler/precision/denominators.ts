// Tells a tie from a near miss. Counts are whole and most constants are short fractions, so a
// formula's exact value is often a multiple of some 1/D. If it lies within 1/D of 0, it is 0.
import { type Expression, literal, memoised } from "../../model/expression.js";
import { isDecision } from "../../model/operators.js";
import { ONE, product, size } from "./build.js";
import type { Facts } from "./facts.js";
import { F64_ROUNDING } from "./terms.js";

/** f32 cannot tell the multiples of a finer fraction apart. */
const LARGEST_DENOMINATOR = 2 ** 24;

/** By continued fractions, whose denominators grow at least as Fibonacci's numbers do. */
function denominatorOfNumber(value: number): number {
  let [earlier, denominator, rest] = [0, 1, Math.abs(value) % 1];
  while (denominator <= LARGEST_DENOMINATOR) {
    const multiple = Math.abs(value) * denominator;
    if (Math.abs(multiple - Math.round(multiple)) <= F64_ROUNDING * multiple) return denominator;
    [earlier, denominator] = [denominator, Math.floor(1 / rest) * denominator + earlier];
    rest = (1 / rest) % 1;
  }
  return Infinity;
}

function largestDenominator(values: Iterable<number>): Expression | undefined {
  let largest = 1;
  for (const value of values) {
    largest = Math.max(largest, denominatorOfNumber(value));
    if (largest === Infinity) return undefined;
  }
  // A half more makes it data, as a whole number would not be: new values then compile nothing.
  return largest === 1 ? ONE : literal(largest + 0.5);
}

const WHOLE = new Set(["floor", "ceil", "trunc"]);
const RATIONAL = new Set("add subtract multiply negate abs min max piecewise divide".split(" "));

/** Gives a bound on a formula's denominator, if there is one. It is ONE for a whole number. */
export function denominatorFinder(facts: Facts): (node: Expression) => Expression | undefined {
  return memoised<Expression | undefined>((node, recur) => {
    const values = facts.valuesOf(node);
    if (values) return largestDenominator(values);
    if (node.kind === "variable") return facts.variables[node.index].isWhole ? ONE : undefined;
    if (node.kind !== "apply") return ONE;
    const { operator, operands } = node;
    if (WHOLE.has(operator) || isDecision(operator)) return ONE;
    const own = RATIONAL.has(operator) ? operands.map(recur) : [undefined];
    if (!own.every((each) => each !== undefined)) return undefined;
    return product(...own, operator === "divide" ? size(operands[1]) : ONE);
  });
}
