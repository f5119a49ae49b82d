// The formulas of a BioNetGen .net file, with its own functions and constants.
import { literal, time } from "../../model/expression.js";
import { named, operation, sumOf } from "../../model/formula.js";
import type { Formula } from "../../model/model.js";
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

function signOf([value]: Formula[]): Formula {
  return operation("subtract", operation("greater", value, zero), operation("less", value, zero));
}

/** What BioNetGen has beyond the usual functions. Its constants may also be called: `time()`. */
const ownFunctions = new Map<string, BuiltIn>([
  ...[...constants].map(([name, value]) => [name, taking(0, 0, () => value)] as const),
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
  for (const name of functionNames) {
    const value = named(names.get(name) ?? name);
    functions.set(
      name,
      taking(0, 0, () => value),
    );
  }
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
