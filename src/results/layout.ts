// Numbers and tables as text for a person to read.
import { withCommas } from "../model/wording.js";
import type { Figure, RunRecord } from "./types.js";

/** A model's names must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, "\uFFFD");
}

/** To this many significant digits, but never rounding away those before the point. */
export function rounded(value: Figure, digits = 6): string {
  if (value === null) return "-";
  const size = Math.abs(value);
  if (size >= 10 ** digits && size < 1e15) return value.toFixed(0);
  const short = Number(value.toPrecision(digits));
  return size !== 0 && (size < 1e-4 || size >= 1e15) ? short.toExponential() : String(short);
}

/** Down to the second digit of its error. */
export function roundedTo(value: Figure, error: Figure): string {
  if (!value || !error) return rounded(value);
  const place = (size: number): number => Math.floor(Math.log10(Math.abs(size)));
  const decimals = 1 - place(error);
  if (decimals >= 0 && decimals <= 6) return value.toFixed(decimals);
  return rounded(value, Math.max(2, Math.min(16, place(value) + decimals + 1)));
}

export function counted(count: number, noun: string): string {
  return `${withCommas(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** Lines of aligned columns: the first `textColumns` to the left, and the rest to the right. */
export function columns(rows: readonly string[][], textColumns: number): string {
  const widths = rows[0].map((_, at) =>
    rows.reduce((widest, row) => Math.max(widest, row[at].length), 0),
  );
  const aligned = (text: string, at: number): string =>
    at < textColumns ? text.padEnd(widths[at]) : text.padStart(widths[at]);
  return rows.map((row) => row.map(aligned).join("  ").trimEnd()).join("\n");
}

/** `columns` for one row or more, whose keys are the headings. */
export function headed(rows: readonly Record<string, string>[], textColumns: number): string {
  return columns([Object.keys(rows[0]), ...rows.map(Object.values)], textColumns);
}

function incidentsOf({ exactSteps: exact, rejected, bounded, clamped }: RunRecord): string {
  const parts = Object.entries({ exact, rejected, bounded, clamped })
    .filter(([, count]) => count > 0)
    .map(([word, count]) => `${withCommas(count)} ${word}`);
  return parts.length > 0 ? ` (${parts.join(", ")})` : "";
}

/** The value of `--backend` for each engine. */
export const BACKEND_OPTIONS = { webgpu: "gpu", wasm: "wasm", javascript: "cpu" } as const;

export function deviceOf({ backend, engine, device }: RunRecord): string {
  if (backend === "gpu") return `WebGPU, ${device}`;
  return engine === "wasm" ? `WebAssembly, ${device}` : device;
}

/** What was run, where, and from which seed. */
export function runLine(run: RunRecord): string {
  const work = `${counted(run.paths, "path")}, ${counted(run.steps, "step")}${incidentsOf(run)}`;
  const where = deviceOf(run);
  return `${run.method}: ${work} in ${rounded(run.seconds, 3)} s (${where}), seed ${run.seed}`;
}

const CHARACTERS_PER_BLOCK = 2 ** 16;

/** Joins small pieces of text, so that writing them takes few calls. */
export function* inBlocks(pieces: Iterable<string>): Generator<string> {
  let block = "";
  for (const piece of pieces) {
    block += piece;
    if (block.length < CHARACTERS_PER_BLOCK) continue;
    yield block;
    block = "";
  }
  yield block;
}
