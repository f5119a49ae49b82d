// The WGSL for each operator. Plain f32 is used only where the bounds prove it safe.
import { comparisonSigns, type Operator } from "../../model/operators.js";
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

/** A piece of WGSL: an f32, a bool, or the Wide of shaders/arithmetic.wgsl. */
export type Value =
  { type: "f32" | "bool"; code: string; bounds: Bounds } | { type: "Wide"; code: string };

type Plain = Extract<Value, { bounds: Bounds }>;

export const truth = (code: string): Value => ({ type: "bool", code, bounds: TRUTH });
const wide = (code: string): Value => ({ type: "Wide", code });

export function asReal(value: Plain): string {
  return value.type === "bool" ? `f32(${value.code})` : value.code;
}

export function asWide(value: Value): string {
  return value.type === "Wide" ? value.code : `widen(${asReal(value)})`;
}

export function asCondition(value: Value): string {
  if (value.type === "bool") return value.code;
  return value.type === "f32" ? `(${value.code} != 0.0)` : `!isZero(${value.code})`;
}

/** Gives the code and the bounds, or nothing if an operand may lie outside the domain. */
type PlainRule = (codes: string[], bounds: Bounds[]) => [string, Bounds] | undefined;

const signed = (bounds: Bounds): Bounds => ({ ...bounds, mayBeNegative: true });
const isPositive = (bounds: Bounds): boolean => !bounds.mayBeZero && !bounds.mayBeNegative;

function rounding(name: string): PlainRule {
  return ([x], [size]) => [
    `${name}(${x})`,
    { ...size, least: 0, most: Math.max(size.most, 0) + 1, mayBeZero: true, isWhole: true },
  ];
}

function squashing(name: string): PlainRule {
  return ([x], [size]) => [`${name}(${x})`, signedBounds(Math.min(size.least, -24) - 1, 1)];
}

const plainRules: Partial<Record<Operator, PlainRule>> = {
  add: ([x, y], [a, b]) => {
    const bounds = sumBounds(a, b);
    const mayCancel = bounds.mayBeNegative && !bounds.isWhole;
    return [mayCancel ? `difference(${x}, -${y})` : `${x} + ${y}`, bounds];
  },
  subtract: ([x, y], [a, b]) => {
    const bounds = sumBounds(a, signed(b));
    return [bounds.isWhole ? `${x} - ${y}` : `difference(${x}, ${y})`, bounds];
  },
  multiply: ([x, y], [a, b]) => [`${x} * ${y}`, productBounds(a, b)],
  divide: ([x, y], [a, b]) =>
    b.mayBeZero ? undefined : [`${x} / ${y}`, productBounds(a, reciprocalBounds(b))],
  negate: ([x], [a]) => [`-${x}`, signed(a)],
  abs: ([x], [a]) => [`abs(${x})`, { ...a, mayBeNegative: false }],
  min: ([x, y], both) => [`min(${x}, ${y})`, union(both)],
  max: ([x, y], [a, b]) => [`max(${x}, ${y})`, maximumBounds(a, b)],
  power: ([x, y], [a, b]) =>
    a.mayBeNegative || !isPositive(b)
      ? undefined
      : [`positivePower(${x}, ${y})`, powerBounds(a, b)],
  sqrt: ([x], [a]) =>
    a.mayBeNegative
      ? undefined
      : [`sqrt(${x})`, { ...a, least: a.least / 2, most: a.most / 2, isWhole: false }],
  exp: ([x], [a]) => [`exp(${x})`, exponentialBounds(a)],
  log: ([x], [a]) => (isPositive(a) ? [`logarithm(${x})`, signedBounds(-25, 7)] : undefined),
  floor: rounding("snappedFloor"),
  ceil: rounding("snappedCeil"),
  trunc: rounding("snappedTrunc"),
  sin: squashing("sine"),
  cos: squashing("cosine"),
  tanh: squashing("hyperbolicTangent"),
};

const isPlain = (value: Value): value is Plain => value.type !== "Wide";

function arithmetic(operator: Operator, operands: Value[]): Value {
  const plain = operands.every(isPlain)
    ? plainRules[operator]?.(
        operands.map(asReal),
        operands.map(({ bounds }) => bounds),
      )
    : undefined;
  if (plain && fitsF32(plain[1])) return { type: "f32", code: plain[0], bounds: plain[1] };
  const name = `wide${operator[0].toUpperCase()}${operator.slice(1)}`;
  return wide(`${name}(${operands.map(asWide).join(", ")})`);
}

/** As in f64, an undefined value is unequal to everything, and neither less nor greater. */
function comparison(sign: string, left: Value, right: Value): Value {
  if (isPlain(left) && isPlain(right)) {
    return truth(`difference(${asReal(left)}, ${asReal(right)}) ${sign} 0.0`);
  }
  const [x, y] = [asWide(left), asWide(right)];
  const holds = `wideOrder(${x}, ${y}) ${sign} 0.0`;
  return truth(`select(${sign === "!="}, ${holds}, ${x}.defined & ${y}.defined)`);
}

export function choice(condition: Value, value: Value, otherwise: Value): Value {
  const test = asCondition(condition);
  if (!isPlain(value) || !isPlain(otherwise)) {
    return wide(`wideSelect(${asWide(otherwise)}, ${asWide(value)}, ${test})`);
  }
  const code = `select(${asReal(otherwise)}, ${asReal(value)}, ${test})`;
  return { type: "f32", code, bounds: union([value.bounds, otherwise.bounds]) };
}

const logicalSigns: Partial<Record<Operator, string>> = { and: "&", or: "|", xor: "!=" };

/** For one or two operands, each a name or a call. */
export function operation(operator: Operator, operands: Value[]): Value {
  const [left, right] = operands;
  if (operator === "not") return truth(`!${asCondition(left)}`);
  const logical = logicalSigns[operator];
  if (logical) return truth(operands.map(asCondition).join(` ${logical} `));
  const sign = comparisonSigns[operator];
  return sign ? comparison(sign, left, right) : arithmetic(operator, operands);
}
