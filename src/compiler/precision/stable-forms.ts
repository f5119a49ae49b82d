// Rewrites formulas that would lose their digits in f32 as equal ones that keep them (Higham,
// Accuracy and Stability of Numerical Algorithms, chapter 1):
//
//   1 - X/K                  -(1/K) (X - K), whose difference is taken in integers
//   a X - b X                (a - b) X, whose difference the host takes in f64
//   a X - b Y                a (X - Y) + (a - b) Y, if a is b in some parameter sets only
//   1 - A/(B + A)            B/(B + A)
//   1 - exp(x), 1 - (1+x)^n  by expm1
//   log(1 + x), (1 + x)^n    by log1p
//   1 + tanh(x)              2/(1 + exp(-2 x))
//   b - sqrt(b^2 - c)        c/(b + sqrt(b^2 - c)), as in the laws of tight binding
import { isConstant } from "../../model/analysis/dependencies.js";
import {
  type Application,
  apply,
  call,
  type Expression,
  literal,
  memoised,
} from "../../model/expression.js";
import { isComparison } from "../../model/operators.js";
import { type Factor, quotient } from "./gather.js";
import { HALF, nearestWhole, ONE, over, product, size, sum, ZERO } from "./build.js";
import type { Facts } from "./facts.js";
import { F64_ROUNDING, formulaOf, type ProductTerm, Terms } from "./terms.js";

/** A power up to this loses few digits by the rounding of its base. */
const SMALL_EXPONENT = 8;

/** Heavier weights in a sum of counts would lower the limit on counts too far. */
const HEAVIEST_WEIGHT = 4;

/** A formula as exp(exponent), which holds wherever the bases are positive. */
interface Exponential {
  exponent: Expression;
  bases: Expression[];
}

export class StableForms {
  private readonly finished = new Set<Expression>();
  private readonly terms: Terms;

  constructor(private readonly facts: Facts) {
    this.terms = new Terms(facts);
  }

  /** The formula to evaluate. Any part for which no better form is known stays as it is. */
  readonly of = memoised<Expression>((node, recur): Expression => {
    if (node.kind !== "apply" || this.finished.has(node) || isConstant(node)) return node;
    const better = this.rewritten(node);
    if (better) return recur(better);
    return this.keep(this.withStableOperands(node));
  });

  /** Marks a formula as one that is not to be rewritten. */
  keep(node: Expression): Expression {
    this.finished.add(node);
    return node;
  }

  private withStableOperands(node: Application): Expression {
    const operands = node.operands.map(this.of);
    return operands.every((each, at) => each === node.operands[at])
      ? node
      : apply(node.operator, operands);
  }

  private rewritten(node: Application): Expression | undefined {
    const [x, y] = node.operands;
    if (isComparison(node.operator)) {
      const gap = y === ZERO ? undefined : this.rewrittenSum(call("subtract", x, y));
      return gap && call(node.operator, gap, ZERO);
    }
    switch (node.operator) {
      case "add":
      case "subtract":
        return this.rewrittenSum(node);
      case "log":
        return this.logOnePlus(x);
      case "log10":
        return product(literal(Math.LOG10E), call("log", x));
      case "power":
        return this.rewrittenPower(node);
      case "remainder":
        return call("subtract", x, product(y, call("trunc", over(x, y))));
      default:
        return undefined;
    }
  }

  private rewrittenSum(node: Expression): Expression | undefined {
    if (this.facts.integerFormOf(node) || !this.facts.mayCancel(node)) return undefined;
    return this.withoutCancellation(node) ?? this.withSharedCoefficient(this.terms.of(node));
  }

  /** Where the coefficients are opposite, this form is as exact as if they always were. */
  private withSharedCoefficient(terms: readonly ProductTerm[]): Expression | undefined {
    if (terms.length !== 2 || terms.some(({ factors }) => factors.length === 0)) return undefined;
    const [a, b] = terms.map(({ coefficient }) => coefficient);
    const [x, y] = terms.map(({ factors }) => quotient(factors));
    const gap = sum(a, b);
    const isMixed = [true, false].every(
      (is) => !this.facts.always(gap, (value) => (value === 0) === is),
    );
    if (!isMixed || !this.facts.always(gap, Number.isFinite)) return undefined;
    return this.keep(sum(product(a, this.of(call("subtract", x, y))), product(gap, this.of(y))));
  }

  /** An equal formula that does not subtract rounded values, if one is known. */
  private withoutCancellation(node: Expression): Expression | undefined {
    const terms = this.terms.of(node);
    if (!terms.every(({ coefficient }) => this.facts.always(coefficient, Number.isFinite)))
      return undefined;
    if (!this.terms.mayCancel(terms)) return this.sumOf(terms);
    const { common, rest } = this.terms.commonFactors(terms);
    if (common.length > 0) {
      const inner = this.withoutCancellation(sum(...rest.map(formulaOf)));
      return inner && product(quotient(common), inner);
    }
    const root = this.asQuadraticRoot(terms);
    if (root) return root;
    const constant = terms.find(({ factors }) => factors.length === 0)?.coefficient;
    const others = terms.filter(({ factors }) => factors.length > 0);
    const linear = this.asMultipleOfCounts(constant ?? ZERO, others);
    if (linear || !constant || others.length > 1) return linear;
    return (
      this.overCommonDenominator(constant, others[0]) ??
      this.withUnaryFunction(constant, others[0]) ??
      this.byExpMinusOne(constant, others[0])
    );
  }

  private sumOf(terms: readonly ProductTerm[]): Expression {
    return this.keep(sum(...terms.map((term) => this.of(formulaOf(term)))));
  }

  /** c (whole multiples of counts + a constant). */
  private asMultipleOfCounts(
    constant: Expression,
    terms: readonly ProductTerm[],
  ): Expression | undefined {
    const isCount = ({ factors }: ProductTerm): boolean =>
      factors.length === 1 && !factors[0].divides && factors[0].node.kind === "species";
    if (!terms.every(isCount)) return undefined;
    const { facts } = this;
    const scale = terms
      .map(({ coefficient }) => coefficient)
      .reduce((least, each) => (facts.largestOf(each) < facts.largestOf(least) ? each : least));
    const counts: Expression[] = [];
    for (const { coefficient, factors } of terms) {
      const [ratio] = facts.valuesOf(over(coefficient, scale)) ?? [];
      const weight = Math.round(ratio);
      const fits = this.terms.areOpposite(coefficient, product(literal(-weight), scale));
      if (!fits || !(Math.abs(weight) <= HEAVIEST_WEIGHT)) return undefined;
      counts.push(product(literal(weight), factors[0].node));
    }
    const form = sum(...counts, constant === ZERO ? ZERO : snapped(over(constant, scale)));
    return facts.integerFormOf(form) && product(scale, form);
  }

  /** d (sqrt(b^2 + c) - b) as d c/(sqrt(b^2 + c) + b), where b is positive. */
  private asQuadraticRoot(terms: readonly ProductTerm[]): Expression | undefined {
    const root = terms.find((term) => this.baseOf(term, 0.5));
    const radicand = root && this.baseOf(root, 0.5);
    if (!radicand) return undefined;
    const inner = this.terms.of(radicand);
    const others = terms.filter((term) => term !== root).map(formulaOf);
    for (const square of inner) {
      const base = this.baseOf(square, 2);
      if (!base || !this.isModerate(square.coefficient)) continue;
      const b = [ONE, literal(-1)]
        .map((sign) => product(sign, call("sqrt", square.coefficient), base))
        .find(
          (each) => this.terms.of(sum(...others, product(root.coefficient, each))).length === 0,
        );
      if (!b) continue;
      const c = sum(...inner.filter((term) => term !== square).map(formulaOf));
      const stable = over(
        product(root.coefficient, c),
        this.keep(sum(this.of(call("sqrt", radicand)), this.of(b))),
      );
      return this.guarded(stable, [b], this.sumOf(terms));
    }
    return undefined;
  }

  /** x, if the term is a constant times x to this power. */
  private baseOf({ factors }: ProductTerm, power: number): Expression | undefined {
    if (factors.length === 0 || factors.some(({ divides }) => divides)) return undefined;
    const [first, second] = factors.map(({ node }) => node);
    if (factors.length === 2 && power === 2)
      return this.terms.of(call("subtract", first, second)).length === 0 ? first : undefined;
    const { base, exponent } = baseAndExponent(first);
    if (factors.length > 1 || !isConstant(exponent)) return undefined;
    return this.facts.always(exponent, (value) => value === power) ? base : undefined;
  }

  /** c + A/B as (c B + A)/B. */
  private overCommonDenominator(constant: Expression, term: ProductTerm): Expression | undefined {
    const below = term.factors.filter(({ divides }) => divides).map(({ node }) => node);
    if (below.length === 0) return undefined;
    const above = formulaOf({ ...term, factors: term.factors.filter(({ divides }) => !divides) });
    const numerator = this.withoutCancellation(sum(product(constant, ...below), above));
    return numerator && over(numerator, product(...below));
  }

  /** c ± c tanh(x), and c + d log(x). */
  private withUnaryFunction(
    constant: Expression,
    { coefficient, factors: [{ node, divides }, ...others] }: ProductTerm,
  ): Expression | undefined {
    if (node.kind !== "apply" || divides || others.length > 0) return undefined;
    const [x] = node.operands;
    if (node.operator === "log" || node.operator === "log10") {
      const derivative = product(coefficient, node.operator === "log" ? ONE : literal(Math.LOG10E));
      const scale = call("exp", over(constant, derivative));
      const log = this.isModerate(scale) && this.logOnePlus(product(scale, x));
      return log ? product(derivative, log) : undefined;
    }
    const sign = [1, -1].find((each) =>
      this.terms.areOpposite(constant, product(literal(-each), coefficient)),
    );
    if (node.operator !== "tanh" || !sign) return undefined;
    return over(
      product(literal(2), constant),
      sum(ONE, call("exp", product(literal(-2 * sign), x))),
    );
  }

  /** c - d exp(x) as -c expm1(x + log(d/c)), and likewise for powers. */
  private byExpMinusOne(constant: Expression, term: ProductTerm): Expression | undefined {
    const areOpposite = this.terms.areOpposite(constant, term.coefficient);
    const ratio = areOpposite ? ONE : call("negate", over(term.coefficient, constant));
    const exponential = this.isModerate(ratio) && this.asExponential(ratio, term.factors);
    if (!exponential) return undefined;
    const x = this.of(exponential.exponent);
    const stable = this.keep(call("subtract", call("exp", x), ONE));
    this.facts.stableCalls.set(stable, { name: "expm1", operands: [x] });
    const asWritten = this.sumOf([{ coefficient: constant, factors: [] }, term]);
    return this.guarded(product(call("negate", constant), stable), exponential.bases, asWritten);
  }

  private asExponential(scale: Expression, factors: readonly Factor[]): Exponential | undefined {
    const [exponents, bases]: Expression[][] = [[], []];
    let shift = scale === ONE ? ZERO : call("log", scale);
    for (const { node, divides } of factors) {
      const sign = divides ? literal(-1) : ONE;
      if (node.kind === "apply" && node.operator === "exp") {
        exponents.push(product(sign, node.operands[0]));
        continue;
      }
      const power = baseAndExponent(node);
      const exponent = product(sign, power.exponent);
      let { base } = power;
      if (isConstant(base)) {
        if (!this.isModerate(base)) return undefined;
        exponents.push(product(exponent, call("log", base)));
        continue;
      }
      // Elsewhere the logarithms would cancel in place of the terms.
      const isLonePower = factors.length === 1 && base !== node;
      if (isLonePower && shift !== ZERO && isConstant(exponent)) {
        const root = call("power", scale, over(ONE, exponent));
        if (!this.isModerate(root)) return undefined;
        [base, shift] = [product(root, base), ZERO];
      }
      const log = shift === ZERO && (isLonePower || this.isNearOne(base)) && this.logOnePlus(base);
      if (!log) return undefined;
      exponents.push(product(exponent, log));
      bases.push(base);
    }
    return { exponent: sum(...exponents, shift), bases };
  }

  private rewrittenPower(node: Application): Expression | undefined {
    const { facts } = this;
    const [base, exponent] = node.operands;
    if (isConstant(base)) {
      const isNearOne = !facts.always(base, (value) => value <= 0.5 || value >= 2);
      if (!isNearOne || !this.isModerate(base)) return undefined;
      return call("exp", product(exponent, call("log", base)));
    }
    const isSmall = facts.largestOf(exponent) <= SMALL_EXPONENT;
    const log = !isSmall && this.isNearOne(base) && this.logOnePlus(base);
    if (!log) return undefined;
    const asWritten = this.keep(this.withStableOperands(node));
    return this.guarded(call("exp", product(exponent, log)), [base], asWritten);
  }

  /** log(value), if value - 1 can be had without cancellation. */
  private logOnePlus(value: Expression): Expression | undefined {
    const lessOne = call("subtract", value, ONE);
    const x =
      this.withoutCancellation(lessOne) ??
      (this.isNearOne(value) ? this.sumOf(this.terms.of(lessOne)) : undefined);
    if (!x) return undefined;
    const operands = [this.of(x), this.of(value)];
    const stable = this.keep(call("log", operands[1]));
    this.facts.stableCalls.set(stable, { name: "log1p", operands });
    return stable;
  }

  /** Whether the value is a sum whose constant term is 1. */
  private isNearOne(value: Expression): boolean {
    const constant = this.terms.of(value).find(({ factors }) => factors.length === 0);
    return !!constant && this.terms.areOpposite(constant.coefficient, literal(-1));
  }

  /** Whether a constant is positive, and far from the ends of f64's range. */
  private isModerate(constant: Expression): boolean {
    return this.facts.always(constant, (value) => value > 1e-100 && value < 1e100);
  }

  private guarded(stable: Expression, bases: Expression[], otherwise: Expression): Expression {
    if (bases.length === 0) return stable;
    const arePositive = [...new Set(bases)].map((base) => call("greater", base, ZERO));
    return call("piecewise", stable, apply("and", arePositive), otherwise);
  }
}

function baseAndExponent(node: Expression): { base: Expression; exponent: Expression } {
  const [base, exponent = HALF] = node.kind === "apply" ? node.operands : [];
  const isPower = node.kind === "apply" && (node.operator === "power" || node.operator === "sqrt");
  return isPower ? { base, exponent } : { base: node, exponent: ONE };
}

/** A threshold that only rounding keeps from a whole number is that number: 0.1 × 30 is 3. */
function snapped(constant: Expression): Expression {
  const nearest = nearestWhole(constant);
  const gap = size(call("subtract", constant, nearest));
  const isWhole = call("lessOrEqual", gap, product(literal(F64_ROUNDING), size(constant)));
  return call("piecewise", nearest, isWhole, constant);
}
