// Reads the formulas and values of options, such as `--observe` and `--set`, against a model.
import { OptionError } from "../model/errors.js";
import { named } from "../model/formula.js";
import type { Model } from "../model/model.js";
import {
  type Override,
  prepare,
  type Prepared,
  type PrepareOptions,
} from "../model/preparation/prepare.js";
import { PATH_FUNCTIONS } from "../model/preparation/path-functions.js";
import { targetOf, textReader, type TextReader } from "./formula/text-reader.js";

export type { Prepared };

export interface TextOptions extends Omit<PrepareOptions, "observe" | "set"> {
  /** Formulas, in which `S` is an amount and `[S]` a concentration. */
  observe?: readonly string[];
  /** Values by `k`, `S` or `[S]`. */
  set?: Readonly<Record<string, number>>;
}

export function overridesOf(set: Readonly<Record<string, number>>): Override[] {
  return Object.entries(set).map(([text, value]) => ({ target: targetOf(text), value }));
}

/** `prepare`, for callers that hold what the user typed. */
export function prepareFromText(model: Model, options: TextOptions): Prepared {
  const { observe = [], set = {} } = options;
  const read = observe.length > 0 ? formulaReader(model) : undefined;
  return prepare(model, {
    ...options,
    observe: read && observe.map((name) => ({ name, formula: read(name, "--observe") })),
    set: overridesOf(set),
  });
}

/** Reads the formulas of options, such as `--observe`, over a model's names. */
export function formulaReader({ quantities, reactions, functions }: Model): TextReader {
  const kinds = new Map<string, string>(quantities.map(({ name, kind }) => [name, kind]));
  for (const { name } of reactions) kinds.set(name, "reaction");
  // The model's own functions come later, and so take the place of any with their name.
  const ofPath = PATH_FUNCTIONS.map((name) => ({
    name,
    parameters: ["formula"],
    body: named("formula"),
  }));
  return textReader(kinds, [...ofPath, ...functions], OptionError);
}
