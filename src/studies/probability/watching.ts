// Changes a job so that it records whether a condition has held yet.
import type { Job } from "../../backends/contract.js";
import { OptionError } from "../../model/errors.js";
import { apply, literal, slot, type Expression } from "../../model/expression.js";
import type { Network } from "../../model/network.js";
import { isComparison, isLogical } from "../../model/operators.js";
import { withNetwork } from "../setup/jobs.js";

/** The job's one observable, which must be a condition. */
export function conditionOf({ network: { observables } }: Job): Expression {
  const [{ name, value }] = observables;
  if (value.kind === "apply" && (isComparison(value.operator) || isLogical(value.operator))) {
    return value;
  }
  throw new OptionError(`--reach takes a condition, such as 'S >= 80', and "${name}" is none.`);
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
  const event = {
    name,
    trigger: condition,
    onlyWatches: true,
    initialValue: false,
    persistent: true,
    useValuesFromTriggerTime: true,
    assignments: [{ target: reached, value: verdict ?? literal(1) }],
  };
  const watched: Network = {
    ...network,
    variables: [...network.variables, { name }],
    reactions: network.reactions.map((reaction) => ({
      ...reaction,
      propensity: apply("piecewise", [literal(0), isOver, reaction.propensity]),
    })),
    events: [...network.events, event],
    observables: [{ name, value: counts ? apply("equal", [reached, literal(1)]) : reached }],
  };
  return withNetwork(job, watched);
}
