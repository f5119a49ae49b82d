// A switch is a comparison or a rounding of something that moves with time. Holding each switch
// in a variable of its own leaves formulas that are continuous from one switching time to the next.
import { readsTime } from "../dependencies.js";
import {
  type Application,
  apply,
  evaluator,
  type Expression,
  memoised,
  type Scope,
  slot,
} from "../../expression.js";
import { isComparison } from "../../operators.js";
import { type Phase, SwitchTimer } from "./switching-timer.js";

/** Whether a node jumps as its operands move. A remainder does so through its whole quotient. */
export function isStepwise(node: Expression): node is Application {
  if (node.kind !== "apply") return false;
  return isComparison(node.operator) || ["floor", "ceil", "trunc"].includes(node.operator);
}

/** The same, or a remainder. */
export function isJumping(node: Expression): boolean {
  return (node.kind === "apply" && node.operator === "remainder") || isStepwise(node);
}

export interface SwitchHolder {
  /** Inner ones first; an outer one reads their variables. It grows as `hold` is called. */
  switches: Application[];
  /** The expression with switch i replaced by the variable `firstVariable + i`. */
  hold: (expression: Expression) => Expression;
}

/** Nodes for which `flows` holds cannot be timed in advance, and stay in place. */
export function switchHolder(
  firstVariable: number,
  flows: (node: Expression) => boolean = () => false,
): SwitchHolder {
  const switches: Application[] = [];
  const held = (node: Application): Expression =>
    readsTime(node) && !flows(node)
      ? slot("variable", firstVariable + switches.push(node) - 1)
      : node;

  const rewrite = memoised<Expression>((original, recur) => {
    if (original.kind !== "apply" || !readsTime(original)) return original;
    const node = apply(original.operator, original.operands.map(recur));
    if (node.operator !== "remainder") return isStepwise(node) ? held(node) : node;
    if (!readsTime(node)) return node;
    const [dividend, divisor] = node.operands;
    const quotient = held(apply("trunc", [apply("divide", node.operands)]));
    return apply("subtract", [dividend, apply("multiply", [divisor, quotient])]);
  });
  return { switches, hold: rewrite };
}

/** A scope whose last variables hold switches. */
export type SwitchScope = Scope & { variable: Float64Array };

/** Keeps the variables of some switches up to date. */
export class Switchboard {
  private readonly timers: SwitchTimer[];

  constructor(
    switches: readonly Application[],
    private readonly firstVariable: number,
  ) {
    this.timers = switches.map((node) => new SwitchTimer(node));
  }

  /** Writes each switch's value at, or just after, the scope's time. */
  set(scope: SwitchScope, phase: Phase): void {
    for (let at = 0; at < this.timers.length; at++) {
      scope.variable[this.firstVariable + at] = this.timers[at].read(scope, phase);
    }
  }

  /** The next switching time, or Infinity if there is none by `limit`. Follows a set of "after". */
  next(scope: SwitchScope, limit: number): number {
    let first = Infinity;
    for (const timer of this.timers) {
      first = Math.min(first, timer.next(scope, Math.min(first, limit)));
    }
    return first;
  }
}

/** A copy of a scope, with room for the switches after its variables, and their switchboard. */
export function withSwitches(
  outer: Scope,
  switches: readonly Application[],
): { scope: SwitchScope; board: Switchboard } {
  const variable = new Float64Array(outer.variable.length + switches.length);
  variable.set(outer.variable);
  return { scope: { ...outer, variable }, board: new Switchboard(switches, outer.variable.length) };
}

/** The values of `expressions` just after the scope's time, safe from the rounding of that time. */
export function valuesJustAfter(expressions: readonly Expression[], moment: Scope): number[] {
  const { switches, hold } = switchHolder(moment.variable.length);
  const held = expressions.map(hold);
  const { scope, board } = withSwitches(moment, switches);
  board.set(scope, "after");
  return held.map(evaluator(scope));
}
