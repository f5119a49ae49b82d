// The types of a network, which is a model made ready to run, and of its parameter sets.
import type { EventDraws } from "./draws.js";
import type { Change, Effect } from "./effects.js";
import { OptionError } from "./errors.js";
import { call, type Expression, type Scope, type Slot } from "./expression.js";
import type { EventFlags } from "./model.js";
import { didYouMean } from "./wording.js";

/**
 * A model made ready to run: names are indices, rules and functions are written out, and amounts
 * are molecules. It is plain data, and survives `structuredClone` with its shared nodes.
 */
export interface Network {
  /** What reactions change: whole counts, or real amounts for a method without sampling. */
  species: Named[];
  /** Real values that an event or a rate rule changes. */
  variables: Variable[];
  /** Values that hold for a whole path. They come from a parameter set, so new ones need no compiling. */
  parameters: Parameter[];
  reactions: Reaction[];
  events: NetworkEvent[];
  observables: Observable[];
}

export interface Named {
  /** For messages and results only; it never reaches generated code. */
  name: string;
}

export interface Parameter extends Named {
  /** It stands for a number in a formula: see transforms/derived.ts. Such parameters come last. */
  isNumber?: boolean;
}

export interface Variable extends Named {
  /** Its derivative in time, from a rate rule. */
  rate?: Expression;
  /** The kernel writes it, for observables to read. Such variables come last. */
  isKept?: boolean;
  /** A draw writes it, for the formulas of one event or reaction to read: see draws.ts. */
  isDrawn?: boolean;
}

export interface Observable extends Named {
  /** In the model's own units. */
  value: Expression;
  /** The two observables of which it is the product, if it serves to find their covariance. */
  factors?: readonly [number, number];
}

export interface Reaction extends Named, Effect {
  /** Firings per time, as the model wrote it. */
  law: Expression;
  /** The law, made 0 wherever firing would take a count below 0. Most laws need no such guard. */
  propensity: Expression;
  /** The law as it was, if first passage has made `law` 0 once a path has stopped. */
  ungatedLaw?: Expression;
  /** With real amounts, where a reversible law is not split: the sum of its two directions. */
  traffic?: Expression;
  /** What stands left of the arrow, catalysts included and fixed species left out. */
  reactants: Change[];
  /** On a grid, the voxel in which it happens or which it leaves. */
  voxel?: number;
}

/** The law by which a method plans its steps, which watching a path must not change. */
export function ownLawOf({ law, ungatedLaw }: Reaction): Expression {
  return ungatedLaw ?? law;
}

/** The number of the model's own species, which come before any counters of firings. */
export function ownSpeciesCount({ species, reactions }: Network): number {
  return reactions[0]?.counter ?? species.length;
}

/** An event as SBML Level 3 defines it: it is triggered when `trigger` turns true. */
export interface NetworkEvent extends Named, EventFlags {
  trigger: Expression;
  delay?: Expression;
  priority?: Expression;
  /** All values are computed before any is assigned. */
  assignments: Assignment[];
  /** It notes a first passage or a function of the path, and is no part of the model. */
  onlyWatches?: boolean;
  /** It waits for every other event that is due, and for those that they trigger. */
  comesLast?: boolean;
  /** Without it, the counts that the event sets must be whole. */
  rounding?: Rounding;
  draws?: EventDraws;
}

/** How the counts that an event sets are made whole: see event-rounding.ts. */
export interface Rounding {
  /** Events of one replicate with the same stream draw the same uniforms, as coupled copies should. */
  stream: number;
  /** The counts, and the variables in a sum with them. `scale` turns a value into molecules. */
  members: { assignment: number; scale: number }[];
  steps: RoundingStep[];
}

/** Rounds one weighted sum of the members, and moves them by `move` times the difference. */
export interface RoundingStep {
  sum: { member: number; weight: number }[];
  move: { member: number; weight: number }[];
  /** The sum is expected to be whole already. */
  isConserved: boolean;
}

/** A rounding that leaves a count negative is drawn again, at most this many times. */
export const MOST_ROUNDING_ATTEMPTS = 64;

export interface Assignment {
  target: Slot;
  value: Expression;
  /**
   * Multiplies the value, and is read only when the event is executed: a compartment's size.
   * Only an event with a delay or a priority has one.
   */
  factor?: Expression;
}

/** The value times its factor. */
export function assignedValue({ value, factor }: Assignment): Expression {
  return factor ? call("multiply", value, factor) : value;
}

/** Where a path starts: the parameters, then the initial species, then the initial variables. */
export type ParameterSet = Float64Array;

/** A network, and the parameter set that its paths start from. */
export interface Instance {
  network: Network;
  parameterSets: ParameterSet;
}

export function parameterSetWidth(network: Network): number {
  return network.parameters.length + network.species.length + network.variables.length;
}

/** The index of a slot's starting value within a parameter set. */
export function placeInSet({ parameters, species }: Network, { kind, index }: Slot): number {
  if (kind === "parameter") return index;
  return parameters.length + (kind === "variable" ? species.length : 0) + index;
}

/** Views of a parameter set's three parts, at time 0. */
export function startingScope(
  network: Network,
  parameterSet: ParameterSet,
): Scope & Record<Slot["kind"], Float64Array> {
  const speciesStart = network.parameters.length;
  const variableStart = speciesStart + network.species.length;
  return {
    parameter: parameterSet.subarray(0, speciesStart),
    species: parameterSet.subarray(speciesStart, variableStart),
    variable: parameterSet.subarray(variableStart, variableStart + network.variables.length),
    time: 0,
  };
}

/** A parameter set of `from` as one of `to`, which has more species or variables. They start at 0. */
export function widenedSet(parameterSet: ParameterSet, from: Network, to: Network): ParameterSet {
  if (parameterSet.length === parameterSetWidth(to)) return parameterSet;
  const wide = new Float64Array(parameterSetWidth(to));
  // Views of so small an array would cost far more than the copying.
  let [source, target] = [0, 0];
  for (const part of ["parameters", "species", "variables"] as const) {
    for (let at = 0; at < from[part].length; at++) wide[target + at] = parameterSet[source++];
    target += to[part].length;
  }
  return wide;
}

/** The indices of the reactions that an option names. A reversible one's name stands for both ways. */
export function reactionsNamed(network: Network, names: readonly string[], flag: string): number[] {
  const known = network.reactions.map(({ name }) => name);
  return names.flatMap((name) => {
    const forms = [name, `${name}.forward`, `${name}.backward`];
    const found = [...known.keys()].filter((at) => forms.includes(known[at]));
    if (found.length > 0) return found;
    throw new OptionError(
      `${flag} names "${name}", which is no reaction.${didYouMean(name, known)}`,
    );
  });
}
