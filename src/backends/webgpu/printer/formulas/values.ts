// The WGSL for each operator. Plain f32 is used only where the bounds prove it safe.
import { comparisonSigns, type Operator } from "../../../../model/operators.js";
import type { Bounds } from "../../../../compiler/precision/bounds.js";
import type { Operation, ValueType } from "../../../../compiler/precision/value-types.js";

/** A piece of WGSL: an f32, a bool, or the Wide of shaders/numerics/arithmetic.wgsl. */
export type WgslValue = ValueType & { code: string };

export function asReal(value: WgslValue): string {
  return value.type === "bool" ? `f32(${value.code})` : value.code;
}

/** `otherwise` stands for a value that is undefined or beyond f32. */
export function asRealOr(value: WgslValue, otherwise: number): string {
  if (value.type !== "wide") return asReal(value);
  return `select(f32(${otherwise}), narrow(${value.code}), fits(${value.code}))`;
}

/** A rate that is undefined or beyond f32 comes out negative. */
export function asRate(value: WgslValue): string {
  return value.type === "wide" ? `narrowRate(${value.code})` : asReal(value);
}

export function mayBeNegative(rate: WgslValue): boolean {
  return rate.type === "wide" || rate.bounds.mayBeNegative;
}

export function asWide(value: WgslValue): string {
  return value.type === "wide" ? value.code : `widen(${asReal(value)})`;
}

export function asCondition(value: WgslValue): string {
  if (value.type === "bool") return value.code;
  return value.type === "f32" ? `(${value.code} != 0.0)` : `!isZero(${value.code})`;
}

/** The WGSL of each operation in plain f32, by its operands and the bounds of its result. */
const plainCodes: Partial<Record<Operation, (codes: string[], result: Bounds) => string>> = {
  add: ([x, y], { mayBeNegative, isWhole }) =>
    mayBeNegative && !isWhole ? `difference(${x}, -${y})` : `${x} + ${y}`,
  subtract: ([x, y], { isWhole }) => (isWhole ? `${x} - ${y}` : `difference(${x}, ${y})`),
  multiply: ([x, y]) => `${x} * ${y}`,
  divide: ([x, y]) => `${x} / ${y}`,
  negate: ([x]) => `-${x}`,
};

/** Where the function is not WGSL's own of the same name, or ours. */
const plainNames: Partial<Record<Operation, string>> = {
  power: "positivePower",
  log: "naturalLog",
  floor: "snappedFloor",
  ceil: "snappedCeil",
  trunc: "snappedTrunc",
  sin: "sine",
  cos: "cosine",
  tanh: "hyperbolicTangent",
};

/** As in f64, an undefined value is unequal to everything, and neither less nor greater. */
function comparison(sign: string, operands: WgslValue[]): string {
  if (operands.every(({ type }) => type !== "wide"))
    return `difference(${operands.map(asReal).join(", ")}) ${sign} 0.0`;
  const [x, y] = operands.map(asWide);
  return `select(${sign === "!="}, wideOrder(${x}, ${y}) ${sign} 0.0, ${x}.defined & ${y}.defined)`;
}

const logicalSigns: Partial<Record<Operation, string>> = { and: "&", or: "|", xor: "!=" };

/** Each operand is a name or a call. */
export function printOperation(name: Operation, operands: WgslValue[], result: ValueType): string {
  if (name === "not") return `!${asCondition(operands[0])}`;
  if (logicalSigns[name]) return operands.map(asCondition).join(` ${logicalSigns[name]} `);
  const sign = comparisonSigns[name as Operator];
  if (sign) return comparison(sign, operands);
  const codes = operands.map(result.type === "wide" ? asWide : asReal);
  if (name === "piecewise") {
    return `${result.type === "wide" ? "wideSelect" : "select"}(${codes[2]}, ${codes[0]}, ${asCondition(operands[1])})`;
  }
  if (result.type === "wide")
    return `wide${name[0].toUpperCase()}${name.slice(1)}(${codes.join(", ")})`;
  return (
    plainCodes[name]?.(codes, result.bounds) ?? `${plainNames[name] ?? name}(${codes.join(", ")})`
  );
}
