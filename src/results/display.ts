// A result as a person reads it in a table or a plot: with the model's names, in readable units.
import type { Envelope } from "./types.js";

const ID = /[\p{L}_][\p{L}\p{N}_.]*/gu;

/** The fields that hold ids or formulas, and those that hold nothing to show. */
const NAMING = ["name", "names", "parameter", "condition", "reaction", "equation", "events"];
const UNTOUCHED = ["run", "warnings", "samples", "labels", "units", "methods", "estimators"];
/** The fields that are in the unit of their observable, or in the product of two. */
const MEASURED = /^(mean|sd|standardError|values?|lower|upper|shift|covariance)$/;

/** Puts names in place of the ids in a formula. A name that several share keeps its id beside it. */
export function labeller({
  labels = {},
}: Pick<Envelope<string>, "labels">): (text: string) => string {
  const uses = new Map<string, number>();
  for (const label of Object.values(labels)) uses.set(label, (uses.get(label) ?? 0) + 1);
  return (text) =>
    text.replace(ID, (id, at: number) => {
      // The "e" of 1e5 is no id.
      if (!Object.hasOwn(labels, id) || /[\d.]/.test(text[at - 1] ?? "")) return id;
      const label = labels[id];
      if (uses.get(label) !== 1 || Object.hasOwn(labels, label)) return `${label} (${id})`;
      return text.length <= id.length + 2 || /^[\p{L}\p{N}_]+$/u.test(label) ? label : `"${label}"`;
    });
}

/** A count that has been through the model's units in 32 bits is whole only to seven digits. */
function counted(value: number): number {
  return Math.abs(value - Math.round(value)) < 1e-6 * Math.abs(value) ? Math.round(value) : value;
}

export function forDisplay<Result extends Envelope<string>>(result: Result): Result {
  const { labels, units = {} } = result;
  if (!labels && !result.units) return result;
  const label = labeller(result);
  const isRelative = "relative" in result && result.relative;
  const unitOf = (name: string): (typeof units)[string] | undefined =>
    Object.hasOwn(units, name) && !isRelative ? units[name] : undefined;

  const shown = (part: unknown, field: string, factor: number): unknown => {
    if (Array.isArray(part)) return part.map((each) => shown(each, field, factor));
    if (typeof part === "string" && NAMING.includes(field)) {
      const unit = unitOf(part)?.unit;
      return unit && field.startsWith("name") ? `${label(part)} (${unit})` : label(part);
    }
    if (typeof part === "number" && factor !== 1) {
      if (field === "values") return counted(part * factor);
      return part * factor ** (field === "variance" ? 2 : Number(MEASURED.test(field)));
    }
    if (typeof part !== "object" || part === null || UNTOUCHED.includes(field)) return part;
    const { name, names = name === undefined ? [] : [name] } = part as {
      name?: string;
      names?: string[];
    };
    const own = names.reduce((product, each) => product * (unitOf(each)?.factor ?? 1), factor);
    // The values of a point of a sweep are kept under the ids that they set.
    const isPoint = field === "parameters" && name === undefined;
    return Object.fromEntries(
      Object.entries(part).map(([key, each]) =>
        isPoint ? [label(key), each] : [key, shown(each, key, own)],
      ),
    );
  };
  return shown(result, "", 1) as Result;
}
