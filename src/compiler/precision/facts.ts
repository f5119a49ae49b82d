// What is known of a formula's values before a run, for every parameter set of the job.
import { isConstant } from "../../model/analysis/dependencies.js";
import { type Column, entriesOf } from "../../model/columns.js";
import { type Expression, memoised } from "../../model/expression.js";
import { isDecision, type Operator } from "../../model/operators.js";
import type { Bounds } from "./bounds.js";
import { type LinearForm, linearFormFinder } from "./linear-form.js";

/** What is known of a variable that events assign, or that holds a signal (a function of the time). */
export interface VariableFacts {
  bounds: Bounds;
  /** Every value that it can take, if these can be listed. */
  values?: readonly number[];
  /** Whether it is a whole number on every path. */
  isWhole?: boolean;
  /** If it is a smooth function of the time, its least and greatest values. */
  range?: readonly number[];
  /** The variable that holds a bound on the error that its assignments have built up. */
  errorVariable?: number;
}

/** A call that is to be evaluated in place of a node. `log1p` takes x, and also 1 + x. */
export interface StableCall {
  name: "expm1" | "log1p";
  operands: Expression[];
}

/** The signs that a value may have, as bits. A value that is always 0 has neither. */
export const POSITIVE = 1;
const NEGATIVE = 2;
export const EITHER_SIGN = POSITIVE | NEGATIVE;

function oppositeSigns(signs: number): number {
  return ((signs & POSITIVE) << 1) | (signs >> 1);
}

export function productSigns(left: number, right: number): number {
  return (left & POSITIVE ? right : 0) | (left & NEGATIVE ? oppositeSigns(right) : 0);
}

function signsOfValues(values: Iterable<number>): number {
  let signs = 0;
  for (const value of values) signs |= (value <= 0 ? 0 : POSITIVE) | (value >= 0 ? 0 : NEGATIVE);
  return signs;
}

const either = (signs: number[]): number => signs.reduce((left, right) => left | right, 0);

const signRules: Partial<Record<Operator, (operands: number[]) => number>> = {
  add: either,
  min: either,
  max: (signs) => (signs.every((each) => each & NEGATIVE) ? either(signs) : POSITIVE),
  piecewise: (signs) => either(signs.filter((_, at) => at % 2 === 0)),
  subtract: ([left, right]) => left | oppositeSigns(right),
  negate: ([value]) => oppositeSigns(value),
  multiply: (signs) => signs.reduce(productSigns, POSITIVE),
  divide: ([above, below]) => productSigns(above, below),
  power: ([base]) => base | POSITIVE,
};

const NEVER_NEGATIVE = new Set(["abs", "sqrt", "exp", "cosh", "acos", "acosh", "factorial"]);
const KEEPS_SIGN = new Set("floor ceil trunc remainder tanh atan asin sinh asinh atanh".split(" "));

/** A constant that is added to counts in integer arithmetic must be below this. */
const LARGEST_OFFSET = 2 ** 30;

export class Facts {
  readonly linearFormOf = linearFormFinder();
  /** The nodes that stable-forms.ts has decided to evaluate by expm1 or log1p. */
  readonly stableCalls = new Map<Expression, StableCall>();

  /** `evaluate` gives a constant's value in each parameter set. */
  constructor(
    readonly evaluate: (constant: Expression) => Column,
    readonly variables: readonly VariableFacts[],
  ) {}

  /** Whether a constant passes the test in every parameter set. */
  always(constant: Expression, test: (value: number) => boolean): boolean {
    for (const value of entriesOf(this.evaluate(constant))) if (!test(value)) return false;
    return true;
  }

  /** Every value that a constant or a variable can take, if these can be listed. */
  valuesOf(node: Expression): Iterable<number> | undefined {
    if (isConstant(node)) return entriesOf(this.evaluate(node));
    return node.kind === "variable" ? this.variables[node.index].values : undefined;
  }

  /** The greatest size among those values; Infinity if they cannot be listed. */
  largestOf(node: Expression): number {
    let largest = 0;
    for (const value of this.valuesOf(node) ?? [Infinity])
      largest = Math.max(largest, Math.abs(value));
    return largest;
  }

  /** The linear form of an expression, if integer arithmetic can evaluate it. */
  integerFormOf(node: Expression): LinearForm | undefined {
    const form = this.linearFormOf(node);
    return !form?.offset || this.largestOf(form.offset) < LARGEST_OFFSET ? form : undefined;
  }

  /** Whether the operands of a sum or a difference may cancel. */
  mayCancel(node: Expression): boolean {
    const terms = node.kind === "apply" ? node.operands.filter((term) => this.signsOf(term)) : [];
    return terms.length > 1 && this.signsOf(node) === EITHER_SIGN;
  }

  readonly signsOf = memoised<number>((node, recur) => {
    const range = node.kind === "variable" ? this.variables[node.index].range : undefined;
    const values = this.valuesOf(node) ?? range;
    if (values) return signsOfValues(values);
    if (node.kind !== "apply") return node.kind === "species" ? POSITIVE : EITHER_SIGN;
    const stable = this.stableCalls.get(node);
    if (stable) return recur(stable.operands[0]);
    const { operator } = node;
    if (NEVER_NEGATIVE.has(operator) || isDecision(operator)) return POSITIVE;
    const signs = node.operands.map(recur);
    return KEEPS_SIGN.has(operator) ? signs[0] : (signRules[operator]?.(signs) ?? EITHER_SIGN);
  });
}
