// Symbolic differentiation of expressions.
import {
  type Application,
  apply,
  call,
  type Expression,
  fold,
  type Leaf,
  literal,
  type Slot,
  type Time,
} from "../expression.js";
import { productOf, sumOf } from "../formula.js";
import type { Operator } from "../operators.js";

const ZERO = literal(0);
const ONE = literal(1);

export function isZero(node: Expression): boolean {
  return node.kind === "number" && node.value === 0;
}

const isOne = (node: Expression): boolean => node.kind === "number" && node.value === 1;
const sum = (terms: Expression[]): Expression => sumOf(terms.filter((term) => !isZero(term)));
const product = (...factors: Expression[]): Expression =>
  factors.some(isZero) ? ZERO : productOf(factors.filter((factor) => !isOne(factor)));
const negative = (node: Expression): Expression => (isZero(node) ? ZERO : call("negate", node));
const over = (top: Expression, bottom: Expression): Expression =>
  isZero(top) ? ZERO : call("divide", top, bottom);
const square = (node: Expression): Expression => product(node, node);
const oneLessSquare = (node: Expression): Expression => call("subtract", ONE, square(node));

/** The derivative of each function of one operand, from the operand and the function's own value. */
const derivatives: Partial<Record<Operator, (x: Expression, value: Expression) => Expression>> = {
  negate: () => literal(-1),
  abs: (x) => call("piecewise", literal(-1), call("less", x, ZERO), ONE),
  sqrt: (_, value) => over(literal(0.5), value),
  exp: (_, value) => value,
  log: (x) => over(ONE, x),
  log10: (x) => over(literal(Math.LOG10E), x),
  sin: (x) => call("cos", x),
  cos: (x) => negative(call("sin", x)),
  tan: (_, value) => sum([ONE, square(value)]),
  asin: (x) => over(ONE, call("sqrt", oneLessSquare(x))),
  acos: (x) => over(literal(-1), call("sqrt", oneLessSquare(x))),
  atan: (x) => over(ONE, sum([ONE, square(x)])),
  sinh: (x) => call("cosh", x),
  cosh: (x) => call("sinh", x),
  tanh: (_, value) => oneLessSquare(value),
  asinh: (x) => over(ONE, call("sqrt", sum([ONE, square(x)]))),
  acosh: (x) => over(ONE, call("sqrt", negative(oneLessSquare(x)))),
  atanh: (x) => over(ONE, oneLessSquare(x)),
};

/** The derivative of a function of one operand, by that operand. */
export function derivativeOfFunction(node: Application): Expression {
  return derivatives[node.operator]?.(node.operands[0], node) ?? ZERO;
}

function ofPower(power: Application, inner: Expression[]): Expression {
  const [base, exponent] = power.operands;
  const lowered =
    exponent.kind === "number" ? literal(exponent.value - 1) : call("subtract", exponent, ONE);
  // 0^n does not move with n, though log 0 is infinite.
  const logarithm = call("piecewise", ZERO, call("equal", base, ZERO), call("log", base));
  return sum([
    product(exponent, call("power", base, lowered), inner[0]),
    product(power, logarithm, inner[1]),
  ]);
}

/**
 * Symbolic differentiation by one slot or by time; reuse the result across expressions.
 * Conditions, roundings and factorials count as constant: their jumps have no derivative.
 */
export function differentiator(by: Slot | Time): (expression: Expression) => Expression {
  const indexOf = (leaf: Slot | Time): number => ("index" in leaf ? leaf.index : 0);
  return differentiatorAlong((leaf) =>
    leaf.kind === by.kind && indexOf(leaf) === indexOf(by) ? ONE : ZERO,
  );
}

/** The same by anything, given the derivative of each slot and of the time. */
export function differentiatorAlong(
  derivativeOf: (leaf: Slot | Time) => Expression,
): (expression: Expression) => Expression {
  const ofLeaf = (leaf: Leaf): Expression => (leaf.kind === "number" ? ZERO : derivativeOf(leaf));
  return fold(ofLeaf, (node, inner) => {
    const { operator, operands } = node;
    if (inner.every(isZero)) return ZERO;
    switch (operator) {
      case "add":
        return sum(inner);
      case "subtract":
        return sum([inner[0], negative(inner[1])]);
      case "multiply":
        return sum(inner.map((derivative, at) => product(...operands.with(at, derivative))));
      case "divide":
        return over(sum([inner[0], negative(product(node, inner[1]))]), operands[1]);
      case "power":
        return ofPower(node, inner);
      case "remainder":
        return sum([
          inner[0],
          negative(product(call("trunc", apply("divide", operands)), inner[1])),
        ]);
      case "min":
      case "max": {
        const cases = operands.flatMap((operand, at) => [inner[at], call("equal", operand, node)]);
        return apply("piecewise", cases.slice(0, -1));
      }
      case "piecewise": {
        const cases = operands.map((operand, at) => (at % 2 === 1 ? operand : inner[at]));
        return cases.every((entry, at) => at % 2 === 1 || isZero(entry))
          ? ZERO
          : apply("piecewise", cases);
      }
      default:
        return product(derivativeOfFunction(node), inner[0]);
    }
  });
}
