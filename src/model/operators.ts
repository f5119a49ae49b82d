// The operators of the expression tree, and their meaning in 64-bit numbers.

const truth = (condition: boolean): number => (condition ? 1 : 0);

/** n!, and NaN unless n is a whole number from 0. */
export function factorial(n: number): number {
  if (!Number.isInteger(n) || n < 0) return NaN;
  let product = 1;
  for (let factor = 2; factor <= n && product < Infinity; factor++) product *= factor;
  return product;
}

function piecewise(values: number[]): number {
  for (let at = 0; at + 1 < values.length; at += 2) {
    if (values[at + 1] !== 0) return values[at];
  }
  return values[values.length - 1];
}

/**
 * What each operator means. A condition is 0 or 1, and any number but 0 counts as true.
 * `add`, `multiply`, `min`, `max`, `and`, `or` and `xor` take any number of operands.
 * `piecewise` takes value, condition, value, condition, ..., and always a last value for otherwise.
 */
export const operators = {
  add: (values) => values.reduce((sum, value) => sum + value, 0),
  subtract: ([left, right]) => left - right,
  multiply: (values) => values.reduce((product, value) => product * value, 1),
  divide: ([left, right]) => left / right,
  negate: ([value]) => -value,
  power: ([base, exponent]) => base ** exponent,
  /** Has the sign of the dividend. */
  remainder: ([left, right]) => left % right,
  min: (values) => values.reduce((least, value) => Math.min(least, value), Infinity),
  max: (values) => values.reduce((most, value) => Math.max(most, value), -Infinity),
  abs: ([value]) => Math.abs(value),
  floor: ([value]) => Math.floor(value),
  ceil: ([value]) => Math.ceil(value),
  trunc: ([value]) => Math.trunc(value),
  factorial: ([value]) => factorial(value),
  sqrt: ([value]) => Math.sqrt(value),
  exp: ([value]) => Math.exp(value),
  /** The natural logarithm. */
  log: ([value]) => Math.log(value),
  log10: ([value]) => Math.log10(value),
  sin: ([value]) => Math.sin(value),
  cos: ([value]) => Math.cos(value),
  tan: ([value]) => Math.tan(value),
  asin: ([value]) => Math.asin(value),
  acos: ([value]) => Math.acos(value),
  atan: ([value]) => Math.atan(value),
  sinh: ([value]) => Math.sinh(value),
  cosh: ([value]) => Math.cosh(value),
  tanh: ([value]) => Math.tanh(value),
  asinh: ([value]) => Math.asinh(value),
  acosh: ([value]) => Math.acosh(value),
  atanh: ([value]) => Math.atanh(value),
  equal: ([left, right]) => truth(left === right),
  notEqual: ([left, right]) => truth(left !== right),
  less: ([left, right]) => truth(left < right),
  lessOrEqual: ([left, right]) => truth(left <= right),
  greater: ([left, right]) => truth(left > right),
  greaterOrEqual: ([left, right]) => truth(left >= right),
  and: (values) => truth(values.every((value) => value !== 0)),
  or: (values) => truth(values.some((value) => value !== 0)),
  xor: (values) => values.filter((value) => value !== 0).length % 2,
  not: ([value]) => truth(value === 0),
  piecewise,
} satisfies Record<string, (values: number[]) => number>;

export type Operator = keyof typeof operators;

/** The comparisons, with the sign that both JavaScript and WGSL give them. */
export const comparisonSigns: Partial<Record<Operator, string>> = {
  equal: "==",
  notEqual: "!=",
  less: "<",
  lessOrEqual: "<=",
  greater: ">",
  greaterOrEqual: ">=",
};

export function isComparison(operator: Operator): boolean {
  return comparisonSigns[operator] !== undefined;
}

export function isLogical(operator: Operator): boolean {
  return operator === "and" || operator === "or" || operator === "xor" || operator === "not";
}

/** Whether its value is true or false. */
export function isDecision(operator: Operator): boolean {
  return isComparison(operator) || isLogical(operator);
}
