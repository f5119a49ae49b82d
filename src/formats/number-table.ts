import Papa from "papaparse";
import { OptionError } from "../model/errors.js";

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/**
 * Reads CSV with a name above each column and a number in every cell. The header shows whether
 * tabs, semicolons or commas part the cells; in the first two cases a comma is a decimal point.
 */
export function readNumberTable(text: string, fileName: string): Record<string, number>[] {
  const [header] = text.trimStart().split("\n", 1);
  const delimiter = ["\t", ";"].find((mark) => header.includes(mark)) ?? ",";
  const lines = Papa.parse<string[]>(text, { delimiter, transform: (cell) => cell.trim() }).data;
  const [head, ...rows] = lines
    .map((cells, at) => ({ cells, place: `${fileName}, row ${at + 1}` }))
    .filter(({ cells }) => cells.some((cell) => cell !== ""));
  if (rows.length === 0) {
    throw new OptionError(`${fileName} needs a row of names, and rows of numbers below it.`);
  }
  const names = head.cells;
  if (names.includes("") || new Set(names).size < names.length) {
    throw new OptionError(`${head.place}: every column needs a name of its own.`);
  }
  return rows.map(({ cells, place }) => {
    if (cells.length !== names.length) {
      throw new OptionError(
        `${place} has ${cells.length} cells, but there are ${names.length} names.`,
      );
    }
    const entries = cells.map((cell, at) => {
      const numeral = delimiter === "," ? cell : cell.replace(",", ".");
      if (DECIMAL.test(numeral)) return [names[at], Number(numeral)];
      throw new OptionError(`${place}: "${cell}" is no number. Give one for "${names[at]}".`);
    });
    return Object.fromEntries(entries);
  });
}
