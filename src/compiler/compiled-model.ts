// A network analysed for the backends, as plain data. It is made once for each network, and holds no
// parameter value and no state of a path. Every backend starts from it.
import {
  type IndexLists,
  isConstant,
  packLists,
  readsSpecies,
  readsTime,
  slotsRead,
} from "../model/analysis/dependencies.js";
import { type RangeFormulas, RangeWriter } from "../model/analysis/intervals/range-formulas.js";
import { type MassAction, massActionOf } from "../model/analysis/kinetics/mass-action.js";
import { type Change, touchingChanges } from "../model/effects.js";
import {
  type Expression,
  literal,
  straightLine,
  type StraightLineCode,
} from "../model/expression.js";
import type { Network } from "../model/network.js";
import { type Readers, readersOf } from "./dependents.js";
import { type Dynamics, dynamicsOf, flowTest, type Regime } from "./dynamics.js";
import { type Schedule, scheduleOf } from "./schedule.js";

/** For each reaction, the species that it changes and, beside them, by how much. */
export interface ChangeTable extends IndexLists {
  amounts: Float64Array;
}

export function changeTable(lists: readonly Change[][]): ChangeTable {
  return {
    ...packLists(lists.map((changes) => changes.map(({ species }) => species))),
    amounts: Float64Array.from(lists.flat(), ({ amount }) => amount),
  };
}

/** What sets a reaction apart from one that only changes counts and propensities, as bits. */
export const Trait = {
  /** The propensity changes between firings, with time or with the solution of a differential equation. */
  varies: 1,
  delayed: 2,
  /** A firing changes a count that a trigger reads. */
  mayTrigger: 4,
  /** A firing changes a count that a switching time, a crossing of the ODE part or a signal reads. */
  unsettles: 8,
  /** A firing changes a count that a differential equation reads. */
  steers: 16,
  /** A firing changes a count that a varying propensity reads. */
  rescales: 32,
  /** A firing adds products at once whose numbers are drawn. */
  bursts: 64,
} as const;

/** The inputs of this code are slots, numbers, the time, and the model's `constants`. */
type ModelCode = Record<
  | "propensities"
  | "fluxes"
  | "observables"
  | "triggers"
  | "eventDelays"
  | "priorities"
  | "reactionDelays",
  StraightLineCode
>;

/** The ranges of formulas over a window of time, from those of their signals: see range-formulas.ts. */
export interface WindowBounds {
  signals: Expression[];
  /** The signals' ranges are kept in variables from this one on, after those of the `Dynamics`. */
  firstVariable: number;
  /** In the order of `varying`. */
  propensities: RangeFormulas[];
  /** Empty unless firings change the differential equations. */
  fluxes: RangeFormulas[];
}

export interface CompiledModel {
  network: Network;
  regime: Regime;
  /** The formulas, with the switches at which a path must stop in time. */
  dynamics: Dynamics;
  schedule: Schedule;
  /** `reactionDelays` are in the order of `delayed`. */
  code: ModelCode;
  /** For each event, the code of its values, and of their factors if any has one. */
  assignments: StraightLineCode[];
  assignmentFactors: (StraightLineCode | undefined)[];
  /** The largest subexpressions that read parameters only. A path computes them once. */
  constants: Expression[];
  /** What a firing changes at once; for a delayed reaction, that is its start. A burst counts as 0. */
  changes: ChangeTable;
  readers: Readers;
  /** Each propensity as a constant times counts, if it has that form. */
  massAction: (MassAction | undefined)[];
  /** The reactions with the trait `delayed`, and those with the trait `varies`. */
  delayed: number[];
  varying: number[];
  /** The `Trait` bits of each reaction. */
  traits: Uint8Array;
  /** The same for the completions of all delayed reactions together. */
  completionTraits: number;
  bounds: WindowBounds;
}

function windowBoundsOf(network: Network, dynamics: Dynamics, varying: number[]): WindowBounds {
  const { propensities, fluxes, switches, markers } = dynamics;
  const flows = flowTest(fluxes);
  const firstVariable = network.variables.length + switches.length + markers.size;
  const writer = new RangeWriter(firstVariable, (node) => readsTime(node) || flows(node));
  const isSteered = propensities.length > 0 && fluxes.some(({ rate }) => readsSpecies(rate));
  return {
    signals: writer.signals,
    firstVariable,
    propensities: varying.map((reaction) => writer.rangeOf(propensities[reaction])),
    fluxes: isSteered ? fluxes.map(({ rate }) => writer.rangeOf(rate)) : [],
  };
}

type Traits = Pick<CompiledModel, "traits" | "completionTraits">;

function traitsOf(model: Omit<CompiledModel, keyof Traits>): Traits {
  const { propensities, triggers, switches, fluxes, crossings } = model.dynamics;
  const ofSpecies = new Uint8Array(model.network.species.length);
  const mark = (expressions: Expression[], trait: number): void => {
    for (const species of slotsRead(expressions, "species")) ofSpecies[species] |= trait;
  };
  const varying = model.varying.map((reaction) => propensities[reaction]);
  const rates = fluxes.map(({ rate }) => rate);
  mark(triggers, Trait.mayTrigger);
  mark([...switches, ...crossings, ...model.bounds.signals], Trait.unsettles);
  mark(rates, Trait.steers);
  mark(varying, Trait.rescales);

  const { starts, items } = model.changes;
  const traits = new Uint8Array(propensities.length).map((_, reaction) =>
    items
      .subarray(starts[reaction], starts[reaction + 1])
      .reduce((all, species) => all | ofSpecies[species], 0),
  );
  for (const reaction of model.varying) traits[reaction] |= Trait.varies;
  for (const reaction of model.delayed) traits[reaction] |= Trait.delayed;
  model.network.reactions.forEach(({ bursts, delay }, reaction) => {
    if (bursts && !delay) traits[reaction] |= Trait.bursts;
  });
  const completionTraits = model.delayed
    .flatMap((reaction) => touchingChanges(model.network.reactions[reaction], "finish"))
    .reduce((all, { species }) => all | ofSpecies[species], 0);
  return { traits, completionTraits };
}

function compile(network: Network, regime: Regime): CompiledModel {
  const { species, reactions, events, observables } = network;
  const dynamics = dynamicsOf(network, regime);
  const { propensities, fluxes } = dynamics;
  const flows = flowTest(fluxes);
  const constants = new Set<Expression>();
  const codeOf = (formulas: Expression[]): StraightLineCode => {
    const code = straightLine(formulas, isConstant);
    for (const { node, operands } of code.instructions)
      if (node.kind === "apply" && !operands) constants.add(node);
    return code;
  };
  const varying = propensities.flatMap((rate, at) => (readsTime(rate) || flows(rate) ? [at] : []));
  const model = {
    network,
    regime,
    dynamics,
    schedule: scheduleOf(network),
    code: {
      propensities: codeOf(propensities),
      fluxes: codeOf(fluxes.map(({ rate }) => rate)),
      observables: codeOf(observables.map(({ value }) => value)),
      triggers: codeOf(dynamics.triggers),
      eventDelays: codeOf(events.map(({ delay }) => delay ?? literal(0))),
      priorities: codeOf(events.map(({ priority }) => priority ?? literal(-Infinity))),
      reactionDelays: codeOf(reactions.flatMap(({ delay }) => delay?.duration ?? [])),
    },
    assignments: events.map(({ assignments }) => codeOf(assignments.map(({ value }) => value))),
    assignmentFactors: events.map(({ assignments }) =>
      assignments.some(({ factor }) => factor)
        ? codeOf(assignments.map(({ factor }) => factor ?? literal(1)))
        : undefined,
    ),
    constants: [...constants],
    changes: changeTable(reactions.map((reaction) => touchingChanges(reaction, "start"))),
    readers: readersOf(propensities, species.length),
    massAction: massActionOf(propensities),
    delayed: reactions.flatMap(({ delay }, index) => (delay ? [index] : [])),
    varying,
    bounds: windowBoundsOf(network, dynamics, varying),
  };
  return { ...model, ...traitsOf(model) };
}

const known = {
  jumps: new WeakMap<Network, CompiledModel>(),
  flow: new WeakMap<Network, CompiledModel>(),
};

export function compiledModel(network: Network, regime: Regime = "jumps"): CompiledModel {
  const model = known[regime].get(network) ?? compile(network, regime);
  known[regime].set(network, model);
  return model;
}
