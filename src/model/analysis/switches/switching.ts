// A switch is a comparison or a rounding of something that moves with time. Holding each switch
// in a variable of its own leaves formulas that are continuous from one switching time to the next.
import { cached } from "../../cache.js";
import { readsState, readsTime } from "../dependencies.js";
import {
  type Application,
  apply,
  evaluator,
  type Expression,
  memoised,
  type Scope,
  slot,
  substituting,
} from "../../expression.js";
import { numbering } from "../numbering.js";
import { isComparison } from "../../operators.js";
import { Switchboard, type SwitchScope } from "./switchboard.js";
import { TableHolder } from "./tables.js";

export { Switchboard, type SwitchScope };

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
  /**
   * Inner ones first; an outer one reads their variables. It grows as `hold` is called. One that
   * does not read the time is a part of a long table: see tables.ts.
   */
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
  const numberOf = numbering();
  const kept = new Map<number, Expression>();
  const keep = (node: Application): Expression =>
    cached(kept, numberOf(node), () => slot("variable", firstVariable + switches.push(node) - 1));
  const held = (node: Application): Expression =>
    readsTime(node) && !flows(node) ? keep(node) : node;
  const tables = new TableHolder(firstVariable, keep);

  const rewrite = memoised<Expression>((original, recur) => {
    if (original.kind !== "apply" || !readsTime(original)) return original;
    const table = tables.rewrite(original, recur);
    if (table) return table;
    const node = apply(original.operator, original.operands.map(recur));
    if (node.operator !== "remainder") return isStepwise(node) ? held(node) : node;
    if (!readsTime(node)) return node;
    const [dividend, divisor] = node.operands;
    const quotient = held(apply("trunc", [apply("divide", node.operands)]));
    return apply("subtract", [dividend, apply("multiply", [divisor, quotient])]);
  });
  return { switches, hold: rewrite };
}

/** Puts the parts of long tables back, so that a derivative by a parameter sees what they read. */
export function withTablesWrittenOut(
  switches: readonly Application[],
  firstVariable: number,
): (expression: Expression) => Expression {
  const write: (expression: Expression) => Expression = substituting((node) => {
    if (!readsState(node)) return node;
    const held = node.kind === "variable" ? switches[node.index - firstVariable] : undefined;
    return held && !readsTime(held) ? write(held) : undefined;
  });
  return write;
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
