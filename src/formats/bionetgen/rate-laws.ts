// BioNetGen's rate laws: mass action, saturation, Michaelis-Menten and Hill.
import { literal } from "../../model/expression.js";
import { named, operation, productOf, sumOf } from "../../model/formula.js";
import type { Formula, Name } from "../../model/model.js";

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
  [
    "Ele",
    {
      constants: () => [1, 1],
      leastReactants: 0,
      factors: ([rate], reactants) => [rate, ...massAction(reactants)],
    },
  ],
  ["Sat", { constants: (reactants) => [1, reactants + 1], leastReactants: 0, factors: saturation }],
  ["MM", { constants: () => [2, 2], leastReactants: 2, factors: michaelisMenten }],
  ["Hill", { constants: () => [3, 3], leastReactants: 1, factors: hill }],
]);
