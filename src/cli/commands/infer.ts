import { existsSync } from "node:fs";
import type { DataSet } from "../../formats/data.js";
import type { InferResult } from "../../formats/results/inference.js";
import { columns, rounded, runLine } from "../../formats/results/layout.js";
import { namedNumbers } from "../../methods/catalogue/kinds.js";
import { OptionError } from "../../model/errors.js";
import { infer, loadData, loadModel } from "../../node/index.js";
import { inferOptions } from "../../studies/infer.js";
import { type CommandEntry, modelOperand } from "./entry.js";

/** FILE, or FILE@k=1,S=50. */
async function dataSetOf(text: string): Promise<DataSet> {
  const mark = text.lastIndexOf("@");
  if (mark < 0 || existsSync(text)) return loadData(text);
  const conditions = namedNumbers.fromTexts(text.slice(mark + 1).split(","));
  if (namedNumbers.accepts(conditions))
    return { ...(await loadData(text.slice(0, mark))), conditions };
  throw new OptionError(`--data ${text}: write conditions as numbers, as in FILE@k=1,S=50.`);
}

function posteriorBlock({ posterior }: InferResult): string {
  const hasChains = posterior[0].rHat !== undefined;
  const shares = posterior[0].quantiles.map(({ probability }) => `${rounded(100 * probability)}%`);
  const head = [
    "name",
    "mean",
    "sd",
    ...shares,
    "effective samples",
    ...(hasChains ? ["R-hat"] : []),
  ];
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

function verdictOf({
  sampler,
  thresholds,
  particles,
  acceptanceRate,
  converged,
}: InferResult): string {
  const facts = [
    ...(thresholds?.length
      ? [`threshold ${thresholds.map((each) => rounded(each, 3)).join(", ")}`]
      : []),
    ...(particles ? [`${particles} particles`] : []),
    ...(acceptanceRate === null ? [] : [`${rounded(100 * acceptanceRate, 3)}% accepted`]),
    converged ? "converged" : "not converged",
  ];
  return `${sampler}: ${facts.join("; ")}`;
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
  async run([path], options: { data?: string[] }) {
    const model = await loadModel(path);
    return infer(model, {
      ...options,
      data: options.data && (await Promise.all(options.data.map(dataSetOf))),
    });
  },
  paragraphs: (result) => [
    posteriorBlock(result),
    ...correlationBlock(result),
    `${verdictOf(result)}\n${runLine(result.run)}`,
  ],
  rows: sampleRows,
};
