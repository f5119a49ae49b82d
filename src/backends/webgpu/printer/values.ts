// The WGSL for each operator. Plain f32 is used only where the bounds prove it safe.
import { comparisonSigns, type Operator } from "../../../model/operators.js";
import { type Bounds, TRUTH, union } from "../../../compiler/precision/bounds.js";
import { type Operation, plainBounds } from "../../../compiler/precision/plain-bounds.js";

/** A piece of WGSL: an f32, a bool, or the Wide of shaders/numerics/arithmetic.wgsl. */
export type WgslValue =
  { type: "f32" | "bool"; code: string; bounds: Bounds } | { type: "Wide"; code: string };

type Plain = Extract<WgslValue, { bounds: Bounds }>;

export const truth = (code: string): WgslValue => ({ type: "bool", code, bounds: TRUTH });
const wide = (code: string): WgslValue => ({ type: "Wide", code });

export function asReal(value: Plain): string {
  return value.type === "bool" ? `f32(${value.code})` : value.code;
}

/** `otherwise` stands for a value that is undefined or beyond f32. */
export function asRealOr(value: WgslValue, otherwise: number): string {
  if (value.type !== "Wide") return asReal(value);
  return `select(f32(${otherwise}), narrow(${value.code}), fits(${value.code}))`;
}

export function asWide(value: WgslValue): string {
  return value.type === "Wide" ? value.code : `widen(${asReal(value)})`;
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

const isPlain = (value: WgslValue): value is Plain => value.type !== "Wide";

function inPlainF32(name: Operation, operands: Plain[]): WgslValue | undefined {
  const bounds = plainBounds(
    name,
    operands.map((operand) => operand.bounds),
  );
  if (!bounds) return undefined;
  const codes = operands.map(asReal);
  const code =
    plainCodes[name]?.(codes, bounds) ?? `${plainNames[name] ?? name}(${codes.join(", ")})`;
  return { type: "f32", code, bounds };
}

function arithmetic(name: Operation, operands: WgslValue[]): WgslValue {
  const plain = operands.every(isPlain) ? inPlainF32(name, operands) : undefined;
  return (
    plain ??
    wide(`wide${name[0].toUpperCase()}${name.slice(1)}(${operands.map(asWide).join(", ")})`)
  );
}

/** As in f64, an undefined value is unequal to everything, and neither less nor greater. */
function comparison(sign: string, left: WgslValue, right: WgslValue): WgslValue {
  if (isPlain(left) && isPlain(right)) {
    return truth(`difference(${asReal(left)}, ${asReal(right)}) ${sign} 0.0`);
  }
  const [x, y] = [asWide(left), asWide(right)];
  const holds = `wideOrder(${x}, ${y}) ${sign} 0.0`;
  return truth(`select(${sign === "!="}, ${holds}, ${x}.defined & ${y}.defined)`);
}

export function choice(condition: WgslValue, value: WgslValue, otherwise: WgslValue): WgslValue {
  const test = asCondition(condition);
  if (!isPlain(value) || !isPlain(otherwise)) {
    return wide(`wideSelect(${asWide(otherwise)}, ${asWide(value)}, ${test})`);
  }
  const code = `select(${asReal(otherwise)}, ${asReal(value)}, ${test})`;
  return { type: "f32", code, bounds: union([value.bounds, otherwise.bounds]) };
}

const logicalSigns: Partial<Record<Operation, string>> = { and: "&", or: "|", xor: "!=" };

/** Each operand is a name or a call. A sum or a product takes two at a time. */
export function operation(operator: Operation, operands: WgslValue[]): WgslValue {
  const [left, right] = operands;
  if (operator === "not") return truth(`!${asCondition(left)}`);
  const logical = logicalSigns[operator];
  if (logical) return truth(operands.map(asCondition).join(` ${logical} `));
  const sign = comparisonSigns[operator as Operator];
  return sign ? comparison(sign, left, right) : arithmetic(operator, operands);
}
