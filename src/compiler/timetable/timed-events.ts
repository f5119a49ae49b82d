// Carries out, on the host, the events that happen at the same times on every path.
import { badAssignment } from "../../model/failures.js";
import { evaluator, type Expression } from "../../model/expression.js";
import type { Assignment, NetworkEvent } from "../../model/network.js";
import type { SwitchScope } from "../../model/analysis/switches/switching.js";
import type { CompiledModel } from "../compiled-model.js";
import { beyondRange } from "../float32/refusals.js";

interface TimedEvent extends NetworkEvent {
  index: number;
  wasTriggered: boolean;
  /** The values of its assignments, while it waits to be carried out. */
  captured?: number[];
}

/** The host's half of the events that no path affects: their times, and the variables they set. */
export class TimedEvents {
  private readonly events: TimedEvent[];

  /** `hold` puts a trigger's switches in the scope's variables. */
  constructor({ network, schedule }: CompiledModel, hold: (trigger: Expression) => Expression) {
    const isScheduled = ({ target }: Assignment): boolean =>
      target.kind === "variable" && schedule.isScheduled[target.index];
    this.events = network.events
      .map((event, index) => ({ ...event, index, wasTriggered: event.initialValue }))
      .filter(({ index }) => schedule.isTimed[index])
      .map((event) => ({
        ...event,
        trigger: hold(event.trigger),
        assignments: event.assignments.filter(isScheduled),
      }));
  }

  /** Carries out the first event that is due, and gives its index in the network. */
  carryOutNext(scope: SwitchScope): number | undefined {
    const evaluate = evaluator(scope);
    for (const event of this.events) watch(event, evaluate);
    const event = this.events.find(({ captured }) => captured);
    if (!event?.captured) return undefined;
    const values = event.useValuesFromTriggerTime ? event.captured : valuesOf(event, evaluate);
    if (values.some(Number.isNaN)) throw badAssignment(event.name, scope.time);
    event.assignments.forEach(({ target }, at) => (scope.variable[target.index] = values[at]));
    event.captured = undefined;
    return event.index;
  }
}

function valuesOf({ assignments }: TimedEvent, evaluate: (node: Expression) => number): number[] {
  return assignments.map(({ value }) => evaluate(value));
}

function watch(event: TimedEvent, evaluate: (node: Expression) => number): void {
  const isTriggered = evaluate(event.trigger) !== 0;
  if (isTriggered && !event.wasTriggered) {
    if (event.captured) throw beyondRange(`Event "${event.name}", triggered twice at one time,`);
    event.captured = valuesOf(event, evaluate);
  }
  if (!isTriggered && !event.persistent) event.captured = undefined;
  event.wasTriggered = isTriggered;
}
