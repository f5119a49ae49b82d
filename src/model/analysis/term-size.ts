import { apply, type Expression, memoised } from "../expression.js";

/**
 * What a formula would come to if none of its terms cancelled. Its rounding error is in proportion
 * to that, however small its value is. Reuse it across formulas.
 */
export function termSizer(): (formula: Expression) => Expression {
  return memoised<Expression>((node, recur) => {
    if (node.kind !== "apply") return apply("abs", [node]);
    const { operator, operands } = node;
    switch (operator) {
      case "add":
      case "subtract":
      case "negate":
      case "abs":
        return apply("add", operands.map(recur));
      case "multiply":
        return apply("multiply", operands.map(recur));
      case "divide":
        return apply("divide", [recur(operands[0]), apply("abs", [operands[1]])]);
      case "piecewise":
        return apply(
          operator,
          operands.map((each, at) => (at % 2 === 0 ? recur(each) : each)),
        );
      default:
        return apply("abs", [node]);
    }
  });
}
