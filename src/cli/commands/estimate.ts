import { columns, rounded, roundedTo, runLine } from "../../formats/results/layout.js";
import type { EstimateResult } from "../../formats/results/types.js";
import { estimate, loadModel } from "../../node/index.js";
import { estimateOptions } from "../../studies/estimate.js";
import { type CommandEntry, modelOperand } from "./entry.js";

const MOST_LEVEL_ROWS = 60;

function levelBlocks({ levels }: EstimateResult): string[] {
  if (levels.length === 0) return [];
  if (levels.length > MOST_LEVEL_ROWS) return ["--json gives the table of levels."];
  const head = [
    "name",
    "level",
    "time",
    "leaps",
    "mean",
    "variance",
    "kurtosis",
    "cost",
    "samples",
  ];
  const rows = levels.map((level) => [
    level.name,
    level.kind,
    rounded(level.time, 12),
    String(level.leaps),
    rounded(level.mean),
    rounded(level.variance, 4),
    rounded(level.kurtosis, 3),
    rounded(level.cost, 3),
    String(level.samples),
  ]);
  return [columns([head, ...rows], 2)];
}

function paragraphs(result: EstimateResult): string[] {
  const { estimates, estimator, bias, converged, confidence, run } = result;
  const head = ["name", "time", "value", `± (${rounded(100 * confidence, 10)}%)`, "lower", "upper"];
  const rows = estimates.map(({ name, time, value, lower, upper }) => {
    const error = upper === null || value === null ? null : upper - value;
    const [middle, ...ends] = [value, lower, upper].map((figure) => roundedTo(figure, error));
    return [name, rounded(time, 12), middle, rounded(error, 2), ...ends];
  });
  const honesty = bias === "none" ? "unbiased" : `the interval leaves out the ${bias} bias`;
  const verdict = `${estimator}: ${honesty}${converged ? "" : "; the tolerance was not met"}`;
  return [columns([head, ...rows], 1), ...levelBlocks(result), `${verdict}\n${runLine(run)}`];
}

export const estimateCommand: CommandEntry<EstimateResult> = {
  name: "estimate",
  summary: "a mean to a tolerance, at the least cost",
  operand: modelOperand,
  options: estimateOptions,
  examples: [
    "gene.ant --until 1 --observe D --tolerance 20",
    "gene.ant --until 1 --observe 'D > 4000' --tolerance 10% --json",
  ],
  run: async ([path], options) => estimate(await loadModel(path), options),
  paragraphs,
  rows: ({ estimates }) => estimates,
};
