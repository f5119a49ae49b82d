// From what was typed to the library's options, and from a result back to a command line.
import type { RunRecord } from "../index.js";
import { methodNamed } from "../methods/index.js";
import { numberOrText } from "../options/kinds.js";
import { flagOf } from "../options/table.js";
import { BACKEND_OPTIONS } from "../results/layout.js";
import type { AppSettings } from "./settings.js";

/** The library checks each value, and its message names what is wrong. */
export function numbersOf<Name extends string>(
  { fields }: AppSettings,
  ...names: Name[]
): Partial<Record<Name, number>> {
  const given = names.filter((name) => fields[name].trim() !== "");
  const entries = given.map((name) => [name, numberOrText(fields[name])]);
  return Object.fromEntries(entries);
}

export function methodOptionsOf({ fields, methodFields }: AppSettings): object {
  const { method } = fields;
  const entries = Object.entries(methodNamed(method).options)
    .filter(([name]) => methodFields[name]?.trim())
    .map(([name, { kind }]) => [name, kind.fromTexts([methodFields[name]])]);
  return { method, ...Object.fromEntries(entries) };
}

/** For a POSIX shell. */
function quoted(word: string): string {
  return /^[\w.,:=+%/-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

function wordsFor(name: string, value: unknown): string[] {
  const flag = flagOf(name);
  if (value === undefined || value === false) return [];
  if (value === true) return [flag];
  if (name === "observe") return (value as string[]).flatMap((formula) => [flag, formula]);
  if (name !== "set") return [flag, String(value)];
  return Object.entries(value as object).flatMap((pair) => [flag, pair.join("=")]);
}

/** It names the backend and the seed that were taken, so that it gives the same numbers. */
export function commandLine(
  command: string,
  fileName: string,
  options: object,
  { engine = "javascript", seed }: RunRecord,
): string {
  // Only under `auto` can an estimate on WebAssembly have its arrays run in JavaScript.
  const isMixed = command === "estimate" && engine === "wasm";
  const backend = isMixed && "backend" in options ? options.backend : BACKEND_OPTIONS[engine];
  const all = Object.entries<unknown>({ ...options, backend, seed });
  const flags = all.flatMap(([name, value]) =>
    name === "method" && value === "auto" ? [] : wordsFor(name, value),
  );
  return ["manyleap", command, fileName, ...flags].map(quoted).join(" ");
}
