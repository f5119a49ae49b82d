// The command `probability`, and its result as text.
import { columns, rounded, runLine } from "../../results/layout.js";
import type { ProbabilityResult } from "../../results/types.js";
import { loadModel, probability } from "../../node/index.js";
import { probabilityOptions } from "../../studies/probability/index.js";
import { type CommandEntry, modelOperand } from "./entry.js";
import { verdictOf } from "./estimate.js";

const MOST_BIASES_SHOWN = 12;

function biasLines({ biases }: ProbabilityResult): string[] {
  if (biases.length === 0) return [];
  const areSimple = biases.every(({ route, factors }) => route === 0 && factors.length === 1);
  if (biases.length > MOST_BIASES_SHOWN || !areSimple) {
    return ["--json gives the biases."];
  }
  const parts = biases.map(({ reaction, factors }) => `${reaction}=${rounded(factors[0], 3)}`);
  return [`biases: ${parts.join(", ")}`];
}

function paragraphs(result: ProbabilityResult): string[] {
  const level = `(${rounded(100 * result.confidence, 10)}%)`;
  const head = [
    "condition",
    "by time",
    "probability",
    `lower ${level}`,
    "upper",
    "effective samples",
  ];
  const rows = result.estimates.map(({ name, time, value, lower, upper, effectiveSampleSize }) => [
    name,
    rounded(time, 12),
    ...[value, lower, upper].map((figure) => rounded(figure, 5)),
    String(Math.round(effectiveSampleSize)),
  ]);
  const footer = [verdictOf(result), ...biasLines(result), runLine(result.run)];
  return [columns([head, ...rows], 1), footer.join("\n")];
}

export const probabilityCommand: CommandEntry<ProbabilityResult> = {
  name: "probability",
  summary: "how likely it is that a state, however rare, is reached",
  operand: modelOperand,
  options: probabilityOptions,
  examples: [
    "birth-death.ant --until 100 --reach 'S >= 80' --tolerance 5%",
    "birth-death.ant --until 100 --reach 'S >= 65' --bias birth=1.2 --bias death=0.8 --paths 1e4",
  ],
  run: async ([path], options) => probability(await loadModel(path), options),
  paragraphs,
  rows: ({ estimates }) => estimates,
};
