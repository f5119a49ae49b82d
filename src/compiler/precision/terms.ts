// A sum as a list of terms, with like terms collected. The host adds their coefficients in f64.
import { isConstant } from "../../model/analysis/dependencies.js";
import { numbering } from "../../model/analysis/numbering.js";
import { call, type Expression, literal, memoised } from "../../model/expression.js";
import { type Factor, factoriser, quotient } from "./gather.js";
import { ONE, product, size, sum } from "./build.js";
import { EITHER_SIGN, type Facts, productSigns } from "./facts.js";

/** A constant times factors that depend on the path. The constant term has no factors. */
export interface ProductTerm {
  coefficient: Expression;
  factors: Factor[];
}

/** Constants that differ by less than this share were set apart by rounding in f64. */
export const F64_ROUNDING = 2 ** -49;

const MINUS_ONE = literal(-1);

export function formulaOf({ coefficient, factors }: ProductTerm): Expression {
  return factors.length > 0 ? product(coefficient, quotient(factors)) : coefficient;
}

function scaledBy(factor: Expression, terms: readonly ProductTerm[]): ProductTerm[] {
  return terms.map((term) => ({ ...term, coefficient: product(factor, term.coefficient) }));
}

function isSum(node: Expression): boolean {
  return node.kind === "apply" && (node.operator === "add" || node.operator === "subtract");
}

export class Terms {
  private readonly factorsOf = factoriser();
  private readonly numberOf = numbering();

  constructor(private readonly facts: Facts) {}

  /** Constants are multiplied into a sum. Other products stay whole. */
  readonly of = memoised<ProductTerm[]>((node, recur) => {
    if (node.kind === "apply" && isSum(node) && !isConstant(node)) {
      const parts = node.operands.map(recur);
      if (node.operator === "subtract") parts[1] = scaledBy(MINUS_ONE, parts[1]);
      return this.collected(parts.flat());
    }
    const all = this.factorsOf(node);
    const factors = all.filter((factor) => !isConstant(factor.node));
    const constants = all.filter((factor) => isConstant(factor.node));
    const coefficient = constants.length > 0 ? quotient(constants) : ONE;
    const isScaledSum = factors.length === 1 && !factors[0].divides && isSum(factors[0].node);
    return isScaledSum ? scaledBy(coefficient, recur(factors[0].node)) : [{ coefficient, factors }];
  });

  /** Whether the terms may differ in sign. */
  mayCancel(terms: readonly ProductTerm[]): boolean {
    const { signsOf } = this.facts;
    const signs = terms.map(({ coefficient, factors }) =>
      factors.map(({ node }) => signsOf(node)).reduce(productSigns, signsOf(coefficient)),
    );
    return terms.length > 1 && signs.reduce((left, right) => left | right) === EITHER_SIGN;
  }

  /** Whether two constants add up to 0 in every parameter set. */
  areOpposite(left: Expression, right: Expression): boolean {
    const slack = product(literal(F64_ROUNDING), size(left));
    const excess = call("subtract", size(sum(left, right)), slack);
    return this.facts.always(excess, (value) => value <= 0);
  }

  /** The factors that all the terms have, and the terms without them. */
  commonFactors(terms: readonly ProductTerm[]): { common: Factor[]; rest: ProductTerm[] } {
    const rest = terms.map((term) => ({ ...term, factors: [...term.factors] }));
    const common = terms[0].factors.filter((factor) => {
      const key = this.keyOf(factor);
      const places = rest.map(({ factors }) => factors.findIndex((own) => this.keyOf(own) === key));
      if (places.includes(-1)) return false;
      rest.forEach(({ factors }, at) => factors.splice(places[at], 1));
      return true;
    });
    return { common, rest };
  }

  private collected(terms: readonly ProductTerm[]): ProductTerm[] {
    const byFactors = new Map<string, ProductTerm>();
    for (const { coefficient, factors } of terms) {
      const keys = factors.map((factor) => this.keyOf(factor));
      const key = keys.sort().join();
      const known = byFactors.get(key)?.coefficient;
      if (known && this.areOpposite(known, coefficient)) byFactors.delete(key);
      else
        byFactors.set(key, { coefficient: known ? sum(known, coefficient) : coefficient, factors });
    }
    return [...byFactors.values()];
  }

  private keyOf({ node, divides }: Factor): string {
    return `${divides ? "/" : "*"}${this.numberOf(node)}`;
  }
}
