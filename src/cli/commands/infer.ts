// The command `infer`, and its result as text.
import { infer, loadModel } from "../../node/index.js";
import type { InferResult } from "../../results/inference.js";
import { columns, rounded, runLine } from "../../results/layout.js";
import { inferOptions } from "../../studies/infer/index.js";
import { type CommandEntry, modelOperand } from "./entry.js";

function posteriorBlock({ posterior }: InferResult): string {
  const hasChains = posterior[0].rHat !== undefined;
  const shares = posterior[0].quantiles.map(({ probability }) => `${rounded(100 * probability)}%`);
  const head = ["name", "mean", "sd", ...shares, "effective samples"];
  if (hasChains) head.push("R-hat");
  const rows = posterior.map(({ name, mean, sd, quantiles, effectiveSampleSize, rHat = null }) => [
    name,
    ...[mean, sd, ...quantiles.map(({ value }) => value)].map((figure) => rounded(figure, 4)),
    rounded(effectiveSampleSize, 2),
    ...(hasChains ? [rounded(rHat, 3)] : []),
  ]);
  return columns([head, ...rows], 1);
}

function correlationBlock({ posterior, correlations }: InferResult): string[] {
  const names = posterior.map(({ name }) => name);
  const rows = correlations.map((row, at) => [
    names[at],
    ...row.map((value) => value?.toFixed(2) ?? "-"),
  ]);
  return names.length > 1 ? [columns([["correlation", ...names], ...rows], 1)] : [];
}

function verdictOf(result: InferResult): string {
  const { sampler, thresholds, particles, acceptanceRate, converged, passedOver = [] } = result;
  const facts = [
    thresholds?.length && `threshold ${thresholds.map((each) => rounded(each, 3)).join(", ")}`,
    particles && `${particles} particles`,
    acceptanceRate !== null &&
      sampler !== "exact" &&
      `${rounded(100 * acceptanceRate, 3)}% accepted`,
    converged ? "converged" : "not converged",
  ];
  const notes = passedOver.map((other) => `${other.sampler} was not used. ${other.reason}`);
  return [`${sampler}: ${facts.filter(Boolean).join("; ")}`, ...notes].join("\n");
}

/** A column for each unknown, and one of weights under a name that no unknown has. */
function sampleRows({ posterior, samples }: InferResult): object[] {
  const names = posterior.map(({ name }) => name);
  const weightName = names.includes("weight") ? "sample weight" : "weight";
  return samples.map(({ weight, values }) =>
    Object.fromEntries([...names.map((name, at) => [name, values[at]]), [weightName, weight]]),
  );
}

export const inferCommand: CommandEntry<InferResult> = {
  name: "infer",
  summary: "which parameters explain the data",
  operand: modelOperand,
  options: inferOptions,
  examples: [
    "chain.ant --data chain.csv --prior 'k1=uniform(0,2)' --prior 'k2=uniform(0,0.2)' --samples 200",
    "chain.ant --data chain.csv --prior 'k2=uniform(0,0.2)' --sampler abc-rejection --threshold 25 --out fit.csv",
    "chain.ant --data chain.csv --prior 'k2=lognormal(-2,1)' --noise 'gaussian(5)' --sampler particle-mcmc --samples 1000",
  ],
  run: async ([path], options) => infer(await loadModel(path), options),
  paragraphs: (result) => [
    posteriorBlock(result),
    ...correlationBlock(result),
    `${verdictOf(result)}\n${runLine(result.run)}`,
  ],
  rows: sampleRows,
};
