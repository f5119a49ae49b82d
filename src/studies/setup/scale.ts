// Settles --molecules-per-unit, where it is `auto` or the model's units can stand in for it.
import { prepareFromText } from "../../formats/prepare-text.js";
import { methodNamed } from "../../methods/index.js";
import { ManyleapError, type Warning } from "../../model/errors.js";
import { evaluator } from "../../model/expression.js";
import { avogadro } from "../../model/formula.js";
import type { Model } from "../../model/model.js";
import { startingScope } from "../../model/network.js";
import {
  canRound,
  largestOf,
  LEAST_TOP_COUNT,
  MOST_TOP_COUNT,
  resolvingScale,
  roundsClosely,
  scaleText,
} from "../../model/preparation/initial-counts.js";
import { significant } from "../../model/wording.js";
import { settingsOf } from "../../options/table.js";
import { resolveAssignments } from "./assignments.js";
import { attempt } from "./index.js";
import { horizonIn } from "./inputs.js";
import { modelOptions } from "./options.js";

interface Sizes {
  /** The initial amounts that are counted, in the model's units. */
  amounts: number[];
  /** The largest of them. If all are 0: what the fastest reaction makes by the horizon. */
  largest: number;
}

function sizesOf(model: Model, given: Record<string, unknown>): Sizes {
  const real = { amounts: "real" } as const;
  const { set } = resolveAssignments(model, settingsOf(modelOptions, given).set ?? {}, real);
  const { network, parameterSet, countsIn } = prepareFromText(model, { ...real, set });
  const amounts = countsIn(parameterSet);
  const valueOf = evaluator(startingScope(network, parameterSet));
  const rates = network.reactions.map(({ law }) => Math.abs(valueOf(law)));
  return { amounts, largest: largestOf(amounts) || largestOf(rates) * (horizonIn(given) || 1) };
}

/** The molecules in a unit of substance, if the model declares that unit in moles. */
export function declaredScale({ molesPerUnit }: Model): number | undefined {
  return molesPerUnit && molesPerUnit * avogadro;
}

interface Scale {
  scale?: number;
  warning?: Warning;
}

function byUnits(model: Model, { amounts, largest }: Sizes, least: number): Scale | undefined {
  const scale = declaredScale(model) ?? NaN;
  const top = scale * largest;
  if (!(top >= least && top <= MOST_TOP_COUNT && canRound(amounts, scale))) return undefined;
  const message =
    `The model's units make ${scaleText(scale)} molecules of one unit of substance, so it runs ` +
    `with that --molecules-per-unit. Tables and plots count molecules; files keep the model's units.`;
  return { scale, warning: { code: "scale-from-units", message } };
}

function byAmounts(model: Model, { amounts, largest }: Sizes): Scale {
  const declared = declaredScale(model);
  const areCounts = canRound(amounts, 1) && largest <= Number.MAX_SAFE_INTEGER;
  if (areCounts && declared === undefined && amounts.every(roundsClosely)) return { scale: 1 };
  const isResolved = areCounts && largest >= LEAST_TOP_COUNT && amounts.every(Number.isInteger);
  const scale = isResolved ? 1 : (resolvingScale([...amounts, largest]) ?? 1);
  const cause = declared
    ? `The model's units would make ${scaleText(significant(declared * largest, 2))} molecules of its largest amount`
    : "The model's amounts are not counts, and it declares no unit in moles";
  const message =
    `${cause}, so --molecules-per-unit ${scaleText(scale)} was taken to resolve the amounts. The ` +
    `size of the noise is then arbitrary: give the number that your system's volume implies.`;
  return { scale, warning: { code: "arbitrary-scale", message } };
}

function scaleFor(model: Model, given: Record<string, unknown>): Scale {
  if (given.moleculesPerUnit === "auto") {
    const sizes = sizesOf(model, given);
    return byUnits(model, sizes, 1) ?? byAmounts(model, sizes);
  }
  const isCounted = methodNamed(String(given.method)).amounts === "whole";
  if (given.moleculesPerUnit !== undefined || !model.molesPerUnit || !isCounted) return {};
  // A fault of the model is for the study to report. Amounts that round as they stand are counts.
  const sizes = attempt(() => sizesOf(model, given));
  if (sizes instanceof ManyleapError || sizes.amounts.every(roundsClosely)) return {};
  return byUnits(model, sizes, LEAST_TOP_COUNT) ?? {};
}

/** After this, `moleculesPerUnit` is a number or missing. */
export function withScale<Options>(model: Model, given: Options): [Model, Options] {
  const { scale, warning } = scaleFor(model, given as Record<string, unknown>);
  if (scale === undefined) return [model, given];
  const warnings = warning ? [...model.warnings, warning] : model.warnings;
  return [
    { ...model, warnings },
    { ...given, moleculesPerUnit: scale },
  ];
}
