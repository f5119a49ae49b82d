// Which formulas a 32-bit backend must watch as it runs, and the formulas that bound their errors.
import type { Column } from "../../model/columns.js";
import { call, containing, type Expression, literal } from "../../model/expression.js";
import type { Assignment } from "../../model/network.js";
import { product, size, where, ZERO } from "./build.js";
import { ERROR_SCALE, ErrorBounds } from "./error-bounds.js";
import { Facts, type VariableFacts } from "./facts.js";
import { StableForms } from "./stable-forms.js";

/**
 * Errors that only add up, as in a product or a Hill law, are not watched until their worst case
 * passes this many ULP. In practice they come to a few ULP, which is the precision of 32 bits.
 */
const UNWATCHED_ULPS = 256;

/** An error variable is 0, or lies between these, as every variable must. */
const [LEAST_HELD, MOST_HELD] = [2 ** -38, 2 ** 38].map(literal);
const SCALE = literal(ERROR_SCALE);

/** A formula, and a bound on the part of its error that can grow large. */
export interface Watched {
  value: Expression;
  error: Expression;
}

export class Precision {
  readonly facts: Facts;
  readonly stable: StableForms;
  private readonly bounds: Record<"whole" | "real", ErrorBounds>;

  constructor(evaluate: (constant: Expression) => Column, variables: readonly VariableFacts[]) {
    this.facts = new Facts(evaluate, variables);
    this.stable = new StableForms(this.facts);
    this.bounds = { whole: new ErrorBounds(this.facts), real: new ErrorBounds(this.facts, true) };
  }

  /** The error is ZERO if the formula is accurate at every state. */
  errorOf(formula: Expression, hasRealCounts = false, forgiven = UNWATCHED_ULPS): Expression {
    const bounds = this.bounds[hasRealCounts ? "real" : "whole"];
    return this.stable.keep(bounds.total(this.stable.of(formula), forgiven));
  }

  /** The whole error, ordinary rounding included. */
  fullErrorOf(formula: Expression): Expression {
    return this.stable.keep(this.unlessWhole(formula, this.errorOf(formula, false, 0)));
  }

  /** The formulas that may lose digits, each with the bound on its error. */
  watched(formulas: readonly Expression[], hasRealCounts: boolean): Watched[] {
    return formulas
      .map((value) => ({ value, error: this.errorOf(value, hasRealCounts) }))
      .filter(({ error }) => error !== ZERO);
  }

  /** Positive where f32 may be wrong about a condition; nothing if it never is. */
  doubtOf(condition: Expression): Expression | undefined {
    const doubt = this.bounds.whole.doubtOf(this.stable.of(condition));
    return doubt === ZERO ? undefined : this.stable.keep(doubt);
  }

  /** What an error variable is to hold, once its variable has been given this value. */
  heldErrorOf(value: Expression, hasRealCounts: boolean): Expression {
    const error = this.errorOf(value, hasRealCounts, 0);
    const scaled = product(SCALE, this.unlessWhole(value, error));
    const held = where(scaled, call("max", scaled, LEAST_HELD));
    return this.stable.keep(call("piecewise", held, call("less", scaled, MOST_HELD), MOST_HELD));
  }

  /** The change that an assignment makes to its own target, of which rounding may lose much. */
  incrementOf({ target, value }: Assignment): Watched[] {
    const isTarget = (node: Expression): boolean =>
      node.kind === target.kind && node.index === target.index;
    if (!containing(isTarget)(value)) return [];
    const stable = this.stable.of(value);
    const { whole } = this.bounds;
    const rounding = product(whole.share(whole.of(stable).ulps), size(stable));
    const increment = this.stable.of(call("subtract", value, target));
    const error = where(increment, this.unlessWhole(value, rounding));
    return [{ value: increment, error: this.stable.keep(error) }];
  }

  private unlessWhole(value: Expression, error: Expression): Expression {
    return this.bounds.whole.unlessWhole(this.stable.of(value), error);
  }
}
