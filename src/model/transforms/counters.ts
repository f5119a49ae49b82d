// Firing counts and first passage, as changes to the network: so every method has them.
import { readsTime } from "../analysis/dependencies.js";
import { withChanges } from "../effects.js";
import { apply, type Expression, literal, slot, substituting, time } from "../expression.js";
import type { Assignment, Network, NetworkEvent, Observable, Reaction } from "../network.js";

/** Adds a species for each reaction, and observes it. A delayed firing counts when it ends. */
export function countingFirings(network: Network): Network {
  const first = network.species.length;
  const names = network.reactions.map(({ name }) => ({ name: `firings(${name})` }));
  const reactions = network.reactions.map((reaction, at): Reaction => {
    const counter = first + at;
    return { ...withChanges(reaction, [{ species: counter, amount: 1 }], "finish"), counter };
  });
  const counts = names.map(({ name }, at) => ({ name, value: slot("species", first + at) }));
  return {
    ...network,
    species: [...network.species, ...names],
    reactions,
    observables: [...network.observables, ...counts],
  };
}

/** The observables that `stoppingWhen` adds: 1 once a path has stopped, and then the time of that. */
export const PASSAGE_OBSERVABLES = 2;

/** Rewrites formulas to read `clock` in place of the time. */
function withTime(clock: Expression): (formula: Expression) => Expression {
  return substituting((node) => {
    if (clock === time || !readsTime(node)) return node;
    return node.kind === "time" ? clock : undefined;
  });
}

/** An event that notes when a condition first holds, at time 0 too. */
export function watchingEvent(
  name: string,
  trigger: Expression,
  notes: Assignment[],
): NetworkEvent {
  const flags = { initialValue: false, persistent: true, useValuesFromTriggerTime: true };
  return { name, trigger, onlyWatches: true, ...flags, assignments: notes };
}

/** Nothing more happens on a path once `condition` has held. In format 1 its time ran on. */
export function stoppingWhen(network: Network, condition: Observable, isFormat1: boolean): Network {
  const { name } = condition;
  const stopped = slot("species", network.species.length);
  const moment = slot("variable", network.variables.length);
  const isRunning = apply("less", [stopped, literal(1)]);
  const whileRunning = (value: Expression, after: Expression = literal(0)): Expression =>
    apply("piecewise", [value, isRunning, after]);
  const onlyRunning = (trigger: Expression): Expression => apply("and", [trigger, isRunning]);

  // Delayed firings and events still arrive after the stop, so the observables are then copied at the stop.
  const mayGoOn = [...network.reactions, ...network.events].some(({ delay }) => delay);
  const copies = (mayGoOn ? network.observables : []).map(({ value }, at) => ({
    target: slot("variable", moment.index + 1 + at),
    value,
  }));
  const atStop = withTime(isFormat1 ? time : whileRunning(time, moment));
  const stoppedAssignment = (each: Assignment): Assignment => ({
    ...each,
    value: atStop(each.value),
  });
  const stop = watchingEvent(`--stop-when ${name}`, onlyRunning(condition.value), [
    { target: stopped, value: literal(1) },
    { target: moment, value: time },
    ...copies,
  ]);
  return {
    parameters: network.parameters,
    species: [...network.species, { name }],
    variables: [
      ...network.variables.map((each) =>
        each.rate ? { ...each, rate: whileRunning(each.rate) } : each,
      ),
      ...[moment, ...copies].map(() => ({ name })),
    ],
    reactions: network.reactions.map((reaction) => ({
      ...reaction,
      law: whileRunning(reaction.law),
      ungatedLaw: reaction.law,
      propensity: whileRunning(reaction.propensity),
    })),
    events: [
      stop,
      // The functions of a path go on noting its outputs, which no longer change.
      ...network.events.map((each) =>
        each.comesLast
          ? { ...each, assignments: each.assignments.map(stoppedAssignment) }
          : { ...each, trigger: onlyRunning(each.trigger) },
      ),
    ],
    observables: [
      ...network.observables.map(({ name, value }, at) => ({
        name,
        value: mayGoOn ? whileRunning(value, copies[at].target) : atStop(value),
      })),
      { name, value: stopped },
      { name, value: moment },
    ],
  };
}
