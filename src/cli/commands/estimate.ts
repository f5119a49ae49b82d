// The command `estimate`, and its result as text.
import { columns, rounded, roundedTo, runLine } from "../../results/layout.js";
import type { EstimateResult, Figure } from "../../results/types.js";
import { estimate, loadModel } from "../../node/index.js";
import { estimateOptions } from "../../studies/estimate/index.js";
import { biasBlock } from "../text/bias.js";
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
    level.control === undefined ? rounded(level.leaps, 12) : `ξ ${rounded(level.control, 3)}`,
    rounded(level.mean),
    rounded(level.variance, 4),
    rounded(level.kurtosis, 3),
    rounded(level.cost, 3),
    String(level.samples),
  ]);
  return [columns([head, ...rows], 2)];
}

function arrayLines({ array }: EstimateResult): string[] {
  if (!array) return [];
  const { replications, chains, pointSet, sort } = array;
  return [`${replications} arrays of ${chains} chains; points ${pointSet}; sort ${sort}`];
}

function savingOf(gain: Figure): string {
  if (gain === null || gain === 1) return "";
  const [ratio, word] = gain > 1 ? [gain, "less"] : [1 / gain, "more"];
  return `; about ${rounded(ratio, 2)} times ${word} work than plain paths`;
}

export function verdictOf(
  { estimator, bias, converged }: Pick<EstimateResult, "estimator" | "bias" | "converged">,
  gain: Figure = null,
): string {
  const biasNote = bias === "none" ? "unbiased" : `the interval leaves out the ${bias} bias`;
  const shortfall = converged ? "" : "; the tolerance was not met";
  return `${estimator}: ${biasNote}${savingOf(gain)}${shortfall}`;
}

function paragraphs(result: EstimateResult): string[] {
  const { estimates, confidence, run } = result;
  const head = ["name", "time", "value", `± (${rounded(100 * confidence, 10)}%)`, "lower", "upper"];
  const isCompared = estimates.some(({ varianceReduction }) => varianceReduction !== undefined);
  if (isCompared) head.push("variance reduction");
  const rows = estimates.map(({ name, time, value, lower, upper, varianceReduction = null }) => {
    const error = upper === null || value === null ? null : upper - value;
    const [middle, ...ends] = [value, lower, upper].map((figure) => roundedTo(figure, error));
    const reduction = isCompared ? [rounded(varianceReduction, 3)] : [];
    return [name, rounded(time, 12), middle, rounded(error, 2), ...ends, ...reduction];
  });
  const footer = [verdictOf(result, result.gain), ...arrayLines(result), runLine(run)].join("\n");
  return [
    columns([head, ...rows], 1),
    ...levelBlocks(result),
    ...biasBlock(result.biasCheck),
    footer,
  ];
}

export const estimateCommand: CommandEntry<EstimateResult> = {
  name: "estimate",
  summary: "a mean to a tolerance, at the least cost",
  operand: modelOperand,
  options: estimateOptions,
  examples: [
    "gene.ant --until 1 --observe D --tolerance 20",
    "gene.ant --until 1 --observe 'D > 4000' --tolerance 10% --json",
    "gene.ant --until 1 --observe D --estimator array-rqmc --steps 27 --paths 1024",
  ],
  run: async ([path], options) => estimate(await loadModel(path), options),
  paragraphs,
  rows: ({ estimates }) => estimates,
};
