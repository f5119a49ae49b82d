// Where an operation is safe in plain f32: within its domain, and far from overflow and underflow.
import { isDecision, type Operator } from "../../model/operators.js";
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
  TRUTH,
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
  piecewise: union,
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

/** How a value is held. A wide one keeps its exponent apart, and can be infinite or undefined. */
export type ValueType = { type: "f32" | "bool"; bounds: Bounds } | { type: "wide" };

export const CONDITION: ValueType = { type: "bool", bounds: TRUTH };

/** A sum or a product has two operands here, and `piecewise` has three. */
export function resultType(operation: Operation, operands: readonly ValueType[]): ValueType {
  if (isDecision(operation as Operator)) return CONDITION;
  const values = operation === "piecewise" ? [operands[0], operands[2]] : operands;
  const sizes = values.flatMap((value) => (value.type === "wide" ? [] : [value.bounds]));
  const bounds = sizes.length === values.length ? rules[operation]?.(sizes) : undefined;
  return bounds && (operation === "piecewise" || fitsF32(bounds))
    ? { type: "f32", bounds }
    : { type: "wide" };
}
