// Where an operation is safe in plain f32: within its domain, and far from overflow and underflow.
import type { Operator } from "../../model/operators.js";
import {
  type Bounds,
  exponentialBounds,
  fitsF32,
  maximumBounds,
  powerBounds,
  productBounds,
  reciprocalBounds,
  signedBounds,
  sumBounds,
  union,
} from "./bounds.js";

/** `fixedPower` takes a base, and a constant exponent in two parts. */
export type Operation = Operator | "expm1" | "log1p" | "fixedPower";

const signed = (bounds: Bounds): Bounds => ({ ...bounds, mayBeNegative: true });
const isPositive = (bounds: Bounds): boolean => !bounds.mayBeZero && !bounds.mayBeNegative;

function rounded([size]: Bounds[]): Bounds {
  return { ...size, least: 0, most: Math.max(size.most, 0) + 1, mayBeZero: true, isWhole: true };
}

function squashed([size]: Bounds[]): Bounds {
  return signedBounds(Math.min(size.least, -24) - 1, 1);
}

function raised([base, exponent]: Bounds[]): Bounds | undefined {
  return base.mayBeNegative || !isPositive(exponent) ? undefined : powerBounds(base, exponent);
}

const rules: Partial<Record<Operation, (operands: Bounds[]) => Bounds | undefined>> = {
  add: ([a, b]) => sumBounds(a, b),
  subtract: ([a, b]) => sumBounds(a, signed(b)),
  multiply: ([a, b]) => productBounds(a, b),
  divide: ([a, b]) => (b.mayBeZero ? undefined : productBounds(a, reciprocalBounds(b))),
  negate: ([a]) => signed(a),
  abs: ([a]) => ({ ...a, mayBeNegative: false }),
  min: union,
  max: ([a, b]) => maximumBounds(a, b),
  power: raised,
  fixedPower: raised,
  sqrt: ([a]) =>
    a.mayBeNegative ? undefined : { ...a, least: a.least / 2, most: a.most / 2, isWhole: false },
  exp: ([a]) => exponentialBounds(a),
  expm1: ([a]) => signedBounds(Math.min(a.least, 0) - 1, exponentialBounds(a).most),
  log: ([a]) => (isPositive(a) ? signedBounds(-25, 7) : undefined),
  log1p: ([a, onePlus]) =>
    isPositive(onePlus) ? signedBounds(Math.min(a.least, 0) - 1, 7) : undefined,
  floor: rounded,
  ceil: rounded,
  trunc: rounded,
  sin: squashed,
  cos: squashed,
  tanh: squashed,
};

/** The bounds of the result, or nothing if it needs its exponent kept apart. */
export function plainBounds(operation: Operation, operands: Bounds[]): Bounds | undefined {
  const bounds = rules[operation]?.(operands);
  return bounds && fitsF32(bounds) ? bounds : undefined;
}
