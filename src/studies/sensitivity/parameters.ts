// The quantities of a model by which a sensitivity is taken.
import { targetOf } from "../../formats/formula/text-reader.js";
import { prepareFromText, type TextOptions } from "../../formats/prepare-text.js";
import { ManyleapError, OptionError } from "../../model/errors.js";
import { evaluator } from "../../model/expression.js";
import { type ParameterSet, startingScope } from "../../model/network.js";
import type { ParameterSetMaker } from "../../model/preparation/parameter-sets.js";
import { attempt, type Setup } from "../setup/index.js";

export interface SensitivityParameter {
  /** As the user typed it. */
  name: string;
  value: number;
  /** The derivative of each entry of the parameter set. */
  derivatives: ParameterSet;
  startAt: ParameterSetMaker;
  /** Whether the distribution of an initial value reads it. `derivatives` leave that out. */
  movesDraws: boolean;
}

function parameterOf(
  { model, prepared }: Setup,
  name: string,
  preparation: TextOptions,
): SensitivityParameter {
  const target = targetOf(name);
  const startAt = prepared.setsFor([target]);
  const { network, parameterSet } = prepareFromText(model, { ...preparation, observe: [name] });
  const value = evaluator(startingScope(network, parameterSet))(network.observables[0].value);
  const movesDraws = prepared.startDraws.length > 0 && prepared.movesDraws(target);
  return { name, value, derivatives: prepared.derivativesBy(target, value), startAt, movesDraws };
}

/** `all` is every parameter that has a value and that something reads. */
export function parametersOf(
  setup: Setup,
  names: readonly string[],
  preparation: TextOptions,
): SensitivityParameter[] {
  const { quantities } = setup.model;
  if (new Set(names).size < names.length) {
    throw new OptionError("--parameter names something twice. Keep one.");
  }
  const isAll = names.includes("all") && quantities.every(({ name }) => name !== "all");
  if (!isAll) return names.map((name) => parameterOf(setup, name, preparation));
  if (names.length > 1) throw new OptionError("--parameter all takes no other beside it.");
  const parameters = quantities
    .filter(({ kind, rule }) => kind === "parameter" && !rule)
    .map(({ name }) => attempt(() => parameterOf(setup, name, preparation)))
    .filter((parameter): parameter is SensitivityParameter => !(parameter instanceof ManyleapError))
    .filter(({ name }) => setup.prepared.startDraws.every(({ owner }) => owner !== name))
    .filter(
      (parameter) =>
        parameter.derivatives.some((derivative) => derivative !== 0) || parameter.movesDraws,
    );
  if (parameters.length > 0) return parameters;
  throw new OptionError(
    "The model has no parameter that matters. Name a species with --parameter.",
  );
}
