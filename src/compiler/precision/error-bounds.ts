// Running error analysis (Higham, Accuracy and Stability of Numerical Algorithms, section 3.3) as a
// rewriting of formulas: from a formula to one that bounds its error in f32, to first order.
import { isConstant } from "../../model/analysis/dependencies.js";
import { derivativeOfFunction } from "../../model/analysis/derivative.js";
import {
  type Application,
  apply,
  call,
  type Expression,
  literal,
  memoised,
  slot,
} from "../../model/expression.js";
import { isComparison, isDecision, isLogical } from "../../model/operators.js";
import { HALF, nearestWhole, ONE, over, product, size, sum, where, ZERO } from "./build.js";
import { denominatorFinder } from "./denominators.js";
import { type Facts, POSITIVE, type StableCall } from "./facts.js";

/** The spacing of f32, as a share of a value. WGSL lets an operation round either way. */
export const ULP = 2 ** -23;

/**
 * In ULP. WGSL gives the first four; it bounds the trigonometric functions too loosely to use, so
 * shaders/numerics/arithmetic.wgsl builds them from these. `power` is for each unit of the exponent.
 */
const ACCURACY = {
  basic: 1,
  divide: 2.5,
  sqrt: 4.5,
  exp: 6,
  log: 8,
  expm1: 12,
  wave: 10,
  power: 6,
  other: 48,
};

/** The panels of src/compiler/timetable/panels.ts follow a smooth function of the time to this many ULP. */
const SMOOTH_ACCURACY = 16;

/** A difference within this many ULP of its terms is taken as 0, as in shaders/numerics/arithmetic.wgsl. */
const SNAPPED = 2;

/** Sums of whole numbers are exact below this, and no difference of theirs is taken as 0. */
const EXACT_WHOLES = 2 ** 21;

/** A variable holds its error times this, which keeps that within the range of variables. */
export const ERROR_SCALE = 2 ** 16;

/** The error is at most `ulps` × ULP × |value| + `absolute`, which is ZERO unless digits can be lost. */
export interface ErrorBound {
  ulps: number;
  absolute: Expression;
}

const EXACT: ErrorBound = { ulps: 0, absolute: ZERO };

const largestUlps = (errors: ErrorBound[]): number => Math.max(...errors.map(({ ulps }) => ulps));

/** These magnify neither a relative nor an absolute error. */
const CONTRACTING = new Set(["tanh", "atan", "asinh"]);

/** Bounds the errors of formulas in the stable forms that are evaluated. */
export class ErrorBounds {
  private readonly denominatorOf: (node: Expression) => Expression | undefined;
  private readonly shares = new Map<number, Expression>();

  /** With `hasRealCounts`, counts are f32 like everything else. */
  constructor(
    private readonly facts: Facts,
    private readonly hasRealCounts = false,
  ) {
    this.denominatorOf = denominatorFinder(facts);
  }

  readonly of = memoised<ErrorBound>((node): ErrorBound => {
    const { facts } = this;
    if (this.largestWhole(node) < EXACT_WHOLES) return EXACT;
    if (facts.valuesOf(node)) return { ulps: 0.5, absolute: ZERO };
    if (node.kind === "variable") {
      const { range, errorVariable } = facts.variables[node.index];
      const held = errorVariable === undefined ? ZERO : slot("variable", errorVariable);
      return {
        ulps: range ? SMOOTH_ACCURACY : 0.5,
        absolute: product(this.share(1 / ERROR_SCALE / ULP), held),
      };
    }
    if (node.kind !== "apply") return { ulps: ACCURACY.basic, absolute: ZERO };
    const stable = facts.stableCalls.get(node);
    return stable ? this.ofStableCall(node, stable) : this.ofApplication(node);
  });

  /** The whole bound, less `forgiven` ULP of its relative part. */
  total(node: Expression, forgiven = 0): Expression {
    const { ulps, absolute } = this.of(node);
    return sum(absolute, product(this.share(Math.max(0, ulps - forgiven)), size(node)));
  }

  /** `error`, or 0 where the value is a whole number and so cannot be off by less than 1. */
  unlessWhole(node: Expression, error: Expression): Expression {
    return this.denominatorOf(node) === ONE ? where(call("greater", error, HALF), error) : error;
  }

  /** Positive where f32 may be wrong on whether the formula is true, that is, not 0. */
  doubtOf(condition: Expression): Expression {
    const { absolute } = this.of(condition);
    const isTruth = condition.kind === "apply" && isDecision(condition.operator);
    return isTruth || absolute === ZERO ? absolute : call("less", size(condition), absolute);
  }

  /** `ulps` × ULP as a literal, which is shared so that it takes one word among the constants. */
  share(ulps: number): Expression {
    if (ulps > 0 && !this.shares.has(ulps)) this.shares.set(ulps, literal(ulps * ULP));
    return this.shares.get(ulps) ?? ZERO;
  }

  /** The greatest size of a formula whose parts are all whole numbers known beforehand. */
  private readonly largestWhole = memoised<number>((node, recur) => {
    if (this.denominatorOf(node) !== ONE) return Infinity;
    if (node.kind !== "apply" || isConstant(node)) return this.facts.largestOf(node);
    if (isDecision(node.operator)) return this.ofApplication(node).absolute === ZERO ? 1 : Infinity;
    const sizes = node.operands.map(recur);
    return node.operator === "multiply"
      ? sizes.reduce((left, right) => left * right)
      : sizes.reduce((left, right) => left + right);
  });

  private ofApplication(node: Application): ErrorBound {
    const { operator, operands } = node;
    if (isComparison(operator))
      return { ulps: 0, absolute: this.doubtOf(apply("subtract", operands)) };
    if (isLogical(operator)) return { ulps: 0, absolute: this.doubtOfLogic(node) };
    const [x, y] = operands;
    switch (operator) {
      case "add":
      case "subtract":
        return this.ofSum(node);
      case "multiply":
        return this.ofProduct(operands);
      case "divide": {
        const [above, below] = [this.of(x), this.of(y)];
        const absolute = over(sum(above.absolute, product(size(node), below.absolute)), size(y));
        return { ulps: above.ulps + below.ulps + ACCURACY.divide, absolute };
      }
      case "negate":
      case "abs":
        return this.of(x);
      case "min":
      case "max":
        return this.ofExtreme(node);
      case "piecewise":
        return this.ofPiecewise(operands);
      case "floor":
      case "ceil":
      case "trunc":
        return this.ofRounding(x);
      case "sqrt":
        return this.ofFixedPower(node, HALF, ACCURACY.sqrt);
      case "power":
        return isConstant(y)
          ? this.ofFixedPower(node, y, ACCURACY.exp + ACCURACY.power * this.facts.largestOf(y))
          : this.ofPower(node);
      case "exp":
        return { ulps: ACCURACY.exp, absolute: product(node, this.ofArgument(x)) };
      case "log":
        return { ulps: ACCURACY.log, absolute: over(this.total(x), x) };
      case "factorial":
        return { ulps: 170, absolute: product(node, this.ofRounding(x).absolute) };
      default:
        return this.ofFunction(node);
    }
  }

  private ofSum(node: Application): ErrorBound {
    const errors = node.operands.map(this.of);
    const roundings = (errors.length - 1) * ACCURACY.basic;
    const inherited = sum(...errors.map(({ absolute }) => absolute));
    if (!this.facts.mayCancel(node))
      return { ulps: largestUlps(errors) + roundings, absolute: inherited };
    if (this.isInIntegers(node)) return { ulps: 2 * ACCURACY.basic, absolute: ZERO };
    // The last rounding is relative to the result, and the others to the terms.
    const own = node.operands.map((term, at) =>
      product(this.share(errors[at].ulps + (1 + SNAPPED) * (roundings - 1)), size(term)),
    );
    return {
      ulps: 1,
      absolute: this.ofCancellation(node, sum(inherited, ...own), node.operands[0]),
    };
  }

  /** Real counts that are small enough to hold a fraction of a molecule count as exact. */
  private isInIntegers(node: Application): boolean {
    const form = this.facts.integerFormOf(node);
    if (!form || !this.hasRealCounts) return !!form;
    return form.weights.size === 1 && this.facts.largestOf(form.offset ?? ZERO) < EXACT_WHOLES;
  }

  /** The error of `gap`, whose terms are about as large as `term` and are off by `error`. */
  private ofCancellation(gap: Expression, error: Expression, term: Expression): Expression {
    const denominator = this.denominatorOf(gap);
    const ifZero = sum(error, product(this.share(SNAPPED), size(term)));
    const isNoTie = denominator && call("not", call("less", product(ifZero, denominator), ONE));
    const atZero = isNoTie ? where(isNoTie, ifZero) : ifZero;
    return call("piecewise", this.unlessWhole(gap, error), gap, atZero);
  }

  private ofProduct(factors: readonly Expression[]): ErrorBound {
    const errors = factors.map(this.of);
    const sizes = factors.map((factor, at) => sum(size(factor), errors[at].absolute));
    return {
      ulps: errors.reduce((total, { ulps }) => total + ulps, (errors.length - 1) * ACCURACY.basic),
      absolute: sum(...errors.map(({ absolute }, at) => product(...sizes.with(at, absolute)))),
    };
  }

  /** An operand's error counts only as far as it reaches past the result. */
  private ofExtreme(node: Application): ErrorBound {
    const errors = node.operands.map(this.of);
    const reaches = node.operands.flatMap((operand, at) =>
      errors[at].absolute === ZERO
        ? []
        : [call("subtract", errors[at].absolute, size(call("subtract", operand, node)))],
    );
    return {
      ulps: largestUlps(errors),
      absolute: reaches.length > 0 ? call("max", ZERO, ...reaches) : ZERO,
    };
  }

  private ofPiecewise(operands: readonly Expression[]): ErrorBound {
    let value = operands[operands.length - 1];
    let { absolute } = this.of(value);
    for (let at = operands.length - 3; at >= 0; at -= 2) {
      const [piece, condition] = [operands[at], operands[at + 1]];
      const [own, doubt] = [this.of(piece).absolute, this.doubtOf(condition)];
      const taken = own === absolute ? own : call("piecewise", own, condition, absolute);
      const jump = doubt === ZERO ? ZERO : where(doubt, size(call("subtract", piece, value)));
      absolute = sum(taken, jump);
      value = call("piecewise", piece, condition, value);
    }
    return { ulps: largestUlps(operands.filter((_, at) => at % 2 === 0).map(this.of)), absolute };
  }

  /** An operand that settles an `and` or an `or` beyond doubt settles it whatever the others are. */
  private doubtOfLogic({ operator, operands }: Application): Expression {
    const doubts = operands.map((operand) => this.doubtOf(operand));
    if (operator !== "and" && operator !== "or") return sum(...doubts);
    const leaveOpen = operands.map((operand, at) =>
      call("or", operator === "and" ? operand : call("not", operand), doubts[at]),
    );
    return where(apply("and", leaveOpen), sum(...doubts));
  }

  private ofRounding(x: Expression): ErrorBound {
    if (this.denominatorOf(x) === ONE) return this.of(x);
    const gap = call("subtract", x, nearestWhole(x));
    const error = this.ofCancellation(gap, this.total(x), x);
    return { ulps: 0, absolute: where(call("less", size(gap), error), sum(ONE, error)) };
  }

  private ofFixedPower(node: Application, exponent: Expression, ulps: number): ErrorBound {
    const [base] = node.operands;
    const own = this.of(base);
    const total = ulps + this.facts.largestOf(exponent) * own.ulps;
    if (own.absolute === ZERO) return { ulps: total, absolute: ZERO };
    const byDerivative = over(product(size(exponent), size(node), own.absolute), size(base));
    const nearZero = call("power", product(literal(2), own.absolute), exponent);
    const isApart = call("greater", size(base), own.absolute);
    return {
      ulps: total,
      absolute: where(own.absolute, call("piecewise", byDerivative, isApart, nearZero)),
    };
  }

  private ofPower(node: Application): ErrorBound {
    const [base, exponent] = node.operands;
    const ofBase = sum(over(this.total(base), size(base)), this.share(ACCURACY.power));
    const ofExponent = product(size(call("log", size(base))), this.ofArgument(exponent, 6));
    const share = sum(product(size(exponent), ofBase), ofExponent);
    const absolute = call("piecewise", product(size(node), share), base, this.of(base).absolute);
    return { ulps: ACCURACY.exp, absolute };
  }

  /** The error of a function's argument, after the function has scaled it or reduced it to a small range. */
  private ofArgument(x: Expression, ownUlps = 2): Expression {
    const { ulps, absolute } = this.of(x);
    return sum(absolute, product(this.share(ulps + ownUlps), size(x)));
  }

  private ofFunction(node: Application): ErrorBound {
    const [x] = node.operands;
    const { ulps, absolute } = this.of(x);
    if (CONTRACTING.has(node.operator)) return { ulps: ACCURACY.other + ulps, absolute };
    const isWave = node.operator === "sin" || node.operator === "cos";
    const error = this.ofArgument(x, 3);
    const derivative = isWave ? ONE : size(derivativeOfFunction(node));
    return {
      ulps: isWave ? ACCURACY.wave : ACCURACY.other,
      absolute: where(error, product(derivative, error)),
    };
  }

  private ofStableCall(node: Expression, { name, operands }: StableCall): ErrorBound {
    const [x, onePlusX] = operands;
    const errors = operands.map(this.of);
    const inherited = sum(...errors.map(({ absolute }) => absolute));
    if (name === "log1p") {
      return {
        ulps: ACCURACY.log + 1.5 * largestUlps(errors),
        absolute: over(inherited, onePlusX),
      };
    }
    if (!(this.facts.signsOf(x) & POSITIVE))
      return { ulps: ACCURACY.expm1 + errors[0].ulps, absolute: inherited };
    return { ulps: ACCURACY.expm1, absolute: product(sum(ONE, size(node)), this.ofArgument(x)) };
  }
}
