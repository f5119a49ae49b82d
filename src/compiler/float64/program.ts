// A CompiledModel printed as JavaScript functions over one array of values.
import { type ChangeTable, type CompiledModel, compiledModel } from "../compiled-model.js";
import { slotsRead } from "../../model/analysis/dependencies.js";
import {
  type Expression,
  literal,
  type Slot,
  straightLine,
  type StraightLineCode,
} from "../../model/expression.js";
import type { Network } from "../../model/network.js";
import { Dependents } from "../dependents.js";
import type { Dynamics, Regime } from "../dynamics.js";
import { compileFormulas, type Formulas } from "./formulas.js";

/**
 * Where a path keeps its numbers, in one array: species, variables, parameters, and then the
 * subexpressions that read parameters only, which are computed once for each parameter set.
 */
class ValueLayout {
  readonly starts: Record<Slot["kind"] | "hoisted", number>;
  /** The last is the number 1. */
  readonly hoisted: Expression[];
  readonly size: number;
  private readonly places: Map<Expression, number>;

  constructor({ network, bounds, constants }: CompiledModel) {
    const variable = network.species.length;
    const parameter = variable + bounds.firstVariable + 2 * bounds.signals.length;
    const hoisted = parameter + network.parameters.length;
    this.starts = { species: 0, variable, parameter, hoisted };
    this.hoisted = [...constants, literal(1)];
    this.size = hoisted + this.hoisted.length;
    this.places = new Map(constants.map((node, at) => [node, hoisted + at]));
  }

  placeOfSlot({ kind, index }: Slot): number {
    return this.starts[kind] + index;
  }

  readonly isHoisted = (node: Expression): boolean => this.places.has(node);

  /** Where a node's value is kept, or undefined if it has to be computed. */
  readonly placeOf = (node: Expression): number | undefined =>
    "index" in node ? this.placeOfSlot(node) : this.places.get(node);
}

/** A network compiled for one regime. It holds no state of any path, and no parameter value. */
export class Program {
  readonly network: Network;
  readonly regime: Regime;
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

  constructor(readonly model: CompiledModel) {
    const { code } = model;
    // The loops of the methods read these straight from the program.
    ({ network: this.network, regime: this.regime, dynamics: this.dynamics } = model);
    ({
      changes: this.changes,
      traits: this.traits,
      delayed: this.delayed,
      varying: this.varying,
    } = model);
    this.layout = new ValueLayout(model);
    this.placeOfOne = this.layout.size - 1;
    this.dependents = new Dependents(model.changes, model.readers);
    this.switchesReadState = this.readsOwnState(model.dynamics.switches);

    const print = (each: StraightLineCode): Formulas => compileFormulas(each, this.layout.placeOf);
    this.propensities = print(code.propensities);
    this.fluxes = print(code.fluxes);
    this.observables = print(code.observables);
    this.triggers = print(code.triggers);
    this.eventDelays = print(code.eventDelays);
    this.priorities = print(code.priorities);
    this.reactionDelays = print(code.reactionDelays);
    this.assignments = model.assignments.map(print);
    this.assignmentFactors = model.assignmentFactors.map((factors) => factors && print(factors));
    this.hoisted = compileFormulas(straightLine(this.layout.hoisted), (node) =>
      "index" in node ? this.layout.placeOfSlot(node) : undefined,
    );
  }

  /** Compiles further formulas over a path's values, such as the derivatives of the laws. */
  compile(expressions: readonly Expression[]): Formulas {
    return compileFormulas(straightLine(expressions, this.layout.isHoisted), this.layout.placeOf);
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
}

const programs = new WeakMap<CompiledModel, Program>();

export function programOf(network: Network, regime: Regime): Program {
  const model = compiledModel(network, regime);
  const program = programs.get(model) ?? new Program(model);
  programs.set(model, program);
  return program;
}
