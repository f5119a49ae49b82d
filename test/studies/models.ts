import { readFileSync } from "node:fs";
import { parseModel } from "../../src/node/index.js";

export const backends = ["cpu", "gpu", "wasm"] as const;

export const gene = parseModel(readFileSync("examples/gene.ant"));

/** S(t) is binomial: each of 100 molecules is left with probability exp(-k t). */
export const decay = parseModel("decay: S -> ; k*S\nS = 100; k = 1");

/** X(t) is Poisson with mean b t. */
export const arrivals = parseModel("arrive: -> X; b\nX = 0; b = 10");

export function codesOf({ warnings }): string[] {
  return warnings.map(({ code }) => code);
}
