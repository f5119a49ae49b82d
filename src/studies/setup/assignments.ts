// `--set`: numbers that hold for every path, and distributions from which each path draws.
import { targetOf } from "../../formats/formula/text-reader.js";
import { namedNumbers } from "../../options/kinds.js";
import type { Draws } from "../../backends/contract.js";
import type { Kind } from "../../options/table.js";
import { DISTRIBUTION, parseDistribution } from "../../options/distributions.js";
import type { Model } from "../../model/model.js";
import { roundingOf } from "../../execution/batching/draws.js";
import { meaningOf } from "../model-hash.js";

export type Assignments = Readonly<Record<string, number | string>>;

function isDistribution(value: unknown): value is string {
  return typeof value === "string" && DISTRIBUTION.test(value);
}

export const assignments: Kind<Assignments> = {
  ...namedNumbers,
  expected: "names with a number or a distribution each, such as k=0.5 or k=lognormal(0,0.2)",
  accepts(value): value is Assignments {
    if (typeof value !== "object" || value === null) return false;
    const numbers = Object.entries(value).map(([name, each]) => [
      name,
      isDistribution(each) ? 0 : each,
    ]);
    const alike = Object.setPrototypeOf(Object.fromEntries(numbers), Object.getPrototypeOf(value));
    return namedNumbers.accepts(alike);
  },
};

/** What a job needs to draw only the model's own initial values. */
export function ownDraws(model: Model, options: Draws["options"]): Draws {
  return { model: meaningOf(model), options, laws: {} };
}

/** With a typical value in place of each distribution, and what a job needs to draw from them. */
export function resolveAssignments(
  model: Model,
  given: Assignments,
  scale: Omit<Draws["options"], "set">,
): { set: Record<string, number>; draws?: Draws } {
  const random = Object.entries(given).filter((entry): entry is [string, string] =>
    isDistribution(entry[1]),
  );
  const typical = random.map(([target, text]) => {
    const distribution = parseDistribution(text, `--set ${target}`);
    return [target, roundingOf(target, model, scale)(distribution.typical)];
  });
  const set = { ...given, ...Object.fromEntries(typical) };
  if (random.length === 0) return { set };
  const options = { ...scale, set, drawn: random.map(([target]) => targetOf(target).name) };
  return { set, draws: { model: meaningOf(model), options, laws: Object.fromEntries(random) } };
}
