import {
  type IndexLists,
  packLists,
  readingTime,
  slotsRead,
} from "../../../model/analysis/dependencies.js";
import { apply, type Expression, literal } from "../../../model/expression.js";
import type { Change, Network } from "../../../model/network.js";
import { Dependents } from "./dependents.js";
import { type Dynamics, dynamicsOf, type Regime } from "./dynamics.js";
import { compileFormulas, type Formulas } from "./formulas.js";
import { ValueLayout } from "./layout.js";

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
  /** Its propensity moves between firings, with time or with a flow. */
  varies: 1,
  delayed: 2,
  /** It changes a count that a trigger reads. */
  mayTrigger: 4,
  /** It changes a count on which a switching time, a flow or a varying propensity rests. */
  unsettles: 8,
} as const;

const ZERO = literal(0);

/** A network compiled for one regime. It holds no state of any path, and no parameter value. */
export class Program {
  readonly dynamics: Dynamics;
  readonly layout: ValueLayout;
  readonly propensities: Formulas;
  readonly fluxes: Formulas;
  readonly observables: Formulas;
  readonly triggers: Formulas;
  readonly eventDelays: Formulas;
  readonly priorities: Formulas;
  /** One list for each event. */
  readonly assignments: Formulas[];
  readonly assignmentFactors: (Formulas | undefined)[];
  /** The reactions that have a delay, and in the same order the delays. */
  readonly delayed: number[];
  readonly reactionDelays: Formulas;
  readonly hoisted: Formulas;
  /** What a firing changes at once; for a delayed reaction, that is its start. */
  readonly changes: ChangeTable;
  /** Where a path's values hold 1, for tables whose entries have fewer factors than room. */
  readonly placeOfOne: number;
  readonly dependents: Dependents;
  /** The reactions with the trait `varies`. */
  readonly varying: number[];
  readonly traits: Uint8Array;
  readonly switchesReadState: boolean;
  private readonly derived = new Map<unknown, unknown>();

  constructor(
    readonly network: Network,
    readonly regime: Regime,
  ) {
    const { species, variables, parameters, reactions, events } = network;
    const dynamics = (this.dynamics = dynamicsOf(network, regime));
    const variable = variables.length + dynamics.switches.length + dynamics.markers.size;
    this.layout = new ValueLayout({
      species: species.length,
      variable,
      parameter: parameters.length,
    });

    this.propensities = this.compile(dynamics.propensities);
    this.fluxes = this.compile(dynamics.fluxes.map(({ rate }) => rate));
    this.observables = this.compile(network.observables.map(({ value }) => value));
    this.triggers = this.compile(dynamics.triggers);
    this.eventDelays = this.compile(events.map(({ delay }) => delay ?? ZERO));
    this.priorities = this.compile(events.map(({ priority }) => priority ?? literal(-Infinity)));
    this.assignments = events.map((event) =>
      this.compile(event.assignments.map(({ value }) => value)),
    );
    this.assignmentFactors = events.map(({ assignments }) =>
      assignments.some(({ factor }) => factor)
        ? this.compile(assignments.map(({ factor }) => factor ?? literal(1)))
        : undefined,
    );
    this.delayed = reactions.flatMap(({ delay }, index) => (delay ? [index] : []));
    this.reactionDelays = this.compile(reactions.flatMap(({ delay }) => delay?.duration ?? []));
    this.placeOfOne = this.layout.placeOf(apply("multiply", [])) as number;
    this.layout.seal();
    this.hoisted = compileFormulas(this.layout.hoisted, (node) =>
      "index" in node ? this.layout.placeOfSlot(node) : undefined,
    );

    const readsTime = readingTime();
    this.changes = changeTable(reactions.map(({ delay, changes }) => delay?.onStart ?? changes));
    this.dependents = new Dependents(this.changes, dynamics.propensities);
    this.varying = dynamics.propensities.flatMap((rate, index) =>
      readsTime(rate) || dynamics.flows(rate) ? [index] : [],
    );
    this.traits = this.findTraits();
    this.switchesReadState = this.readsOwnState(dynamics.switches);
  }

  /** Compiles further formulas over a path's values, such as the derivatives of the laws. */
  compile(expressions: readonly Expression[]): Formulas {
    return compileFormulas(expressions, (node) => this.layout.placeOf(node));
  }

  /** What `derive` makes of this program, made once however many jobs ask for it. */
  once<Result>(derive: (program: Program) => Result): Result {
    if (!this.derived.has(derive)) this.derived.set(derive, derive(this));
    return this.derived.get(derive) as Result;
  }

  /** Whether expressions read a species or one of the network's variables; held switches aside. */
  readsOwnState(expressions: readonly Expression[]): boolean {
    const isOwn = (index: number): boolean => index < this.network.variables.length;
    return (
      slotsRead(expressions, "species").length > 0 || slotsRead(expressions, "variable").some(isOwn)
    );
  }

  private findTraits(): Uint8Array {
    const { propensities, triggers, switches, fluxes } = this.dynamics;
    const ofSpecies = new Uint8Array(this.network.species.length);
    const mark = (expressions: Expression[], trait: number): void => {
      for (const species of slotsRead(expressions, "species")) ofSpecies[species] |= trait;
    };
    mark(triggers, fluxes.length > 0 ? Trait.unsettles : Trait.mayTrigger);
    mark([...switches, ...fluxes.map(({ rate }) => rate)], Trait.unsettles);
    mark(
      this.varying.map((reaction) => propensities[reaction]),
      Trait.unsettles,
    );

    const { starts, items } = this.changes;
    const traits = new Uint8Array(propensities.length).map((_, reaction) =>
      items
        .subarray(starts[reaction], starts[reaction + 1])
        .reduce((all, species) => all | ofSpecies[species], 0),
    );
    for (const reaction of this.varying) traits[reaction] |= Trait.varies;
    for (const reaction of this.delayed) traits[reaction] |= Trait.delayed;
    return traits;
  }
}

const programs = { jumps: new WeakMap<Network, Program>(), flow: new WeakMap<Network, Program>() };

export function programOf(network: Network, regime: Regime): Program {
  const program = programs[regime].get(network) ?? new Program(network, regime);
  programs[regime].set(network, program);
  return program;
}
