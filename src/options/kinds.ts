// The kinds of value that options take: how each is checked, and read from the command line.
import type { Kind } from "./table.js";

const DECIMAL = /^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i;

/** Text that is no decimal number stays text, so that the error can quote it. */
export function numberOrText(text: string): number | string {
  return DECIMAL.test(text) ? Number(text) : text;
}

export function numberWhere(expected: string, holds: (value: number) => boolean): Kind<number> {
  return {
    expected,
    accepts: (value): value is number => Number.isFinite(value) && holds(value as number),
    fromTexts: ([text]) => numberOrText(text),
  };
}

export const positive = numberWhere("a number above 0", (value) => value > 0);

export const fraction = numberWhere("a number between 0 and 1", (value) => value > 0 && value < 1);

export function whole(least: number, most = Number.MAX_SAFE_INTEGER): Kind<number> {
  const top = most === Number.MAX_SAFE_INTEGER ? "2^53 - 1" : most;
  return numberWhere(
    `a whole number from ${least} to ${top}`,
    (value) => Number.isInteger(value) && value >= least && value <= most,
  );
}

export function oneOf<const Name extends string>(choices: readonly Name[]): Kind<Name> {
  const isChoice = (text: string): boolean => choices.includes(text as Name);
  return { ...textWhere<Name>(`one of ${choices.join(", ")}`, isChoice), choices };
}

/** Numbers, written with commas on the command line. */
export function numberList(
  expected: string,
  holds: (values: readonly number[]) => boolean,
): Kind<readonly number[]> {
  return {
    expected,
    accepts: (value): value is number[] =>
      Array.isArray(value) && Array.from(value).every(Number.isFinite) && holds(value),
    fromTexts: ([text]) => text.split(",").map(numberOrText),
  };
}

/** Texts, each given by an option of its own on the command line. */
export function textList(expected: string, least = 0): Kind<readonly string[]> {
  return {
    expected,
    accepts: (value): value is string[] =>
      Array.isArray(value) &&
      value.length >= least &&
      Array.from(value).every((text) => typeof text === "string"),
    fromTexts: (texts) => texts,
    repeatable: true,
  };
}

export const formulas: Kind<readonly string[]> = {
  ...textList("a list of one or more formulas", 1),
  holds: "formulas",
};

/** Splits NAME=VALUE at its first "=". */
export function nameAndValue(text: string): [name: string, value: string] {
  const [name, ...value] = text.split("=");
  return [name.trim(), value.join("=")];
}

function isPlainObject(value: unknown): value is object {
  if (typeof value !== "object" || value === null) return false;
  return [Object.prototype, null].includes(Object.getPrototypeOf(value));
}

export const namedNumbers: Kind<Readonly<Record<string, number>>> = {
  expected: "names with a number each, such as k=0.5",
  accepts: (value): value is Record<string, number> =>
    isPlainObject(value) && Object.values(value).every(Number.isFinite),
  fromTexts: (texts) =>
    Object.fromEntries(texts.map(nameAndValue).map(([name, value]) => [name, numberOrText(value)])),
  repeatable: true,
  holds: "keys",
};

/** For an option without a placeholder, which is true if it stands on the command line. */
export const flag: Kind<boolean> = {
  expected: "true or false",
  accepts: (value): value is boolean => typeof value === "boolean",
  fromTexts: () => true,
};

export const reactionNames: Kind<readonly string[]> = {
  expected: "a list of the names of reactions, such as bind,unbind",
  accepts: (value): value is string[] => formulas.accepts(value) && !value.includes(""),
  fromTexts: ([text]) => text.split(",").map((name) => name.trim()),
  holds: "formulas",
};

export function textWhere<Text extends string = string>(
  expected: string,
  holds: (text: string) => boolean,
): Kind<Text> {
  return {
    expected,
    accepts: (value): value is Text => typeof value === "string" && holds(value),
    fromTexts: ([text]) => text,
  };
}

export function someText(expected: string): Kind<string> {
  return textWhere(expected, (text) => text.trim() !== "");
}

/** From 0 up, each larger than the one before. */
export function areRising(values: readonly number[]): boolean {
  return values.every((value, at) => (at === 0 ? value >= 0 : value > values[at - 1]));
}

export function risingNumbers(length: number, expected: string): Kind<readonly number[]> {
  return numberList(expected, (values) => values.length === length && areRising(values));
}
