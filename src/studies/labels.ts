// Adds to a result what a person reads it by: the model's own names, and amounts in molecules.
import { formulaReader } from "../formats/prepare-text.js";
import type { Formula, Model } from "../model/model.js";
import type { Envelope } from "../results/types.js";
import { declaredScale } from "./setup/scale.js";

/** The power of the unit of substance in a formula of species and numbers, or else NaN. */
function powerIn(formula: Formula, species: ReadonlySet<string>): number {
  if (formula.kind === "number") return 0;
  if (formula.kind === "name") return species.has(formula.name) && !formula.concentration ? 1 : NaN;
  if (formula.kind === "time" || formula.kind === "draw") return NaN;
  const powers = formula.operands.map((operand) => powerIn(operand, species));
  const operator = formula.kind === "call" ? formula.name : formula.operator;
  if (operator === "multiply") return powers.reduce((sum, power) => sum + power, 0);
  if (operator === "divide") return powers[0] - powers[1];
  const keepsUnit = /^(add|subtract|negate|abs|min|max|peak|trough|change)$/.test(operator);
  return keepsUnit && powers.every((power) => power === powers[0]) ? powers[0] : NaN;
}

/** Only a scale that the model's units bear out makes real molecules of its amounts. */
function unitsOf(model: Model, given: object): Envelope<string>["units"] {
  const { moleculesPerUnit: factor = NaN, observe } = given as {
    moleculesPerUnit?: number;
    observe?: string[];
  };
  if (!(Math.abs(factor / (declaredScale(model) ?? NaN) - 1) < 0.01)) return undefined;
  const species = new Set(
    model.quantities.flatMap((each) => (each.kind === "species" ? each.name : [])),
  );
  const read = formulaReader(model);
  const amounts = observe?.filter((text) => powerIn(read(text, "--observe"), species) === 1);
  return Object.fromEntries(
    (amounts ?? [...species]).map((name) => [name, { unit: "molecules", factor }]),
  );
}

/** `hasOutputs` says whether the study reports observables, as one that takes --observe does. */
export function labelled<Result>(
  result: Result,
  { model, given, hasOutputs }: { model: Model; given: object; hasOutputs: boolean },
): Result {
  const { labels } = model;
  const units = hasOutputs ? unitsOf(model, given) : undefined;
  return { ...result, ...(labels && { labels }), ...(units && { units }) };
}
