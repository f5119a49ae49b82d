// An option is declared once, as data. Its checks, flag, help and record all follow from that.
import { OptionError } from "../model/errors.js";
import { didYouMean } from "../model/wording.js";

/** The values that an option may take. */
export interface Kind<Value> {
  /** Completes "must be ...". */
  expected: string;
  accepts(value: unknown): value is Value;
  /** Reads the command line, where the flag may stand several times. Need not check. */
  fromTexts(texts: string[]): unknown;
  repeatable?: boolean;
  /** Every value, where they are a few names. */
  choices?: readonly string[];
  /** Other words for some of the choices. */
  synonyms?: Readonly<Record<string, string>>;
  /** Where a value names parts of the model: in its texts, in its keys, or in the headers of its tables. */
  holds?: "formulas" | "keys" | "headers";
}

export interface Option<Value = unknown> {
  /** Stands for the value in help. A flag that takes no value has none. */
  placeholder?: string;
  help: string;
  kind: Kind<Value>;
  fallback?: Value;
  /** It cannot change the numbers, so a result does not record it. */
  incidental?: boolean;
}

/** Options by their camelCase names. */
export type OptionTable = Readonly<Record<string, Option>>;

type ValueOf<Declared> = Declared extends { kind: Kind<infer Value> } ? Value : never;

/** What a caller may pass. */
export type Given<Table> = Table extends unknown
  ? { -readonly [Name in keyof Table]?: ValueOf<Table[Name]> }
  : never;

/** The checked values, with their defaults. */
export type Settings<Table> = {
  -readonly [Name in keyof Table]:
    ValueOf<Table[Name]> | (Table[Name] extends { fallback: unknown } ? never : undefined);
};

/** What a caller may pass for any of several entries. */
export type GivenToAny<Entry extends { options: OptionTable }> = (
  Entry extends unknown ? (given: Given<Entry["options"]>) => void : never
) extends (given: infer All) => void
  ? All
  : never;

export function flagOf(name: string): string {
  return `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

function shown(value: unknown): string {
  if (Array.isArray(value)) return `[${value.slice(0, 8).map(shown).join(", ")}]`;
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "object" || value === null) return String(value);
  const entries = Object.entries(value).map(([name, part]) => `${name}=${shown(part)}`);
  return `{${entries.slice(0, 8).join(", ")}}`;
}

/** Checks the options of `table` among `given`, and ignores the others. */
export function settingsOf<Table extends OptionTable>(
  table: Table,
  given: object,
): Settings<Table> {
  const entries = Object.entries(table).map(([name, { kind, fallback }]) => {
    const value = (given as Record<string, unknown>)[name];
    if (value === undefined) return [name, fallback];
    if (kind.accepts(value)) return [name, structuredClone(value)];
    const hint = typeof value === "string" ? didYouMean(value, kind.choices ?? []) : "";
    throw new OptionError(`${flagOf(name)} must be ${kind.expected}, not ${shown(value)}.${hint}`);
  });
  return Object.fromEntries(entries) as Settings<Table>;
}

/** A list or a record, from one entry of it or from the text that its flag takes. */
function spelledOut(kind: Kind<unknown>, value: unknown): unknown {
  const word = typeof value === "string" ? value.toLowerCase() : "";
  if (kind.synonyms && Object.hasOwn(kind.synonyms, word)) return kind.synonyms[word];
  if (value === undefined || kind.accepts(value)) return value;
  const texts = [value].flat();
  const isText = texts.every((text) => typeof text === "string");
  const fits = isText && (kind.repeatable ? texts.length > 0 : texts.length === 1);
  const read = fits ? kind.fromTexts(texts) : [value];
  return typeof read === "object" && kind.accepts(read) ? read : value;
}

/** Lets `observe: "D"`, `times: "0,1"` and synonyms pass. What is wrong is left for the checks to quote. */
export function withLists<Options>(table: OptionTable, given: Options): Options {
  if (typeof given !== "object" || given === null) return given;
  const entries = Object.entries(given).map(([name, value]) => [
    name,
    Object.hasOwn(table, name) ? spelledOut(table[name].kind, value) : value,
  ]);
  return Object.fromEntries(entries) as Options;
}

/** A method or an estimator: something that is chosen by name and brings options of its own. */
export interface OptionOwner {
  name: string;
  options: OptionTable;
}

export function optionsOfAll(owners: readonly OptionOwner[]): OptionTable {
  return Object.fromEntries(owners.flatMap((owner) => Object.entries(owner.options)));
}

export function ownersOf(option: string, owners: readonly OptionOwner[]): string[] {
  return owners.filter(({ options }) => Object.hasOwn(options, option)).map(({ name }) => name);
}

function namesIn(given: object): string[] {
  return Object.entries(given).flatMap(([name, value]) => (value === undefined ? [] : [name]));
}

export function rejectUnknown(given: object, known: readonly string[], command: string): void {
  const unknown = namesIn(given).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw new OptionError(`${command} has no option "${unknown}".${didYouMean(unknown, known)}`);
}

/** Rejects an option that belongs to others of `owners` than the `chosen` one. */
export function rejectInapplicable(
  given: object,
  choice: { flag: string; chosen: OptionOwner; owners: readonly OptionOwner[] },
): void {
  const { flag, chosen, owners } = choice;
  for (const name of namesIn(given)) {
    const takers = ownersOf(name, owners);
    if (takers.length === 0 || Object.hasOwn(chosen.options, name)) continue;
    throw new OptionError(
      `${flagOf(name)} does not apply to ${flag} ${chosen.name}. ` +
        `Leave it out, or use ${flag} ${takers.join(" or ")}.`,
    );
  }
}

/** The settings that determine a result, ready to be passed in again. */
export function recordOf(table: OptionTable, settings: object): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(settings).filter(
      ([name, value]) => value !== undefined && name in table && !table[name].incidental,
    ),
  );
}
