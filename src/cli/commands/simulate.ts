import { columns, rounded, runLine } from "../../formats/results/layout.js";
import { courseRows } from "../../formats/results/rows.js";
import type { SimulateResult } from "../../formats/results/types.js";
import { loadModel, simulate } from "../../node/index.js";
import { simulateOptions } from "../../studies/simulate.js";
import { type CommandEntry, modelOperand } from "./entry.js";

const OBSERVABLES_SIDE_BY_SIDE = 4;

function paragraphs({ times, observables, run }: SimulateResult): string[] {
  const blocks = [];
  for (let first = 0; first < observables.length; first += OBSERVABLES_SIDE_BY_SIDE) {
    const group = observables.slice(first, first + OBSERVABLES_SIDE_BY_SIDE);
    const head = ["time", ...group.flatMap(({ name }) => [`mean ${name}`, "sd"])];
    const rows = times.map((time, at) => [
      rounded(time, 12),
      ...group.flatMap(({ mean, sd }) => [rounded(mean[at]), rounded(sd[at], 4)]),
    ]);
    blocks.push(columns([head, ...rows], 0));
  }
  return [...blocks, runLine(run)];
}

export const simulateCommand: CommandEntry<SimulateResult> = {
  name: "simulate",
  summary: "how the ensemble evolves: mean and sd over time",
  operand: modelOperand,
  options: simulateOptions,
  examples: [
    "gene.ant --until 1 --paths 1e4 --observe D --observe 'P > 3000'",
    "gene.ant --times 0,0.5,1 --set k1=50 --out gene.csv",
    "gene.ant --until 1 --method tau --steps 243",
  ],
  run: async ([path], options) => simulate(await loadModel(path), options),
  paragraphs,
  rows: courseRows,
};
