// Where an operation is safe in plain f32: within its domain, and far from overflow and underflow.
import { isDecision, type Operator } from "../../model/operators.js";
import { type Bounds, COUNT, fitsF32, signedBounds } from "./bounds.js";

/** `fixedPower` takes a base, and a constant exponent in two parts. */
export type Operation = Operator | "expm1" | "log1p" | "fixedPower";

const signed = (bounds: Bounds): Bounds => ({ ...bounds, mayBeNegative: true });
const isPositive = (bounds: Bounds): boolean => !bounds.mayBeZero && !bounds.mayBeNegative;

/** What is left of a difference is taken as 0 once it is this many bits below its terms. */
const CANCELLED_BITS = 23;

/** The bounds of a value that may be any one of several. */
function union(all: Bounds[]): Bounds {
  return all.reduce((a, b) => ({
    least: Math.min(a.least, b.least),
    most: Math.max(a.most, b.most),
    mayBeZero: a.mayBeZero || b.mayBeZero,
    mayBeNegative: a.mayBeNegative || b.mayBeNegative,
    isWhole: a.isWhole && b.isWhole,
  }));
}

function sumBounds(a: Bounds, b: Bounds): Bounds {
  const either = union([a, b]);
  const most = Math.log2(2 ** a.most + 2 ** b.most);
  if (either.mayBeNegative) {
    const least = either.isWhole ? 0 : either.least - CANCELLED_BITS;
    return { ...either, least, most, mayBeZero: true };
  }
  const floors = [a, b].filter((term) => !term.mayBeZero).map((term) => term.least);
  return { ...either, least: Math.max(either.least, ...floors), most, mayBeZero: !floors.length };
}

function productBounds(a: Bounds, b: Bounds): Bounds {
  return { ...union([a, b]), least: a.least + b.least, most: a.most + b.most };
}

function maximumBounds(a: Bounds, b: Bounds): Bounds {
  const either = { ...union([a, b]), mayBeNegative: a.mayBeNegative && b.mayBeNegative };
  const floor = [a, b].find(isPositive);
  return floor ? { ...either, least: floor.least, mayBeZero: false } : either;
}

function exponentialBounds(power: Bounds): Bounds {
  const most = 2 ** power.most * Math.LOG2E;
  return { least: -most, most, mayBeZero: false, mayBeNegative: false, isWhole: false };
}

function quotientBounds(a: Bounds, b: Bounds): Bounds {
  return productBounds(a, { ...b, least: -b.most, most: -b.least, isWhole: false });
}

function rounded([size]: Bounds[]): Bounds {
  return { ...size, least: 0, most: Math.max(size.most, 0) + 1, mayBeZero: true, isWhole: true };
}

function squashed([size]: Bounds[]): Bounds {
  return signedBounds(Math.min(size.least, -24) - 1, 1);
}

function raised([base, exponent]: Bounds[]): Bounds | undefined {
  if (base.mayBeNegative || !isPositive(exponent)) return undefined;
  const highest = 2 ** exponent.most;
  const [least, most] = [Math.min(base.least, 0) * highest, Math.max(base.most, 0) * highest];
  return { ...base, least, most, isWhole: false };
}

const rules: Partial<Record<Operation, (operands: Bounds[]) => Bounds | undefined>> = {
  add: ([a, b]) => sumBounds(a, b),
  subtract: ([a, b]) => sumBounds(a, signed(b)),
  multiply: ([a, b]) => productBounds(a, b),
  divide: ([a, b]) => (b.mayBeZero ? undefined : quotientBounds(a, b)),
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

export const CONDITION: ValueType = { type: "bool", bounds: { ...COUNT, most: 0 } };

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
