import type { BaselineWork } from "./baseline/generate.js";

/** Work that both manyleap and the baseline can do. */
export interface Case extends BaselineWork {
  name: string;
  file: string;
  /** The species on whose final mean the two must agree. */
  observe: string;
}

export const gene: Case = {
  name: "direct, gene",
  file: "examples/gene.ant",
  until: 1,
  observe: "D",
};

export const geneLeaps: Case = { ...gene, name: "tau, gene, 243 steps", steps: 243 };

export const oscillator: Case = {
  name: "direct, oscillator",
  file: "examples/oscillator.ant",
  until: 200,
  observe: "R",
};
