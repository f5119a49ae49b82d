// The formulas of a BioNetGen .net file: its own functions and constants, and its named rate laws.
import { literal, time } from "../../model/expression.js";
import { named, operation, productOf, sumOf } from "../../model/formula.js";
import type { Formula, Name } from "../../model/model.js";
import { type BuiltIn, taking } from "../formula/built-ins.js";
import { readWholeFormula } from "../formula/infix.js";
import { resolve } from "../formula/resolve.js";
import type { Source } from "../source.js";
import type { Field } from "./blocks.js";

const constants = new Map<string, Formula>([
  ["time", time],
  ["_pi", literal(Math.PI)],
  ["_e", literal(Math.E)],
]);

const zero = literal(0);

const giving = (value: Formula): BuiltIn => taking(0, 0, () => value);

function signOf([value]: Formula[]): Formula {
  return operation("subtract", operation("greater", value, zero), operation("less", value, zero));
}

/** What BioNetGen has beyond the usual functions. Its constants may also be called: `time()`. */
const ownFunctions = new Map<string, BuiltIn>([
  ...[...constants].map(([name, value]) => [name, giving(value)] as const),
  ...Object.entries({
    if: taking(3, 3, ([test, yes, no]) => operation("piecewise", yes, test, no)),
    rint: taking(1, 1, ([value]) => operation("floor", sumOf([value, literal(0.5)]))),
    sign: { ...taking(1, 1, signOf), repeatsFrom: 1 },
    sum: taking(1, Infinity, sumOf),
    avg: taking(1, Infinity, (all) => operation("divide", sumOf(all), literal(all.length))),
  }),
]);

/**
 * Reads formulas over a network's parameters, groups and functions; `f()` is the same as `f`.
 * `names` maps the names in the text to those in the model.
 */
export function formulaReader(
  names: ReadonlyMap<string, string>,
  functionNames: readonly string[],
  source: Source,
): (field: Field) => Formula {
  const functions = new Map(ownFunctions);
  for (const name of functionNames) functions.set(name, giving(named(names.get(name) ?? name)));
  // A large network repeats a few rate constants many thousands of times.
  const known = new Map<string, Formula>();
  return ({ text, at }) => {
    const formula =
      known.get(text) ??
      resolve(readWholeFormula(source, at, at + text.length), {
        source,
        functions,
        constants,
        names: () => names.keys(),
        meaningOf: ({ name }) => (names.has(name) ? named(names.get(name) as string) : undefined),
      });
    known.set(text, formula);
    return formula;
  };
}

export interface RateLawKind {
  /** The least and the most constants that it takes, for a reaction with this many reactants. */
  constants: (reactants: number) => [number, number];
  leastReactants: number;
  factors: (constants: Formula[], reactants: string[]) => Formula[];
}

/** A species that reacts with itself counts its pairs, as X (X - 1), where counts are whole. */
export function massAction(reactants: string[]): Name[] {
  const seen = new Map<string, number>();
  return reactants.map((name) => {
    const taken = seen.get(name) ?? 0;
    seen.set(name, taken + 1);
    return taken > 0 ? { ...named(name), taken } : named(name);
  });
}

function elementary([rate]: Formula[], reactants: string[]): Formula[] {
  return [rate, ...massAction(reactants)];
}

function saturation([rate, ...halves]: Formula[], reactants: string[]): Formula[] {
  if (halves.length === 0) return [rate];
  const factors = massAction(reactants).map((amount, at) =>
    halves[at] ? operation("divide", amount, sumOf([halves[at], named(amount.name)])) : amount,
  );
  return [rate, ...factors];
}

function hill([rate, half, exponent]: Formula[], reactants: string[]): Formula[] {
  const [substrate, ...others] = massAction(reactants);
  const raised = operation("power", substrate, exponent);
  const total = sumOf([operation("power", half, exponent), raised]);
  return [rate, operation("divide", raised, total), ...others];
}

/**
 * Michaelis-Menten in the free substrate, which solves a quadratic. With T = S + E + K, the bound
 * enzyme is written as 2SE / (T + sqrt((S - E)² + K (T + S + E))), in which nothing cancels.
 */
function michaelisMenten([rate, half]: Formula[], reactants: string[]): Formula[] {
  const [substrate, ...enzymes] = reactants.map((name): Formula => named(name));
  const enzyme = sumOf(enzymes);
  const total = sumOf([substrate, enzyme, half]);
  const excess = operation("subtract", substrate, enzyme);
  const square = sumOf([
    productOf([excess, excess]),
    productOf([half, sumOf([total, substrate, enzyme])]),
  ]);
  const pairs = productOf([literal(2), substrate, enzyme]);
  return [rate, operation("divide", pairs, sumOf([total, operation("sqrt", square)]))];
}

/** The named kinds of BioNetGen's `run_network` (Faeder, Blinov and Hlavacek 2009). */
export const rateLawKinds = new Map<string, RateLawKind>([
  ["Ele", { constants: () => [1, 1], leastReactants: 0, factors: elementary }],
  ["Sat", { constants: (reactants) => [1, reactants + 1], leastReactants: 0, factors: saturation }],
  ["MM", { constants: () => [2, 2], leastReactants: 2, factors: michaelisMenten }],
  ["Hill", { constants: () => [3, 3], leastReactants: 1, factors: hill }],
]);
