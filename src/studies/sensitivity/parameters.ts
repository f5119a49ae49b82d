// The quantities of a model by which a sensitivity is taken.
import { targetOf } from "../../formats/formula/text-reader.js";
import { prepareFromText, type TextOptions } from "../../formats/prepare-text.js";
import { ManyleapError, OptionError } from "../../model/errors.js";
import { evaluator } from "../../model/expression.js";
import { type ParameterSet, startingScope } from "../../model/network.js";
import type { ParameterSetMaker } from "../../model/preparation/parameter-sets.js";
import { attempt, type Setup } from "../setup/index.js";

export interface Lever {
  /** As typed. */
  name: string;
  value: number;
  /** The derivative of each entry of the parameter set. */
  slopes: ParameterSet;
  startAt: ParameterSetMaker;
}

function leverOf({ model, prepared }: Setup, name: string, preparation: TextOptions): Lever {
  const target = targetOf(name);
  const startAt = prepared.setsFor([target]);
  const { network, parameterSet } = prepareFromText(model, { ...preparation, observe: [name] });
  const value = evaluator(startingScope(network, parameterSet))(network.observables[0].value);
  return { name, value, slopes: prepared.slopesBy(target, value), startAt };
}

/** `all` is every parameter that has a value and that something reads. */
export function leversOf(
  setup: Setup,
  names: readonly string[],
  preparation: TextOptions,
): Lever[] {
  const { quantities } = setup.model;
  if (new Set(names).size < names.length) {
    throw new OptionError("--parameter names something twice. Keep one.");
  }
  const isAll = names.includes("all") && quantities.every(({ name }) => name !== "all");
  if (!isAll) return names.map((name) => leverOf(setup, name, preparation));
  if (names.length > 1) throw new OptionError("--parameter all takes no other beside it.");
  const levers = quantities
    .filter(({ kind, rule }) => kind === "parameter" && !rule)
    .map(({ name }) => attempt(() => leverOf(setup, name, preparation)))
    .filter((lever): lever is Lever => !(lever instanceof ManyleapError))
    .filter(({ slopes }) => slopes.some((slope) => slope !== 0));
  if (levers.length > 0) return levers;
  throw new OptionError(
    "The model has no parameter that matters. Name a species with --parameter.",
  );
}
