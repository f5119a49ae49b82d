// The condition of `probability`: a job that watches for it, and the separate ways of meeting it.
//
// Biases that are tuned to one way all but shut out the others: the share of `S <= 12` in
// `S <= 12 || S >= 75` would go missing, with no sign of it in the interval. So each way is a route
// with biases of its own.
import type { Job } from "../../backends/contract.js";
import { readsState, readsTime, slotsRead } from "../../model/analysis/dependencies.js";
import { isPositive } from "../../model/analysis/kinetics/rate-laws.js";
import { OptionError } from "../../model/errors.js";
import { apply, call, containing, type Expression, literal, slot } from "../../model/expression.js";
import type { Network, Reaction } from "../../model/network.js";
import { isComparison, isDecision } from "../../model/operators.js";
import { watchingEvent } from "../../model/transforms/counters.js";
import { withNetwork } from "../setup/jobs.js";

/** The job's one observable, which must be a condition. */
export function conditionOf({ network: { observables } }: Job): Expression {
  const [{ name, value }] = observables;
  if (value.kind === "apply" && isDecision(value.operator)) {
    return value;
  }
  throw new OptionError(`--reach takes a condition, such as 'S >= 80', and "${name}" is none.`);
}

/** The reactions, none of which fires while the condition holds. */
function haltedBy(condition: Expression, { reactions }: Network): Reaction[] {
  return reactions.map((reaction) => ({
    ...reaction,
    propensity: apply("piecewise", [literal(0), condition, reaction.propensity]),
  }));
}

/**
 * A job whose observable is 1 from the moment that the condition first holds, if `counts` holds
 * then too. An event sees to that, so it is caught as any trigger is. From then on no reaction fires.
 */
export function watching(job: Job, condition: Expression, counts?: Expression): Job {
  const { network } = job;
  const [{ name }] = network.observables;
  const reached = slot("variable", network.variables.length);
  const isOver = apply("greater", [reached, literal(0.5)]);
  const verdict = counts && apply("piecewise", [reached, isOver, literal(1), counts, literal(2)]);
  const event = watchingEvent(name, condition, [{ target: reached, value: verdict ?? literal(1) }]);
  const watched: Network = {
    ...network,
    variables: [...network.variables, { name }],
    reactions: haltedBy(isOver, network),
    events: [...network.events, event],
    observables: [{ name, value: counts ? apply("equal", [reached, literal(1)]) : reached }],
  };
  return withNetwork(job, watched);
}

/** A job in which nothing fires while its condition holds, for the master equation. */
export function absorbing(job: Job): Job {
  return withNetwork(job, { ...job.network, reactions: haltedBy(conditionOf(job), job.network) });
}

/** Why the condition could hold for a moment that the master equation does not see, to follow "cannot". */
export function obstacleToAbsorbing(job: Job): string | undefined {
  const condition = conditionOf(job);
  if (readsTime(condition)) return "watch a condition that reads the time";
  const setters = job.network.events.filter(({ assignments }) =>
    assignments.some(({ target }) => slotsRead([condition], target.kind).includes(target.index)),
  );
  return setters.length > 1 ? "watch a condition on what several events set" : undefined;
}

export const MOST_ROUTES = 8;

/** The Cartesian product of the lists. It stops growing once it has more than `MOST_ROUTES` members. */
function choices(lists: Expression[][]): Expression[][] {
  return lists.reduce<Expression[][]>(
    (chosen, list) =>
      chosen.flatMap((start) => list.map((next) => [...start, next])).slice(0, MOST_ROUTES + 1),
    [[]],
  );
}

/**
 * Conditions of which one holds whenever `condition` does. If there are too many, it gives
 * `MOST_ROUTES` + 1 of them. Factors are assumed to be positive. A wrong guess costs time but adds
 * no bias, since every arrival counts for exactly one route.
 */
export function routesOf(condition: Expression): Expression[] {
  const mayBeNegative = containing((node) =>
    node.kind === "apply"
      ? node.operator === "subtract" || node.operator === "negate"
      : node.kind === "number" && node.value < 0,
  );
  const forks = containing(
    (node) => node.kind === "apply" && ["abs", "max", "min", "power"].includes(node.operator),
  );

  /** Formulas of which `node` is the largest, or if it is not to rise, the smallest. */
  function branchesOf(node: Expression, rises: boolean): Expression[] {
    if (node.kind !== "apply" || !readsState(node) || !forks(node)) return [node];
    const { operator, operands } = node;
    const [base, exponent] = operands;
    const through = (risesAt: (at: number) => boolean): Expression[] =>
      choices(operands.map((each, at) => branchesOf(each, risesAt(at)))).map((chosen) =>
        apply(operator, chosen),
      );
    const isEvenPower =
      operator === "power" && exponent.kind === "number" && exponent.value % 2 === 0;
    if ((operator === "abs" || isEvenPower) && rises && mayBeNegative(base)) {
      const sign = call("piecewise", literal(1), isPositive(base), literal(-1));
      const signed = call("multiply", node, sign);
      return [signed, call("negate", signed)];
    }
    if (operator === (rises ? "max" : "min"))
      return operands.flatMap((each) => branchesOf(each, rises));
    if (operator === "negate") return through(() => !rises);
    if (operator === "subtract" || operator === "divide")
      return through((at) => rises === (at === 0));
    const isMonotone = ["add", "multiply", "sqrt", "max", "min"].includes(operator);
    return isMonotone ? through(() => rises) : [node];
  }

  function waysOf(node: Expression, holds: boolean): Expression[] {
    const asked = (each: Expression): Expression => (holds ? each : apply("not", [each]));
    if (node.kind !== "apply" || !readsState(node)) return [asked(node)];
    const { operator, operands } = node;
    if (operator === "not") return waysOf(operands[0], !holds);
    if (operator === "xor")
      return holds ? operands.flatMap((each) => waysOf(each, true)) : [asked(node)];
    if (operator === "and" || operator === "or") {
      const ways = operands.map((each) => waysOf(each, holds));
      if (holds === (operator === "or")) return ways.flat();
      return choices(ways).map((chosen) => apply("and", chosen));
    }
    if (!isComparison(operator) || operator === "equal" || operator === "notEqual")
      return [asked(node)];
    const leftRises = holds === operator.startsWith("greater");
    const sides = operands.map((each, at) => branchesOf(each, leftRises === (at === 0)));
    return choices(sides).map((chosen) => asked(apply(operator, chosen)));
  }

  const routes = waysOf(condition, true).filter(readsState);
  return routes.length > 1 ? routes.slice(0, MOST_ROUTES + 1) : [condition];
}
