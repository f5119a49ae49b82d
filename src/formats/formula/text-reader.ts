// Reads a formula that stands in no file, such as that of an option.
import { SourceError } from "../../model/errors.js";
import { named } from "../../model/formula.js";
import type { Formula, ModelFunction, Name } from "../../model/model.js";
import { Source } from "../source.js";
import { readWholeFormula } from "./infix.js";
import { callable, resolve } from "./resolve.js";
import type { NameSyntax } from "./syntax.js";

/** Reads one formula. `place` opens the message of a fault in it, as in `--observe`. */
export type TextReader = (text: string, place: string) => Formula;

/** What `k`, `S` or `[S]` names. */
export function targetOf(text: string): Name {
  const trimmed = text.trim();
  const bracketed = trimmed.startsWith("[") && trimmed.endsWith("]");
  return named(bracketed ? trimmed.slice(1, -1).trim() : trimmed, bracketed);
}

/** Reads formulas from outside any file, in which `S` is an amount and `[S]` a concentration. */
export function textReader(
  kinds: ReadonlyMap<string, string>,
  modelFunctions: readonly ModelFunction[],
  Fault: new (message: string) => Error,
): TextReader {
  const functions = callable(modelFunctions);
  return (text, place) => {
    // The species of a BioNetGen network have names that no formula could hold.
    const whole = targetOf(text);
    if (kinds.get(whole.name) === "species") return whole;
    const source = new Source(text);
    const meaningOf = ({ name, bracketed, at }: NameSyntax): Formula | undefined => {
      const kind = kinds.get(name);
      if (kind === undefined) return undefined;
      if (!bracketed || kind === "species") return named(name, bracketed);
      throw source.error(at, `"${name}" is not a species, so write it without brackets.`);
    };
    try {
      const names = (): Iterable<string> => kinds.keys();
      return resolve(readWholeFormula(source), { source, names, meaningOf, functions });
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      throw new Fault(place + error.message.slice(error.message.indexOf(":")));
    }
  };
}
