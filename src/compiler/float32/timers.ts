// A timer is a variable with the rate rule `t' = 1` that events reset at times of the path's own. A
// path holds the tick of the last reset, so it knows exactly when the timer passes a threshold.
import { isConstant, readsTime } from "../../model/analysis/dependencies.js";
import { drawsOfEvent, operandsOfDraws } from "../../model/draws.js";
import { isJumping } from "../../model/analysis/switches/switching.js";
import {
  type Application,
  apply,
  containing,
  type Expression,
  nodesOf,
  slot,
  type Slot,
  substituting,
} from "../../model/expression.js";
import { assignedValue } from "../../model/network.js";
import { isComparison } from "../../model/operators.js";
import type { CompiledModel } from "../compiled-model.js";
import { ZERO } from "../precision/build.js";
import { ruleTest } from "../schedule.js";
import { assignedTo } from "./events.js";

/** A comparison of a timer with a value that stays the same between two steps. */
export interface Threshold {
  /** Among the timers. */
  timer: number;
  value: Expression;
  /** The variable that holds the sign of the timer less the value. */
  sign: number;
}

export interface Timers {
  /** Each timer's variable, and the one that holds its value at the end of the present window. */
  timers: { variable: number; upper: number }[];
  thresholds: Threshold[];
  /** Rewrites a formula to read the signs in place of the comparisons. */
  rewrite(formula: Expression): Expression;
  readsTimer(formula: Expression): boolean;
}

function timerVariables({ network, schedule }: CompiledModel): number[] {
  return network.variables.flatMap(({ rate }, at) => {
    const isClock = rate?.kind === "number" && rate.value === 1 && !schedule.isScheduled[at];
    return isClock && assignedTo(at, network.events).every(isConstant) ? at : [];
  });
}

const readerOf = (variables: number[]): ((node: Expression) => boolean) =>
  containing((node) => node.kind === "variable" && variables.includes(node.index));

/** The formulas that a path evaluates as it runs. */
function pathFormulas({ network: { reactions, events } }: CompiledModel): Expression[] {
  return [
    ...reactions.map(({ propensity }) => propensity),
    ...events.flatMap(({ trigger, assignments }) => [trigger, ...assignments.map(assignedValue)]),
    ...operandsOfDraws(events.flatMap(drawsOfEvent)),
  ];
}

/** Which operand is the timer, if the node compares one with something that does not move with time. */
function sideFinder(model: CompiledModel, variables: number[]): (node: Expression) => number {
  const readsRule = ruleTest(model.network.variables);
  return (node) => {
    if (node.kind !== "apply" || !isComparison(node.operator) || node.operands.length !== 2)
      return -1;
    return node.operands.findIndex((operand, side) => {
      const other = node.operands[1 - side];
      const isTimer = operand.kind === "variable" && variables.includes(operand.index);
      return isTimer && !readsRule(other) && !readsTime(other);
    });
  };
}

/** Its further variables start at `first`. */
export function timersOf(model: CompiledModel, first: number): Timers {
  const variables = timerVariables(model);
  const sideOf = sideFinder(model, variables);
  const comparisons = variables.length > 0 ? nodesOf(pathFormulas(model)) : [];
  const thresholds: Threshold[] = [];
  const rewritten = new Map<Expression, Expression>();
  for (const node of comparisons.filter((each) => sideOf(each) >= 0) as Application[]) {
    const [side, sign] = [sideOf(node), first + variables.length + thresholds.length];
    const timer = variables.indexOf((node.operands[side] as Slot).index);
    thresholds.push({ timer, value: node.operands[1 - side], sign });
    const operands = [0, 1].map((at) => (at === side ? slot("variable", sign) : ZERO));
    rewritten.set(node, apply(node.operator, operands));
  }
  return {
    timers: variables.map((variable, at) => ({ variable, upper: first + at })),
    thresholds,
    rewrite: thresholds.length > 0 ? substituting((node) => rewritten.get(node)) : (node) => node,
    readsTimer: variables.length > 0 ? readerOf(variables) : () => false,
  };
}

/** In words, a rate rule that is neither the same on every path nor a timer; or a use of a timer that cannot be timed. */
export function obstacleInRules(model: CompiledModel): string | undefined {
  const { variables, events, observables } = model.network;
  const timers = timerVariables(model);
  const random = variables.find(
    ({ rate }, at) => rate && !model.schedule.isScheduled[at] && !timers.includes(at),
  );
  if (random) return `the rate rule for "${random.name}", which depends on the path`;
  if (timers.length === 0) return undefined;
  const { rewrite } = timersOf(model, variables.length);
  const watched = [...pathFormulas(model).map(rewrite), ...observables.map(({ value }) => value)];
  const untimed = [
    ...nodesOf(watched).filter(isJumping),
    ...events.map(({ trigger }) => rewrite(trigger)),
  ];
  const misused = timers.find((timer) => untimed.some(readerOf([timer])));
  if (misused === undefined) return undefined;
  return (
    `this switch on the clock "${variables[misused].name}": only rates and events can compare ` +
    "a clock, taken alone, with a value that does not move with time"
  );
}
