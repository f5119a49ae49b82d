// The types of a model as a file states it, with names in its formulas. network.ts has the form that is run.
import type { DistributionName } from "../numerics/distributions/families.js";
import type { Position, Warning } from "./errors.js";
import type { Expression } from "./expression.js";

/** A quantity, or the rate of a reaction. A species stands for its amount unless marked. */
export interface Name {
  readonly kind: "name";
  readonly name: string;
  readonly concentration?: boolean;
  /** Molecules to leave out where counts are whole: the 1 of BioNetGen's X (X - 1). */
  readonly taken?: number;
}

/** A use of one of the model's own functions. */
export interface Call {
  readonly kind: "call";
  readonly name: string;
  readonly operands: readonly Formula[];
}

/** A random draw. The operands are the distribution's parameters, and then the bounds of a truncated form. */
export interface DrawCall {
  readonly kind: "draw";
  readonly distribution: DistributionName;
  readonly operands: readonly Formula[];
}

export type NameReference = Name | Call | DrawCall;

export type Formula = Expression<NameReference>;

/**
 * What a file says, whatever its format. It is plain data, and survives JSON.
 * Quantities and reactions share one set of names.
 */
export interface Model {
  name?: string;
  format: "antimony" | "sbml" | "bionetgen" | "code";
  quantities: Quantity[];
  reactions: ModelReaction[];
  events: ModelEvent[];
  functions: ModelFunction[];
  /** Quantities that are reported by default, after the species. */
  outputs: string[];
  /** Set if the model measures substance in moles: how many make its unit. */
  molesPerUnit?: number;
  /** Set if the model declares its unit of time. Only data are converted by it: it is in no hash. */
  secondsPerUnit?: number;
  /** The names that SBML gives beside ids, by id. They are for options and display, and in no hash. */
  labels?: Record<string, string>;
  /** Set by `--net-rates reverse`. */
  reversesNetRates?: boolean;
  /** From reading. */
  warnings: Warning[];
  /** Where names without a value are first used. For messages only: leave it out of a hash. */
  mentions?: { name: string; position: Position }[];
  /** The default output times, from an archive's SED-ML. It is in no hash. */
  timeCourse?: TimeCourse;
}

/** Even steps from `start` to `end`, in a run from time 0. */
export interface TimeCourse {
  start: number;
  end: number;
  intervals: number;
}

export interface Quantity {
  name: string;
  kind: "species" | "compartment" | "parameter";
  /** Without one, a species' concentration is its amount. */
  compartment?: string;
  /** A species that reactions leave as it is. */
  fixed?: boolean;
  /** A species that is not reported by default. */
  hidden?: boolean;
  /** The quantity that multiplies every change that a reaction makes to this species. */
  conversionFactor?: string;
  initial?: Definition;
  /** An assignment rule, which holds at all times. */
  rule?: Definition;
  /** A rate rule: the derivative in time. */
  rate?: Definition;
}

export interface Definition {
  formula: Formula;
  /** The formula gives a species' concentration, not its amount. */
  concentration?: boolean;
}

export interface Participant {
  species: string;
  stoichiometry: number | Formula;
}

export interface ModelReaction {
  name: string;
  reactants: Participant[];
  products: Participant[];
  /** Only a reversible reaction may be split into its two directions. */
  reversible: boolean;
  /** Substance per time. */
  law?: Formula;
  delay?: Formula;
  /** A delayed reaction that takes its reactants when it starts. */
  consuming?: boolean;
  /** On a grid, the voxel in which it happens or which it leaves, counted from 0. */
  voxel?: number;
}

/** The attributes of an event in SBML Level 3. */
export interface EventFlags {
  /** The trigger's value just before time 0. */
  initialValue: boolean;
  persistent: boolean;
  useValuesFromTriggerTime: boolean;
}

export interface ModelEvent extends EventFlags {
  name: string;
  trigger: Formula;
  delay?: Formula;
  priority?: Formula;
  assignments: { target: Name; formula: Formula }[];
}

export interface ModelFunction {
  name: string;
  parameters: string[];
  /** Its names are the function's parameters. */
  body: Formula;
}
