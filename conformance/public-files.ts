import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { decodeText } from "../src/formats/decode-text.js";
import { doubleOf } from "../src/formats/sbml/mathml.js";

/** The files under a folder whose names end so, in order. */
export function filesIn(folder: string, ending: string): string[] {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(ending))
    .sort()
    .map((name) => join(folder, name));
}

export function linesOf(file: string): string[] {
  const lines = decodeText(readFileSync(file), file).split("\n");
  return lines.map((line) => line.trim()).filter((line) => line !== "");
}

export interface Table {
  times: number[];
  columns: Map<string, number[]>;
}

/** A table of numbers under a line of names, with time first: a results file or a `.gdat`. */
export function readTable(file: string): Table {
  const [[, ...names], ...rows] = linesOf(file).map((line) =>
    line.replace(/^#\s*|"/g, "").split(/[\s,]+/),
  );
  const column = (at: number): number[] =>
    rows.map((row) => {
      const value = doubleOf(row[at] ?? "");
      if (value === undefined) throw new Error(`${file} holds "${row[at]}", not a number.`);
      return value;
    });
  return { times: column(0), columns: new Map(names.map((name, at) => [name, column(at + 1)])) };
}
