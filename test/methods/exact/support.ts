import { readFileSync } from "node:fs";
import { parseModel, simulate } from "../../../src/node/index.js";
import { score } from "../../support/statistics.js";

export const paper = (name: string) => readFileSync(`test/models/${name}.ant`, "utf8");

export function run(text: string, options) {
  return simulate(parseModel(text), { seed: 1, threads: 1, backend: "cpu", ...options });
}

/** The first observable at the last time. */
export async function last(text: string, options) {
  const [{ mean, sd, standardError }] = (await run(text, options)).observables;
  return { mean: mean.at(-1), sd: sd.at(-1), standardError: standardError.at(-1) };
}

export async function finalScore(text: string, options, expected: number) {
  const { mean, standardError } = await last(text, options);
  return score(mean, expected, standardError);
}

/** A histogram from `fsp`, as the probability of each value. */
export function lawOf({ values, counts }) {
  return (value: number) => counts[values.indexOf(value)] ?? 0;
}

/** Reactions that never fire, enough for the GPU to use tables and for `auto` to use bounds. */
export const ballast = `Idle = 0\n${"Idle => ; Idle\n".repeat(301)}`;
