// The command `simulate`, and its result as text.
import { rounded, runLine } from "../../results/layout.js";
import { courseRows } from "../../results/rows.js";
import type { SimulateResult } from "../../results/types.js";
import { loadModel, simulate } from "../../node/index.js";
import { simulateOptions } from "../../studies/simulate/index.js";
import { biasBlock } from "../text/bias.js";
import { type CommandEntry, modelOperand } from "./entry.js";
import {
  averageBlock,
  courseCells,
  courseHead,
  covarianceBlock,
  histogramBlock,
  passageBlocks,
  sideBySide,
} from "../text/findings.js";
import { sparklineBlock } from "../text/sparklines.js";

function paragraphs(result: SimulateResult): string[] {
  const { times, observables, covariances, firstPassage, run } = result;
  const moments = times.map((time) => [rounded(time, 12)]);
  const [end] = moments[moments.length - 1];
  const courses = observables.map((course) => [
    courseHead(course),
    ...times.map((_, at) => courseCells(course, at)),
  ]);
  return [
    ...sideBySide(["time"], moments, courses),
    ...observables.flatMap(({ name, histogram }) =>
      histogram ? histogramBlock(`${name} at time ${end}`, histogram[times.length - 1]) : [],
    ),
    ...averageBlock(observables),
    ...covarianceBlock(covariances, end),
    ...passageBlocks(firstPassage),
    ...(result.missingProbability ?? [])
      .slice(-1)
      .map((missing) => `At most ${rounded(missing, 2)} of the probability was left out.`),
    ...biasBlock(result.biasCheck),
    ...(process.stdout.isTTY ? sparklineBlock(observables) : []),
    runLine(run),
  ];
}

export const simulateCommand: CommandEntry<SimulateResult> = {
  name: "simulate",
  summary: "how the ensemble evolves: mean and sd over time",
  operand: modelOperand,
  options: simulateOptions,
  examples: [
    "gene.ant --until 1 --paths 1e4 --observe D --observe 'P > 3000'",
    "gene.ant --times 0,0.5,1 --set k1=50 --out gene.csv",
    "gene.ant --until 1 --observe D --histogram --plot gene.svg",
    "gene.ant --until 1 --method tau --steps 243",
    "gene.ant --until 1 --observe D --quantiles 0.05,0.95 --set 'k1=lognormal(3.2,0.2)'",
    "gene.ant --until 1 --stop-when 'D >= 1000' --save-paths paths.npy",
  ],
  run: async ([path], options) => simulate(await loadModel(path), options),
  paragraphs,
  rows: courseRows,
};
