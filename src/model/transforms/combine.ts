// Networks made of other networks. Two coupled models are then one path of any exact method.
import { slotsRead } from "../analysis/dependencies.js";
import { movedEventDraws, operandsOfDraws } from "../draws.js";
import { type Change, jointEffect, movedEffect } from "../effects.js";
import {
  apply,
  evaluator,
  type Expression,
  literal,
  type Slot,
  slot,
  substituting,
} from "../expression.js";
import { type Instance, type Network, type Reaction, startingScope } from "../network.js";
import { derivedNetwork } from "./derived.js";

/** Rewrites expressions to read other slots. Reuse it across expressions. */
export function moving(move: (from: Slot) => Slot): (node: Expression) => Expression {
  return substituting((node) => ("index" in node ? move(node) : undefined));
}

/** The network with its slots after those of `first`. */
function placedAfter(first: Network, network: Network): Network {
  const starts = {
    species: first.species.length,
    variable: first.variables.length,
    parameter: first.parameters.length,
  };
  const move = ({ kind, index }: Slot): Slot => slot(kind, starts[kind] + index);
  const moved = moving(move);
  const shifted = (changes: Change[]): Change[] =>
    changes.map(({ species, amount }) => ({ species: starts.species + species, amount }));
  return {
    ...network,
    variables: network.variables.map(({ name, rate, isDrawn }) => ({
      name,
      rate: rate && moved(rate),
      ...(isDrawn && { isDrawn }),
    })),
    reactions: network.reactions.map((reaction) => ({
      name: reaction.name,
      law: moved(reaction.law),
      propensity: moved(reaction.propensity),
      reactants: shifted(reaction.reactants),
      ...movedEffect(reaction, (species) => starts.species + species, moved),
    })),
    events: network.events.map((event) => ({
      ...event,
      trigger: moved(event.trigger),
      delay: event.delay && moved(event.delay),
      priority: event.priority && moved(event.priority),
      ...(event.draws && { draws: movedEventDraws(event.draws, moved) }),
      assignments: event.assignments.map(({ target, value, factor }) => ({
        target: move(target),
        value: moved(value),
        ...(factor && { factor: moved(factor) }),
      })),
    })),
    observables: network.observables.map(({ name, value }) => ({ name, value: moved(value) })),
  };
}

interface Joining {
  /** Two joinings of one network with itself that have the same key give the same network. */
  key: string;
  reactions(first: Reaction[], second: Reaction[]): Reaction[];
  observable(first: Expression, second: Expression): Expression;
}

function joinedNetwork(first: Network, other: Network, joining: Joining): Network {
  const second = placedAfter(first, other);
  return {
    species: [...first.species, ...second.species],
    variables: [...first.variables, ...second.variables],
    parameters: [...first.parameters, ...second.parameters],
    events: [...first.events, ...second.events],
    reactions: joining.reactions(first.reactions, second.reactions),
    observables: first.observables.map(({ name, value }, at) => ({
      name,
      value: joining.observable(value, second.observables[at].value),
    })),
  };
}

/** The two must have the same observables. */
function sideBySide(left: Instance, right: Instance, joining: Joining): Instance {
  const join = (): Network => joinedNetwork(left.network, right.network, joining);
  const scopes = [left, right].map(({ network, parameterSets }) =>
    startingScope(network, parameterSets),
  );
  const kinds = ["parameter", "species", "variable"] as const;
  return {
    network:
      left.network === right.network ? derivedNetwork(left.network, joining.key, join) : join(),
    parameterSets: Float64Array.from(
      kinds.flatMap((kind) => scopes.flatMap((scope) => [...scope[kind]])),
    ),
  };
}

/** Two copies that do not touch each other. An observable is the mean of its two values. */
export function doubled(instance: Instance): Instance {
  return sideBySide(instance, instance, {
    key: "doubled",
    reactions: (first, second) => [...first, ...second],
    observable: (...both) => apply("multiply", [literal(0.5), apply("add", both)]),
  });
}

/** Two models that do not touch each other. An observable is its first value less its second. */
export function apart(left: Instance, right: Instance): Instance {
  return sideBySide(left, right, {
    key: "apart",
    reactions: (first, second) => [...first, ...second],
    observable: (...both) => apply("subtract", both),
  });
}

/** Each delay's length. One that is drawn is told from others by the parameters that it reads. */
function delaysOf({ network, parameterSets }: Instance): (number | string | undefined)[] {
  const start = startingScope(network, parameterSets);
  const evaluate = evaluator(start);
  return network.reactions.map(({ delay }) => {
    if (!delay?.draws) return delay && evaluate(delay.duration);
    const read = slotsRead([delay.duration, ...operandsOfDraws(delay.draws)], "parameter");
    return read.map((index) => start.parameter[index]).join();
  });
}

/** Both fire at the lesser of two rates, and the one with the greater also fires the excess. */
function channelsOf(first: Reaction, second: Reaction): Reaction[] {
  const firingAt = (rate: Expression, ...firing: Reaction[]): Reaction => ({
    name: first.name,
    law: rate,
    propensity: rate,
    reactants: firing.flatMap(({ reactants }) => reactants),
    ...jointEffect(firing),
  });
  const excess = (own: Reaction, other: Reaction): Expression =>
    apply("max", [apply("subtract", [own.propensity, other.propensity]), literal(0)]);
  return [
    firingAt(apply("min", [first.propensity, second.propensity]), first, second),
    firingAt(excess(first, second), first),
    firingAt(excess(second, first), second),
  ];
}

/**
 * Two models whose reactions of the same name and delay fire together as far as they can (Anderson and Higham
 * 2012). Each keeps its own law. An observable is its first value less its second.
 */
export function coupled(left: Instance, right: Instance): Instance {
  const [firstDelays, secondDelays] = [left, right].map(delaysOf);
  const ranks = [...firstDelays, ...secondDelays].map((delay, _, all) => all.indexOf(delay));
  return sideBySide(left, right, {
    key: `coupled ${ranks}`,
    reactions(first, second) {
      const unpaired = new Map(second.entries());
      const own = first.flatMap((reaction, index) => {
        for (const [at, other] of unpaired) {
          if (other.name !== reaction.name || secondDelays[at] !== firstDelays[index]) continue;
          unpaired.delete(at);
          return channelsOf(reaction, other);
        }
        return [reaction];
      });
      return [...own, ...unpaired.values()];
    },
    observable: (...both) => apply("subtract", both),
  });
}
