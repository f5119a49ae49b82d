// An event fires when its trigger turns true, and by default a trigger counts as true before time 0.
// So one that holds from the start does not fire there, which is seldom what a dosing rule means.
import { changesOfBothStages } from "../effects.js";
import type { Warning } from "../errors.js";
import {
  type Application,
  containing,
  evaluator,
  type Expression,
  fold,
  type Leaf,
  type Scope,
  type Slot,
} from "../expression.js";
import { type Network, type NetworkEvent, type ParameterSet, startingScope } from "../network.js";
import { isDecision } from "../operators.js";
import { readsTime } from "./dependencies.js";

export const MISSED_EVENT = "event-true-at-start";

/** The ways in which a value may ever move, as bits. */
const [RISES, FALLS, BOTH] = [1, 2, 3];

const flipped = (trend: number): number =>
  trend === RISES || trend === FALLS ? BOTH - trend : trend;

const RISING_OPERATORS = "add min max and or floor ceil trunc sqrt exp log log10".split(" ");

const keyOf = ({ kind, index }: Slot): string => `${kind} ${index}`;

/** How each slot may move, if only the events `live` ever fire. */
function slotTrends({ reactions, variables }: Network, live: NetworkEvent[]): Map<string, number> {
  const trends = new Map<string, number>();
  for (const reaction of reactions) {
    const { traffic } = reaction;
    for (const { species, amount } of changesOfBothStages(reaction)) {
      const key = keyOf({ kind: "species", index: species });
      trends.set(key, (trends.get(key) ?? 0) | (traffic ? BOTH : amount > 0 ? RISES : FALLS));
    }
  }
  variables.forEach(
    ({ rate }, index) => rate && trends.set(keyOf({ kind: "variable", index }), BOTH),
  );
  for (const { target } of live.flatMap(({ assignments }) => assignments))
    trends.set(keyOf(target), BOTH);
  return trends;
}

function trendFinder(slots: Map<string, number>, start: Scope): (node: Expression) => number {
  const evaluate = evaluator(start);
  const ofApplication = ({ operator, operands }: Application, trends: number[]): number => {
    const any = trends.reduce((all, trend) => all | trend, 0);
    if (any === 0 || RISING_OPERATORS.includes(operator)) return any;
    if (operator === "negate" || operator === "not") return flipped(any);
    if (operator === "subtract" || operator.startsWith("greater"))
      return trends[0] | flipped(trends[1]);
    if (operator.startsWith("less")) return flipped(trends[0]) | trends[1];
    const fixed = operands.filter((_, at) => trends[at] === 0).map(evaluate);
    const isScaled = operator === "multiply" || (operator === "divide" && trends[1] === 0);
    if (!isScaled || fixed.length < operands.length - 1) return BOTH;
    return fixed.reduce((product, factor) => product * Math.sign(factor), 1) < 0
      ? flipped(any)
      : any;
  };
  const ofLeaf = (leaf: Leaf): number =>
    leaf.kind === "time" ? RISES : leaf.kind === "number" ? 0 : (slots.get(keyOf(leaf)) ?? 0);
  return fold(ofLeaf, (node, trends) => {
    const trend = ofApplication(node, trends);
    if (!isDecision(node.operator)) return trend;
    // A true condition cannot rise unless it falls first, and a false one cannot fall.
    return trend & (evaluate(node) === 0 ? RISES : FALLS) ? trend : 0;
  });
}

/** The events that may fire at some time. An event is included when in doubt. */
function liveEvents(network: Network, start: Scope, held: NetworkEvent[]): NetworkEvent[] {
  const live = network.events.filter((event) => !held.includes(event));
  for (;;) {
    const trendOf = trendFinder(slotTrends(network, live), start);
    const more = held.filter((event) => !live.includes(event) && trendOf(event.trigger) === BOTH);
    if (more.length === 0) return live;
    live.push(...more);
  }
}

/**
 * Warns of an event that would change something at time 0 and is passed over, if it can never fire
 * or follows a timetable. One that waits for a count to cross a threshold anew is taken as meant.
 */
export function missedEventWarnings(network: Network, parameterSet: ParameterSet): Warning[] {
  const start = startingScope(network, parameterSet);
  const evaluate = evaluator(start);
  const changesSomething = ({ assignments, delay, draws }: NetworkEvent): boolean =>
    assignments.some(({ target, value }) => delay ?? draws ?? evaluate(value) !== evaluate(target));
  const held = network.events.filter(
    ({ initialValue, trigger }) => initialValue && evaluate(trigger) !== 0,
  );
  if (held.length === 0) return [];
  const live = liveEvents(network, start, held);
  const readsAmounts = containing(
    (node) =>
      node.kind === "species" || (node.kind === "variable" && !!network.variables[node.index].rate),
  );
  const isTimetabled = ({ trigger }: NetworkEvent): boolean =>
    readsTime(trigger) && !readsAmounts(trigger);
  const missed = held.filter(
    (event) => changesSomething(event) && (!live.includes(event) || isTimetabled(event)),
  );
  if (missed.length === 0) return [];
  const [first] = missed;
  const others = missed.length > 1 ? ` The same goes for ${missed.length - 1} more.` : "";
  const message =
    `The trigger of event "${first.name}" already holds at time 0, so the event ` +
    `${live.includes(first) ? "does not fire then" : "never fires"}. To fire it at time 0, write ` +
    `t0=false after the trigger (in SBML, initialValue="false").${others}`;
  return [{ code: MISSED_EVENT, message }];
}
