// Rewrites a network for 32 bits: rare reactions first, constants gathered, and functions of time as signals.
import { movedEffect } from "../../model/effects.js";
import { containing, type Expression, literal } from "../../model/expression.js";
import { type Network, ownLawOf, type ParameterSet, type Reaction } from "../../model/network.js";
import type { CompiledModel } from "../compiled-model.js";
import { randomnessTest } from "../schedule.js";
import { type PlannedEvent, errorVariablesOf, plannedEvents } from "./events.js";
import { rarestFirst } from "./reaction-order.js";
import { SignalTable } from "./signals.js";
import { type Timers, timersOf } from "./timers.js";

/** A network as the device sees it: its formulas read signals in place of the time. */
export interface Float32Network {
  source: Network;
  model: CompiledModel;
  /** Whether a formula of the source can differ between paths at the same time. */
  isRandom: (node: Expression) => boolean;
  signals: SignalTable;
  /** Rarest first, and never empty. */
  reactions: Reaction[];
  /** The index of each reaction in the source. */
  order: number[];
  events: PlannedEvent[];
  /** For each variable that events compute, the variable that holds a bound on its error. */
  errorVariables: Map<number, number>;
  timers: Timers;
  /** The observables that read a variable which events compute. */
  computedOutputs?: Expression[];
}

/** WGSL has no empty arrays. */
const IDLE_REACTION: Reaction = {
  name: "",
  law: literal(0),
  propensity: literal(0),
  reactants: [],
  changes: [],
};

/** The network with no formula rewritten, which serves if it has no events and does not read the time. */
export function unchangedNetwork(model: CompiledModel): Float32Network {
  const { network: source, schedule } = model;
  const { reactions, variables } = source;
  const isRandom = randomnessTest(schedule.isScheduled);
  const errorVariables = errorVariablesOf(source, schedule);
  const timers = timersOf(model, variables.length + errorVariables.size);
  const taken = errorVariables.size + timers.timers.length + timers.thresholds.length;
  const signals = new SignalTable(variables.length + taken, isRandom, variables);
  const order = [...reactions.keys()];
  return { source, model, isRandom, signals, reactions, order, events: [], errorVariables, timers };
}

/** `parameterSet` and `horizon` serve only to put the reactions in order. */
export function float32Network(
  model: CompiledModel,
  parameterSet: ParameterSet,
  horizon: number,
): Float32Network {
  return networkInOrder(model, rarestFirst(model.network, parameterSet, horizon));
}

/** `order` lists the source's reactions. */
export function networkInOrder(model: CompiledModel, order: number[]): Float32Network {
  const network = unchangedNetwork(model);
  const { source, signals, errorVariables, timers } = network;
  const isComputed = containing(
    (node) => node.kind === "variable" && errorVariables.has(node.index),
  );
  const reactions = order.map((index): Reaction => {
    const reaction = source.reactions[index];
    const propensity = signals.rewriteWatched(
      timers.rewrite(reaction.propensity),
      `Reaction "${reaction.name}"`,
    );
    return {
      ...reaction,
      ...(reaction.bursts &&
        movedEffect(
          reaction,
          (species) => species,
          (node) => signals.rewrite(node),
        )),
      propensity,
      law: signals.rewrite(timers.rewrite(ownLawOf(reaction))),
      ungatedLaw: undefined,
    };
  });
  return {
    ...network,
    reactions: reactions.length > 0 ? reactions : [IDLE_REACTION],
    order,
    events: plannedEvents(model, signals, timers.rewrite),
    timers: {
      ...timers,
      thresholds: timers.thresholds.map((each) => ({
        ...each,
        value: signals.rewrite(each.value),
      })),
    },
    computedOutputs: source.observables.flatMap(({ value }) =>
      isComputed(value) ? signals.rewriteByClock(value) : [],
    ),
  };
}

export function delayedReactions({ reactions }: Float32Network): Required<Reaction>[] {
  return reactions.filter((reaction): reaction is Required<Reaction> => !!reaction.delay);
}
