// Interval arithmetic over the operators. An interval holds every defined value that its operator
// can take; it is not rounded outwards, so callers allow for the last bits.
import { factorial, type Operator, operators } from "../../operators.js";

export interface Interval {
  low: number;
  high: number;
}

type Rule = (result: Interval, operands: Interval[]) => void;

/** An end that is undefined, such as infinity minus infinity, is not known at all. */
function set(result: Interval, low: number, high: number): void {
  result.low = Number.isNaN(low) ? -Infinity : low;
  result.high = Number.isNaN(high) ? Infinity : high;
}

function span(result: Interval, a: number, b: number, c = a, d = b): void {
  set(result, Math.min(a, b, c, d), Math.max(a, b, c, d));
}

const nearestToZero = ({ low, high }: Interval): number => Math.max(low, -high, 0);
const farthestFromZero = ({ low, high }: Interval): number => Math.max(-low, high);
const mayBeFalse = ({ low, high }: Interval): boolean => low <= 0 && high >= 0;
const mayBeTrue = ({ low, high }: Interval): boolean => low !== 0 || high !== 0;
const times = (a: number, b: number): number => (a === 0 || b === 0 ? 0 : a * b);

function truth(result: Interval, canHold: boolean, canFail: boolean): void {
  set(result, canFail ? 0 : 1, canHold ? 1 : 0);
}

function monotonic(shape: (x: number) => number, least = -Infinity, most = Infinity): Rule {
  const clamped = (x: number): number => shape(Math.min(Math.max(x, least), most));
  return (result, [x]) => span(result, clamped(x.low), clamped(x.high));
}

function even(shape: (x: number) => number): Rule {
  return (result, [x]) => set(result, shape(nearestToZero(x)), shape(farthestFromZero(x)));
}

/** For an operator that grows with each of its operands. */
function folded(join: (a: number, b: number) => number, start: number): Rule {
  return (result, operands) => {
    set(result, start, start);
    for (const x of operands) set(result, join(result.low, x.low), join(result.high, x.high));
  };
}

function meets({ low, high }: Interval, phase: number, period: number): boolean {
  return phase + period * Math.ceil((low - phase) / period) <= high;
}

function wave(shape: (x: number) => number, crest: number): Rule {
  return (result, [x]) => {
    span(result, shape(x.low), shape(x.high));
    if (meets(x, crest, 2 * Math.PI)) result.high = 1;
    if (meets(x, crest + Math.PI, 2 * Math.PI)) result.low = -1;
  };
}

const multiply: Rule = (result, operands) => {
  if (operands.length === 2 && operands[0] === operands[1]) {
    return set(result, nearestToZero(operands[0]) ** 2, farthestFromZero(operands[0]) ** 2);
  }
  set(result, 1, 1);
  for (const x of operands) {
    const { low, high } = result;
    span(result, times(low, x.low), times(low, x.high), times(high, x.low), times(high, x.high));
  }
};

const divide: Rule = (result, [x, y]) => {
  if (!mayBeTrue(x)) set(result, 0, 0);
  else if (y.low === 0 && x.low >= 0) set(result, x.low / y.high, Infinity);
  else if (mayBeFalse(y)) set(result, -Infinity, Infinity);
  else span(result, x.low / y.low, x.low / y.high, x.high / y.low, x.high / y.high);
};

const power: Rule = (result, [x, y]) => {
  const n = y.low;
  if (n === y.high && Number.isInteger(n)) {
    if (n % 2 === 0) span(result, nearestToZero(x) ** n, farthestFromZero(x) ** n);
    else if (n < 0 && mayBeFalse(x)) set(result, -Infinity, Infinity);
    else span(result, x.low ** n, x.high ** n);
  } else if (x.low < 0 && n !== y.high) {
    set(result, -Infinity, Infinity);
  } else {
    const low = Math.max(x.low, 0);
    span(result, low ** n, low ** y.high, x.high ** n, x.high ** y.high);
  }
};

const remainder: Rule = (result, [x, y]) => {
  const isOnePiece = y.low === y.high && Math.trunc(x.low / y.low) === Math.trunc(x.high / y.low);
  if (isOnePiece) return span(result, x.low % y.low, x.high % y.low);
  const most = farthestFromZero(y);
  set(result, x.low < 0 ? -most : 0, x.high > 0 ? most : 0);
};

const piecewise: Rule = (result, operands) => {
  set(result, Infinity, -Infinity);
  for (let at = 0; at < operands.length; at += 2) {
    const isLast = at + 1 === operands.length;
    if (!isLast && !mayBeTrue(operands[at + 1])) continue;
    set(result, Math.min(result.low, operands[at].low), Math.max(result.high, operands[at].high));
    if (isLast || !mayBeFalse(operands[at + 1])) return;
  }
};

const mayMeet = (x: Interval, y: Interval): boolean => x.low <= y.high && y.low <= x.high;
const mayDiffer = (x: Interval, y: Interval): boolean => x.low < y.high || y.low < x.high;

export const intervalRules: Record<Operator, Rule> = {
  add: folded((a, b) => a + b, 0),
  subtract: (result, [x, y]) => set(result, x.low - y.high, x.high - y.low),
  multiply,
  divide,
  negate: monotonic((x) => -x),
  power,
  remainder,
  min: folded(Math.min, Infinity),
  max: folded(Math.max, -Infinity),
  abs: even((x) => x),
  floor: monotonic(Math.floor),
  ceil: monotonic(Math.ceil),
  trunc: monotonic(Math.trunc),
  factorial: monotonic((x) => factorial(Math.floor(x)), 0, 171),
  sqrt: monotonic(Math.sqrt, 0),
  exp: monotonic(Math.exp),
  log: monotonic(Math.log, 0),
  log10: monotonic(Math.log10, 0),
  sin: wave(Math.sin, Math.PI / 2),
  cos: wave(Math.cos, 0),
  tan: (result, [x]) => {
    if (meets(x, Math.PI / 2, Math.PI)) set(result, -Infinity, Infinity);
    else set(result, Math.tan(x.low), Math.tan(x.high));
  },
  asin: monotonic(Math.asin, -1, 1),
  acos: monotonic(Math.acos, -1, 1),
  atan: monotonic(Math.atan),
  sinh: monotonic(Math.sinh),
  cosh: even(Math.cosh),
  tanh: monotonic(Math.tanh),
  asinh: monotonic(Math.asinh),
  acosh: monotonic(Math.acosh, 1),
  atanh: monotonic(Math.atanh, -1, 1),
  equal: (result, [x, y]) => truth(result, mayMeet(x, y), mayDiffer(x, y)),
  notEqual: (result, [x, y]) => truth(result, mayDiffer(x, y), mayMeet(x, y)),
  less: (result, [x, y]) => truth(result, x.low < y.high, x.high >= y.low),
  lessOrEqual: (result, [x, y]) => truth(result, x.low <= y.high, x.high > y.low),
  greater: (result, [x, y]) => truth(result, x.high > y.low, x.low <= y.high),
  greaterOrEqual: (result, [x, y]) => truth(result, x.high >= y.low, x.low < y.high),
  and: (result, operands) => truth(result, operands.every(mayBeTrue), operands.some(mayBeFalse)),
  or: (result, operands) => truth(result, operands.some(mayBeTrue), operands.every(mayBeFalse)),
  xor: (result, operands) => {
    if (operands.some((x) => mayBeTrue(x) && mayBeFalse(x))) return set(result, 0, 1);
    const value = operators.xor(operands.map(farthestFromZero));
    set(result, value, value);
  },
  not: (result, [x]) => truth(result, mayBeFalse(x), mayBeTrue(x)),
  piecewise,
};
