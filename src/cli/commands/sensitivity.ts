// The command `sensitivity`, and its result as text.
import { columns, rounded, roundedTo, runLine } from "../../results/layout.js";
import type { SensitivityResult } from "../../results/types.js";
import { loadModel, sensitivity } from "../../node/index.js";
import { sensitivityOptions } from "../../studies/sensitivity/index.js";
import { type CommandEntry, modelOperand } from "./entry.js";
import { verdictOf } from "./estimate.js";

function paragraphs(result: SensitivityResult): string[] {
  const { estimates, confidence, relative, run } = result;
  const what = relative ? "relative sensitivity" : "sensitivity";
  const head = ["name", "parameter", "time", what, `± (${rounded(100 * confidence, 10)}%)`];
  const rows = estimates.map(({ name, parameter, time, value, upper }) => {
    const error = upper === null || value === null ? null : upper - value;
    return [name, parameter, rounded(time, 12), roundedTo(value, error), rounded(error, 2)];
  });
  return [columns([head, ...rows], 2), `${verdictOf(result)}\n${runLine(run)}`];
}

export const sensitivityCommand: CommandEntry<SensitivityResult> = {
  name: "sensitivity",
  summary: "how a mean changes with each parameter",
  operand: modelOperand,
  options: sensitivityOptions,
  examples: [
    "gene.ant --until 0.5 --observe D --parameter k1 --paths 1000",
    "gene.ant --until 0.2 --observe D --parameter all --relative --tolerance 0.1",
    "gene.ant --until 0.5 --observe M --parameter k1 --estimator likelihood-ratio --paths 1000",
  ],
  run: async ([path], options) => sensitivity(await loadModel(path), options),
  paragraphs,
  rows: ({ estimates }) => estimates,
};
