import { readingTime } from "./dependencies.js";
import { apply, type Expression, literal, memoised } from "./expression.js";
import { isComparison } from "./operators.js";

/**
 * A condition has no slope. Its margin has one: it grows as the condition comes nearer to holding.
 * Any other formula is its own margin. A condition on the time has none, and counts as 0.
 */
export function marginOf(condition: Expression): Expression {
  const readsTime = readingTime();
  const margin = memoised<Expression | undefined>((node, recur) => {
    if (node.kind !== "apply") return node;
    const { operator, operands } = node;
    if (isComparison(operator)) {
      if (readsTime(node)) return undefined;
      const gap = apply("subtract", operator.startsWith("less") ? operands.toReversed() : operands);
      if (operator === "equal") return apply("negate", [apply("abs", [gap])]);
      return operator === "notEqual" ? apply("abs", [gap]) : gap;
    }
    if (!["not", "and", "or", "xor"].includes(operator)) return node;
    const parts = operands.flatMap((operand) => recur(operand) ?? []);
    if (parts.length === 0) return undefined;
    return apply(operator === "not" ? "negate" : operator === "and" ? "min" : "max", parts);
  });
  return margin(condition) ?? literal(0);
}
