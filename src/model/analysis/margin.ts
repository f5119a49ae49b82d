// Turns a condition into a continuous measure of how near it is to holding.
import { readsState } from "./dependencies.js";
import { apply, type Expression, literal, memoised } from "../expression.js";
import { isComparison, isLogical } from "../operators.js";

/** Beyond any gap between counts. */
const FAR = 1e18;

/**
 * A condition has no derivative. Its margin has one: it grows as the condition comes nearer to holding.
 * Any other formula is its own margin. No path can come nearer to a condition on the time alone.
 */
export function marginOf(condition: Expression): Expression {
  return memoised<Expression>((node, recur) => {
    if (node.kind !== "apply") return node;
    const { operator, operands } = node;
    if (isLogical(operator)) {
      const joining = operator === "not" ? "negate" : operator === "and" ? "min" : "max";
      return operands.length > 0 ? apply(joining, operands.map(recur)) : node;
    }
    if (!isComparison(operator)) return node;
    if (!readsState(node)) return apply("piecewise", [literal(FAR), node, literal(-FAR)]);
    const gap = apply("subtract", operator.startsWith("less") ? operands.toReversed() : operands);
    if (operator === "equal") return apply("negate", [apply("abs", [gap])]);
    return operator === "notEqual" ? apply("abs", [gap]) : gap;
  })(condition);
}
