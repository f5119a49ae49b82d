// Short ways to build formulas, which leave out zeros and ones.
import { apply, call, type Expression, literal } from "../../model/expression.js";

export const ZERO = literal(0);
export const HALF = literal(0.5);
export const ONE = literal(1);

export function sum(...terms: Expression[]): Expression {
  const kept = terms.filter((term) => term !== ZERO);
  return kept.length > 1 ? apply("add", kept) : (kept[0] ?? ZERO);
}

export function product(...factors: Expression[]): Expression {
  if (factors.includes(ZERO)) return ZERO;
  const kept = factors.filter((factor) => factor !== ONE);
  return kept.length > 1 ? apply("multiply", kept) : (kept[0] ?? ONE);
}

export function over(dividend: Expression, divisor: Expression): Expression {
  return dividend === ZERO ? ZERO : call("divide", dividend, divisor);
}

export function size(value: Expression): Expression {
  return value === ZERO ? ZERO : call("abs", value);
}

/** `value` where the condition holds, and elsewhere 0, even if `value` is undefined there. */
export function where(condition: Expression, value: Expression): Expression {
  return value === ZERO ? ZERO : call("piecewise", value, condition, ZERO);
}

export function nearestWhole(value: Expression): Expression {
  return call("floor", sum(value, HALF));
}
