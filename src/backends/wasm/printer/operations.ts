// The instructions for each operator of a formula. The compiler has proved where f32 is safe, and any
// other value is an f64. Ties are treated as in shaders/numerics/arithmetic.wgsl, which the analysis
// of errors assumes.
import type { Operation, ValueType } from "../../../compiler/precision/value-types.js";
import { isComparison, type Operator, operators } from "../../../model/operators.js";
import { type FloatInstruction, Mask, Reals } from "../assembler/vectors.js";
import { exp, exp2, expm1, log, narrowExp, narrowPower } from "../numerics/elementary.js";

/** A value of a formula, with what the compiler knows of it. */
export type VectorValue = ValueType & { vector: Reals | Mask };

export function realsOf({ vector }: VectorValue): Reals {
  return vector instanceof Mask ? Reals.of(vector.code, 1).where(vector) : vector;
}

export function conditionOf({ vector }: VectorValue): Mask {
  return vector instanceof Mask ? vector : vector.compare("notEqual", 0);
}

/** Values that differ by a few roundings are taken as equal: 3 × 0.1 is 0.3 in a model. */
const ROUNDING = 2 ** -22;

/** The bound is a little wider than the shader's, so that it can be strict: no infinity is a tie. */
function isTie(gap: Reals, term: Reals): Mask {
  return gap.abs().isBelow(term.abs().multiply(ROUNDING * (1 + ROUNDING)));
}

function snapped(gap: Reals, term: Reals): Reals {
  return gap.unless(isTie(gap, term));
}

function snappedToWhole(x: Reals): Reals {
  const nearest = x.operate("nearest");
  return x.or(isTie(x.subtract(nearest), x), nearest);
}

function onHost(operator: Operator, x: Reals, y = x): Reals {
  return x.onHost(Object.keys(operators).indexOf(operator), y);
}

function isOrdinary(value: VectorValue): boolean {
  return value.type !== "wide" && !value.bounds.mayBeNegative;
}

/** Leaves to the host the lanes in which `x` is negative or not finite, or `quick` is undefined. */
function orOnHost(quick: Reals, operator: Operator, x: Reals, y?: Reals): Reals {
  const isCovered = x.isAtLeast(0).and(x.isBelow(Infinity)).and(quick.equals(quick));
  const result = quick.variable();
  x.code.when(isCovered.not().any(), () =>
    result.assign(onHost(operator, x, y).or(isCovered, quick)),
  );
  return result;
}

function logarithm(x: Reals, of: VectorValue): Reals {
  return isOrdinary(of) ? log(x) : orOnHost(log(x), "log", x);
}

function power([base, ...exponents]: VectorValue[]): Reals {
  const x = realsOf(base);
  const y = exponents.map((part) => realsOf(part).widen()).reduce((sum, part) => sum.add(part));
  const quick = exp2(log(x).multiply(y.multiply(Math.LOG2E)));
  const [leading] = exponents;
  const isPositive = leading.type === "f32" && isOrdinary(leading) && !leading.bounds.mayBeZero;
  return isOrdinary(base) && isPositive ? quick : orOnHost(quick, "power", x, y);
}

function log1p([small, onePlus]: VectorValue[]): Reals {
  const x = realsOf(small).widen();
  const argument = realsOf(onePlus).or(x.abs().isBelow(0.5), x.add(1));
  return logarithm(argument, onePlus).or(x.abs().isBelow(2 ** -26), x);
}

function hyperbolicTangent(x: Reals): Reals {
  const fall = expm1(x.abs().multiply(-2));
  const negative = fall.divide(fall.add(2));
  return negative.negate().or(x.isBelow(0), negative);
}

function comparison(operator: FloatInstruction, operands: VectorValue[]): Mask {
  const [x, y] = operands.map(realsOf);
  return x.compare(operator, y.or(isTie(x.subtract(y), x), x));
}

function arithmetic(name: Operation, operands: VectorValue[], result: ValueType): Reals {
  const isWide = result.type === "wide";
  const [x, y] = operands.map((each) => (isWide ? realsOf(each).widen() : realsOf(each)));
  switch (name) {
    case "add":
    case "subtract": {
      const isExact = !isWide && result.bounds.isWhole;
      const cannotCancel = name === "add" && operands.every(isOrdinary);
      return isExact || cannotCancel ? x.operate(name, y) : snapped(x.operate(name, y), x);
    }
    case "multiply":
    case "divide":
    case "negate":
    case "abs":
    case "sqrt":
      return x.operate(name, y);
    case "min":
      return x.operate(isWide ? "strictMin" : name, y);
    case "max":
      return x.operate(isWide ? "strictMax" : name, y);
    case "floor":
    case "ceil":
    case "trunc":
      return snappedToWhole(x).operate(name);
    case "remainder":
      return snapped(x.subtract(y.multiply(snappedToWhole(x.divide(y)).operate("trunc"))), x);
    case "exp":
      return isWide ? exp(x) : narrowExp(x);
    case "expm1":
      return expm1(x);
    case "tanh":
      return hyperbolicTangent(x);
    case "log":
      return logarithm(x, operands[0]);
    case "log10":
      return logarithm(x, operands[0]).multiply(Math.LOG10E);
    case "factorial":
      return onHost(name, snappedToWhole(x));
    default:
      return onHost(name as Operator, x);
  }
}

export function vectorOperation(
  name: Operation,
  operands: VectorValue[],
  result: ValueType,
): Reals | Mask {
  if (name === "not") return conditionOf(operands[0]).not();
  if (name === "and" || name === "or" || name === "xor")
    return operands.map(conditionOf).reduce((left, right) => left[name](right));
  if (isComparison(name as Operator)) return comparison(name as FloatInstruction, operands);
  let value: Reals;
  if (name === "piecewise") {
    value = realsOf(operands[2]).or(conditionOf(operands[1]), realsOf(operands[0]));
  } else if (name === "fixedPower" && [result, ...operands].every(({ type }) => type !== "wide")) {
    const [base, leading, rest] = operands.map(realsOf);
    value = narrowPower(base, leading, rest);
  } else if (name === "power" || name === "fixedPower") value = power(operands);
  else if (name === "log1p") value = log1p(operands);
  else value = arithmetic(name, operands, result);
  return result.type === "wide" ? value.widen() : value.narrow();
}
