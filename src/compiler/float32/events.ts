// The plan of events for a 32-bit path. The host assigns the scheduled variables, and the path
// assigns the rest. A variable that the path computes carries a bound on its error in a second variable.
import { isConstant } from "../../model/analysis/dependencies.js";
import { movedEventDraws } from "../../model/draws.js";
import { type Expression, slot } from "../../model/expression.js";
import { assignedValue, type Network, type NetworkEvent } from "../../model/network.js";
import type { CompiledModel } from "../compiled-model.js";
import type { Schedule } from "../schedule.js";
import type { SignalTable } from "./signals.js";

/** An event with its formulas rewritten for 32 bits, and without what the host assigns. */
export type PlannedEvent = NetworkEvent & { isTimed: boolean };

/** The formulas that events assign to a variable. */
export function assignedTo(variable: number, events: readonly NetworkEvent[]): Expression[] {
  return events
    .flatMap(({ assignments }) => assignments)
    .filter(({ target }) => target.kind === "variable" && target.index === variable)
    .map(assignedValue);
}

/** By computed variable, the one that holds its error. These follow the network's own variables. */
export function errorVariablesOf(
  { variables, events }: Network,
  { isScheduled }: Schedule,
): Map<number, number> {
  const rounded = events.flatMap(({ rounding, assignments }) =>
    (rounding?.members ?? []).map(({ assignment }) => assignments[assignment].target),
  );
  const isComputed = (variable: number): boolean =>
    rounded.some(({ kind, index }) => kind === "variable" && index === variable) ||
    assignedTo(variable, events).some((value) => !isConstant(value));
  const computed = [...variables.keys()].filter((at) => !isScheduled[at] && isComputed(at));
  return new Map(computed.map((variable, at) => [variable, variables.length + at]));
}

/** `withSigns` takes out the comparisons of timers. */
export function plannedEvents(
  { network, schedule }: CompiledModel,
  signals: SignalTable,
  withSigns: (formula: Expression) => Expression,
): PlannedEvent[] {
  return network.events.map((event, index) => {
    const { assignments, rounding } = event;
    const isTimed = schedule.isTimed[index];
    const own = assignments.filter(
      ({ target }) => target.kind === "species" || !schedule.isScheduled[target.index],
    );
    const members = rounding?.members.map((member) => ({
      ...member,
      assignment: own.indexOf(assignments[member.assignment]),
    }));
    const rewritten = (formula: Expression): Expression =>
      signals[isTimed ? "rewrite" : "rewriteByClock"](withSigns(formula));
    return {
      ...event,
      rounding: rounding && members && { ...rounding, members },
      isTimed,
      trigger: signals.rewriteWatched(withSigns(event.trigger), `Event "${event.name}"`),
      assignments: own.map((each) => ({
        target: each.target,
        value: rewritten(assignedValue(each)),
      })),
      draws: event.draws && movedEventDraws(event.draws, rewritten),
    };
  });
}

/** The event with an assignment to the error variable beside each one to a computed variable. */
export function withErrorAssignments(
  event: PlannedEvent,
  errorVariables: ReadonlyMap<number, number>,
  errorOf: (value: Expression) => Expression,
): PlannedEvent {
  const added = event.assignments.flatMap(({ target, value }) => {
    const holder = target.kind === "variable" && errorVariables.get(target.index);
    return holder ? { target: slot("variable", holder), value: errorOf(value) } : [];
  });
  return { ...event, assignments: [...event.assignments, ...added] };
}

/**
 * Where each event's words start among those that a path captures, and then where the last end. An
 * event has a word for each assignment, and one that counts its executions if it rounds counts.
 */
export function capturedWordStarts(events: readonly PlannedEvent[]): number[] {
  let end = 0;
  return [
    0,
    ...events.map(({ assignments, rounding }) => (end += assignments.length + (rounding ? 1 : 0))),
  ];
}
