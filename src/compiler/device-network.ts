import { containing, type Expression, literal } from "../model/expression.js";
import {
  type Network,
  type NetworkEvent,
  ownLawOf,
  type Reaction,
  type ParameterSet,
} from "../model/network.js";
import { errorVariablesOf } from "./precision/variables.js";
import { notOnGpu } from "../backends/webgpu/refusals.js";
import { type Dependences, dependencesOf } from "./dependence.js";
import type { DeviceEvent } from "../backends/webgpu/printer/event-code.js";
import { rarestFirst } from "./pilot.js";
import { SignalTable } from "./signals.js";

/** A network as the device sees it: its formulas read signals in place of the time. */
export interface DeviceNetwork {
  source: Network;
  dependences: Dependences;
  signals: SignalTable;
  /** Rarest first, and never empty. */
  reactions: Reaction[];
  /** The index of each in the source. */
  order: number[];
  events: DeviceEvent[];
  /** By each variable that events compute, the one that holds a bound on its error. */
  errorVariables: Map<number, number>;
  /** The observables that read such a variable. */
  computedOutputs: Expression[];
}

/** WGSL has no empty arrays. */
const IDLE_REACTION: Reaction = {
  name: "",
  law: literal(0),
  propensity: literal(0),
  reactants: [],
  changes: [],
};

function requireRunnable({ variables, events }: Network): void {
  const flowing = variables.find(({ rate }) => rate);
  if (flowing) throw notOnGpu(`the rate rule for "${flowing.name}"`);
  const scheduled = events.find(({ delay, priority }) => delay ?? priority);
  if (scheduled) throw notOnGpu(`the delay or priority of event "${scheduled.name}"`);
}

function deviceEvent(
  event: NetworkEvent,
  signals: SignalTable,
  { isTimed, isScheduled }: Dependences,
): DeviceEvent {
  const { assignments, rounding } = event;
  const own = assignments.filter(
    ({ target }) => target.kind === "species" || !isScheduled(target.index),
  );
  const members = rounding?.members.map((member) => ({
    ...member,
    assignment: own.indexOf(assignments[member.assignment]),
  }));
  return {
    ...event,
    rounding: rounding && members && { ...rounding, members },
    isTimed: isTimed(event),
    trigger: signals.rewriteWatched(event.trigger, `Event "${event.name}"`),
    assignments: own.map(({ target, value }) => ({
      target,
      value: isTimed(event) ? signals.rewrite(value) : signals.rewriteByClock(value),
    })),
  };
}

/** `parameterSet` serves only to put the reactions in order. */
export function deviceNetwork(
  source: Network,
  parameterSet: ParameterSet,
  horizon: number,
): DeviceNetwork {
  requireRunnable(source);
  const dependences = dependencesOf(source);
  const errorVariables = errorVariablesOf(source, dependences);
  const isComputed = containing(
    (node) => node.kind === "variable" && errorVariables.has(node.index),
  );
  const signals = new SignalTable(source.variables.length + errorVariables.size, dependences);
  const order = rarestFirst(source, parameterSet, horizon);
  const reactions = order.map((index): Reaction => {
    const reaction = source.reactions[index];
    const propensity = signals.rewriteWatched(reaction.propensity, `Reaction "${reaction.name}"`);
    return {
      ...reaction,
      propensity,
      law: signals.rewrite(ownLawOf(reaction)),
      ungatedLaw: undefined,
    };
  });
  return {
    source,
    dependences,
    signals,
    reactions: reactions.length > 0 ? reactions : [IDLE_REACTION],
    order,
    events: source.events.map((event) => deviceEvent(event, signals, dependences)),
    errorVariables,
    computedOutputs: source.observables.flatMap(({ value }) =>
      isComputed(value) ? signals.rewriteByClock(value) : [],
    ),
  };
}
