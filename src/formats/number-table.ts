// Reads a table that holds numbers only, such as the points of a sweep.
import { OptionError } from "../model/errors.js";
import { looksNumeric, readTable } from "./table.js";

/** Reads a table with a name above each column and a number in every cell. */
export function readNumberTable(
  source: string | Uint8Array,
  fileName: string,
): Record<string, number>[] {
  const isName = (name: string): boolean => name === "" || /^\[?[^\s,;\d][^\s,;]*$/.test(name);
  const table = readTable(
    source,
    fileName,
    (names, next) => names.every(isName) && next.some((cell) => cell !== "" && looksNumeric(cell)),
  );
  if (!table)
    throw new OptionError(`${fileName} needs a row of names, and rows of numbers below it.`);
  return table.rows.map(({ values, place }) => {
    const entries = table.names.map((name, at) => {
      if (values[at] !== null) return [name, values[at]];
      throw new OptionError(`${place}: a number for "${name}" is missing.`);
    });
    return Object.fromEntries(entries);
  });
}
