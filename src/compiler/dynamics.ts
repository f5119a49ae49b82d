// Separates what makes a network's state move: propensities, differential equations and triggers,
// with their switches in time taken out, so that each formula is continuous between two stops.
import { readsTime } from "../model/analysis/dependencies.js";
import { meanChanges } from "../model/effects.js";
import {
  type Application,
  apply,
  containing,
  type Expression,
  memoised,
  nodesOf,
  type Slot,
  slot,
} from "../model/expression.js";
import { type Network, ownLawOf } from "../model/network.js";
import { isStepwise, switchHolder } from "../model/analysis/switches/switching.js";

/** Reactions either fire at random ("jumps"), or are terms of the rate equations ("flow"). */
export type Regime = "jumps" | "flow";

/** One term of the differential equations: a rate, and what it changes. */
export interface Flux {
  name: string;
  rate: Expression;
  changes: { target: Slot; amount: number }[];
}

/**
 * How a network moves, in formulas whose switches on time are held in variables. After the
 * network's own variables come the switches, and then the markers. The parts of long tables are held
 * among the switches, so a derivative by a parameter needs `withTablesWrittenOut` first.
 */
export interface Dynamics {
  /** One for each reaction; none in the regime of flow. */
  propensities: Expression[];
  /** The same without the guards that keep counts from going negative. */
  laws: Expression[];
  fluxes: Flux[];
  triggers: Expression[];
  switches: Application[];
  /** Comparisons and roundings whose times the ODE solver has to locate. */
  crossings: Application[];
  /** For each equality among the crossings, the variable that is 1 as the solution passes through it. */
  markers: Map<Application, Slot>;
}

function fluxesOf(network: Network, regime: Regime): Flux[] {
  const rules = network.variables.flatMap(({ name, rate }, index) =>
    rate ? [{ name, rate, changes: [{ target: slot("variable", index), amount: 1 }] }] : [],
  );
  if (regime === "jumps") return rules;
  const reactions = network.reactions.map((reaction) => ({
    name: reaction.name,
    rate: reaction.law,
    changes: meanChanges(reaction).map(({ species, amount }) => ({
      target: slot("species", species),
      amount,
    })),
  }));
  return [...reactions.filter(({ changes }) => changes.length > 0), ...rules];
}

/** A test of whether an expression reads anything that the differential equations change. */
export function flowTest(fluxes: readonly Flux[]): (expression: Expression) => boolean {
  if (fluxes.length === 0) return () => false;
  const flowing = { species: new Set(), variable: new Set(), parameter: new Set() };
  for (const { target } of fluxes.flatMap(({ changes }) => changes))
    flowing[target.kind].add(target.index);
  return containing((node) => "index" in node && flowing[node.kind].has(node.index));
}

export function dynamicsOf(network: Network, regime: Regime): Dynamics {
  const rawFluxes = fluxesOf(network, regime);
  const flows = flowTest(rawFluxes);
  const { switches, hold } = switchHolder(network.variables.length, flows);
  const jumping = regime === "jumps" ? network.reactions : [];
  const propensities = jumping.map(({ propensity }) => hold(propensity));
  const laws = jumping.map((reaction) => hold(ownLawOf(reaction)));
  const fluxes = rawFluxes.map((flux) => ({ ...flux, rate: hold(flux.rate) }));
  const triggers = network.events.map(({ trigger }) => hold(trigger));

  const crossingsIn = (roots: Expression[]): Application[] =>
    nodesOf(roots.filter((root) => flows(root)))
      .filter(isStepwise)
      .filter((node) => flows(node));
  // A flux that switches on the state alone is left to the step control: it may slide along its
  // threshold, where there would be no end of crossings.
  const inFluxes = crossingsIn(fluxes.map(({ rate }) => rate)).filter((node) => readsTime(node));
  const crossings = [...new Set([...crossingsIn([...triggers, ...propensities]), ...inFluxes])];
  const markers = new Map<Application, Slot>();
  for (const node of crossingsIn(triggers)) {
    if (node.operator !== "equal" && node.operator !== "notEqual") continue;
    markers.set(node, slot("variable", network.variables.length + switches.length + markers.size));
  }
  const marked = withMarkers(triggers, markers);
  return { propensities, laws, fluxes, triggers: marked, switches, crossings, markers };
}

/** Two values can cross without being equal at any time that the solver tries, so a marker stands in. */
function withMarkers(triggers: Expression[], markers: Map<Application, Slot>): Expression[] {
  const mark = memoised<Expression>((original, recur) => {
    if (original.kind !== "apply") return original;
    const node = apply(original.operator, original.operands.map(recur));
    const marker = markers.get(original);
    if (!marker) return node;
    if (node.operator === "equal") return apply("or", [node, marker]);
    return apply("and", [node, apply("not", [marker])]);
  });
  return markers.size > 0 ? triggers.map((trigger) => mark(trigger)) : triggers;
}
