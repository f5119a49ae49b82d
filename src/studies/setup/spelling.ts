// Brings the formulas and names in a caller's options to the one spelling that studies read: the
// model's ids in place of its SBML names, "==" in place of "=", and one formula in each text.
import { targetOf } from "../../formats/formula/text-reader.js";
import { formulaReader } from "../../formats/prepare-text.js";
import { ManyleapError, OptionError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { firstRepeated, listed } from "../../model/wording.js";
import type { Kind, OptionTable } from "../../options/table.js";
import { attempt } from "./index.js";
import { isRecord } from "./options.js";

const WORD = String.raw`[\p{L}\p{N}_.]`;
/** A name with signs in it could be a formula of other names, so within a formula it needs quotes. */
const WORDS = new RegExp(`^${WORD}+( ${WORD}+)*$`, "u");
const LONE_EQUALS = /(?<![<>=!~:])=(?![=<>])/g;

/** Splits at the commas outside brackets and quotes. */
function atCommas(text: string): string[] {
  const parts = [""];
  let depth = 0;
  for (const [piece] of text.matchAll(/"[^"]*"|[^]/g)) {
    depth += Number(piece === "(" || piece === "[") - Number(piece === ")" || piece === "]");
    if (piece === "," && depth === 0) parts.push("");
    else parts[parts.length - 1] += piece;
  }
  return parts.map((part) => part.trim());
}

class Speller {
  private readonly ids = new Map<string, string[]>();
  private reader?: ReturnType<typeof formulaReader>;

  constructor(private readonly model: Model) {
    for (const [id, label] of Object.entries(model.labels ?? {}))
      this.ids.set(label, [...(this.ids.get(label) ?? []), id]);
  }

  /** A text that reads as it stands keeps its meaning, so ids come before names. */
  formula(text: string): string {
    if (this.reads(text)) return text;
    const { name, concentration } = targetOf(text);
    if (this.ids.has(text.trim())) return this.idOf(text.trim());
    if (this.ids.has(name) && concentration && !this.reads(name)) return `[${this.idOf(name)}]`;
    const plain = [...this.ids.keys()]
      .filter((label) => text.includes(label) && WORDS.test(label) && !this.reads(label))
      .sort((one, other) => other.length - one.length)
      .map((label) => `|(?<!${WORD})${label.replaceAll(".", "\\.")}(?!${WORD}|\\()`);
    const names = new RegExp(`"([^"]*)"${plain.join("")}`, "gu");
    const inIds = text.replace(names, (match: string, quoted?: string) =>
      this.ids.has(quoted ?? match) ? this.idOf(quoted ?? match) : match,
    );
    const compared = inIds.replace(LONE_EQUALS, "==");
    return this.reads(compared) ? compared : inIds;
  }

  list(text: string): string[] {
    const whole = this.formula(text);
    const parts = atCommas(text);
    return this.reads(whole) || parts.length < 2
      ? [whole]
      : parts.map((part) => this.formula(part));
  }

  keys(record: unknown): unknown {
    if (!isRecord(record) || this.ids.size === 0) return record;
    const entries = Object.entries(record).map(([key, value]) => [this.formula(key), value]);
    const twice = firstRepeated(entries.map(([key]) => key as string));
    if (!twice) return Object.fromEntries(entries);
    throw new OptionError(`"${twice}" is given both by its id and by its name. Keep one.`);
  }

  private reads(text: string): boolean {
    const read = (this.reader ??= formulaReader(this.model));
    return !(attempt(() => read(text, "")) instanceof ManyleapError);
  }

  private idOf(label: string): string {
    const ids = this.ids.get(label) ?? [];
    if (ids.length === 1) return ids[0];
    throw new OptionError(`The name "${label}" is shared by ${listed(ids)}. Use one of these ids.`);
  }
}

/** A value of the wrong type is left for the option's own check. */
function respelled(value: unknown, holds: Kind<unknown>["holds"], speller: Speller): unknown {
  if (Array.isArray(value)) {
    return value.flatMap((each) =>
      holds === "formulas" && typeof each === "string"
        ? speller.list(each)
        : [respelled(each, holds, speller)],
    );
  }
  if (holds === "formulas") return typeof value === "string" ? speller.formula(value) : value;
  if (holds === "keys" || !isRecord(value)) return speller.keys(value);
  const { columns, conditions } = value;
  return { ...value, columns: speller.keys(columns), conditions: speller.keys(conditions) };
}

export function inIds<Options>(model: Model, given: Options, table: OptionTable): Options {
  const speller = new Speller(model);
  const entries = Object.entries(given as object).map(([name, value]) => {
    const holds = Object.hasOwn(table, name) ? table[name].kind.holds : undefined;
    return [name, holds ? respelled(value, holds, speller) : value];
  });
  return Object.fromEntries(entries);
}
