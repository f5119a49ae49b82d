// The size of a formula's terms, which is the scale of its rounding error.
import { apply, call, type Expression, fold } from "../expression.js";

/**
 * What a formula would come to if none of its terms cancelled. Its rounding error is in proportion
 * to that, however small its value is. Reuse it across formulas.
 */
export function termSizer(): (formula: Expression) => Expression {
  const sizeOf = (node: Expression): Expression => call("abs", node);
  return fold(sizeOf, (node, sizes) => {
    const { operator, operands } = node;
    if (["add", "subtract", "negate", "abs"].includes(operator)) return apply("add", sizes);
    if (operator === "multiply") return apply(operator, sizes);
    if (operator === "divide") return call(operator, sizes[0], sizeOf(operands[1]));
    if (operator !== "piecewise") return sizeOf(node);
    return call(operator, ...sizes.map((size, at) => (at % 2 === 0 ? size : operands[at])));
  });
}
