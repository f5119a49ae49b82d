// A switch is a comparison or a rounding of something that moves with time. Holding each switch
// in a variable of its own leaves formulas that are continuous from one switching time to the next.
import { readingTime } from "./dependencies.js";
import {
  type Application,
  apply,
  evaluator,
  type Expression,
  memoised,
  type Scope,
  slot,
} from "../expression.js";
import { isComparison } from "../operators.js";
import { type Phase, SwitchTimer } from "./switching-timer.js";

export { isSameMoment, SAME_MOMENT } from "./switching-timer.js";

/** Whether a node jumps as its operands move. A remainder does so through its whole quotient. */
export function isStepwise(node: Expression): node is Application {
  if (node.kind !== "apply") return false;
  return isComparison(node.operator) || ["floor", "ceil", "trunc"].includes(node.operator);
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
  const readsTime = readingTime();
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

function setUp(
  expressions: readonly Expression[],
  outer: Scope,
): { held: Expression[]; board: Switchboard; scope: SwitchScope } {
  const { switches, hold } = switchHolder(outer.variable.length);
  const held = expressions.map((expression) => hold(expression));
  const variable = new Float64Array(outer.variable.length + switches.length);
  variable.set(outer.variable);
  return {
    held,
    board: new Switchboard(switches, outer.variable.length),
    scope: { ...outer, variable },
  };
}

/** The values of `expressions` at the scope's time and just after it, safe from rounding. */
export function valuesAround(
  expressions: readonly Expression[],
  moment: Scope,
): Record<Phase, number[]> {
  const { held, board, scope } = setUp(expressions, moment);
  const values = (phase: Phase): number[] => {
    board.set(scope, phase);
    const evaluate = evaluator(scope);
    return held.map((expression) => evaluate(expression));
  };
  return { at: values("at"), after: values("after") };
}
