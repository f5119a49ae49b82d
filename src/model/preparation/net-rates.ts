// `--net-rates reverse`: a law that turns negative fires its reaction backwards.
import { isConstant } from "../analysis/dependencies.js";
import { massActionOf } from "../analysis/kinetics/mass-action.js";
import { apply, type Expression, literal, memoised } from "../expression.js";
import type { Operator } from "../operators.js";
import type { Directions } from "./reversible.js";

const NEVER_NEGATIVE: Operator[] = ["exp", "abs", "sqrt"];
const KEEPING_SIGN: Operator[] = ["add", "multiply", "divide", "min", "floor", "ceil"];

/** Tells whether a law may be negative, as far as its form and the values of its constants show. */
export function negativityTest(
  valueOf: (constant: Expression) => number,
): (law: Expression) => boolean {
  const mayBeNegative = memoised<boolean>((node, recur) => {
    if (isConstant(node)) return valueOf(node) < 0;
    if (node.kind !== "apply") return node.kind === "variable";
    const { operator, operands } = node;
    if (NEVER_NEGATIVE.includes(operator)) return false;
    if (operator === "power") return recur(operands[0]);
    if (operator === "max") return operands.every(recur);
    if (operator === "piecewise") return operands.some((each, at) => at % 2 === 0 && recur(each));
    return !KEEPING_SIGN.includes(operator) || operands.some(recur);
  });
  return (law) => mayBeNegative(massActionOf([law])[0]?.constant ?? law);
}

/** An undefined rate stays undefined, so that the run reports it. */
function positivePart(rate: Expression): Expression {
  return apply("piecewise", [literal(0), apply("less", [rate, literal(0)]), rate]);
}

/** From a net law, or its two terms: each direction also takes what is negative in the other. */
export function bySign([forward, backward]: Expression[]): Directions {
  const opposite = (rate: Expression): Expression => positivePart(apply("negate", [rate]));
  if (!backward) return { forward: positivePart(forward), backward: opposite(forward) };
  return {
    forward: apply("add", [positivePart(forward), opposite(backward)]),
    backward: apply("add", [positivePart(backward), opposite(forward)]),
  };
}
