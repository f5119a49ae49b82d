// The commands that give confidence intervals, `estimate`, `probability` and `sensitivity`, and
// their results as text.
import { estimate, loadModel, probability, sensitivity } from "../../node/index.js";
import { columns, headed, rounded, roundedTo, runLine } from "../../results/layout.js";
import { estimateRows } from "../../results/rows.js";
import type {
  Estimate,
  EstimateResult,
  Figure,
  ProbabilityResult,
  SensitivityResult,
} from "../../results/types.js";
import { estimateOptions } from "../../studies/estimate/index.js";
import { probabilityOptions } from "../../studies/probability/index.js";
import { sensitivityOptions } from "../../studies/sensitivity/index.js";
import { biasBlock } from "./ensembles.js";
import { type CommandEntry, modelOperand } from "./entry.js";

const MOST_LEVEL_ROWS = 60;

function levelBlocks({ levels }: EstimateResult): string[] {
  if (levels.length === 0) return [];
  if (levels.length > MOST_LEVEL_ROWS) return ["--json gives the table of levels."];
  const rows = levels.map((level) => ({
    name: level.name,
    level: level.kind,
    time: rounded(level.time, 12),
    leaps:
      level.control === undefined ? rounded(level.leaps, 12) : `ξ ${rounded(level.control, 3)}`,
    mean: rounded(level.mean),
    variance: rounded(level.variance, 4),
    kurtosis: rounded(level.kurtosis, 3),
    cost: rounded(level.cost, 3),
    samples: String(level.samples),
  }));
  return [headed(rows, 2)];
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

function verdictOf(
  { estimator, bias, converged }: Pick<EstimateResult, "estimator" | "bias" | "converged">,
  gain: Figure = null,
): string {
  const biasNote = bias === "none" ? "unbiased" : `the interval leaves out the ${bias} bias`;
  const shortfall = converged ? "" : "; the tolerance was not met";
  return `${estimator}: ${biasNote}${savingOf(gain)}${shortfall}`;
}

/** The half-width of an interval. */
function errorOf({ value, upper }: Estimate): Figure {
  return upper === null || value === null ? null : upper - value;
}

function levelOf({ confidence }: { confidence: number }): string {
  return `${rounded(100 * confidence, 10)}%`;
}

/** The master equation's interval is a bound on its error, and has no confidence level. */
function answerLine(result: EstimateResult, estimate: Estimate): string {
  const { name, time, value, lower, upper, standardError } = estimate;
  const error = errorOf(estimate);
  const [middle, from, to] = [value, lower, upper].map((figure) => roundedTo(figure, error));
  const kind = standardError === 0 ? "interval" : `${levelOf(result)} interval`;
  const subject = `mean of ${name} at time ${rounded(time, 12)}`;
  return `${subject}: ${middle} ± ${rounded(error, 2)} (${kind} ${from} to ${to})`;
}

function pointColumn({ parameters }: Estimate): { point?: string } {
  const values = Object.entries(parameters ?? {}).map(([name, value]) => `${name}=${value}`);
  return parameters ? { point: values.join(" ") } : {};
}

function answerTable(result: EstimateResult): string {
  const rows = result.estimates.map((estimate) => {
    const error = errorOf(estimate);
    return {
      ...pointColumn(estimate),
      name: estimate.name,
      time: rounded(estimate.time, 12),
      mean: roundedTo(estimate.value, error),
      [`± (${levelOf(result)})`]: rounded(error, 2),
      lower: roundedTo(estimate.lower, error),
      upper: roundedTo(estimate.upper, error),
    };
  });
  return headed(rows, result.points ? 2 : 1);
}

const NO_INCIDENTS = { exactSteps: 0, rejected: 0, bounded: 0, clamped: 0 };

function estimateParagraphs(result: EstimateResult): string[] {
  const { estimates, run } = result;
  const answer =
    estimates.length === 1 && !result.points
      ? answerLine(result, estimates[0])
      : answerTable(result);
  // Leaps that were repaired in a dropped pilot, or corrected for by pairs, do not touch the answer.
  const shown = result.bias === "none" ? { ...run, ...NO_INCIDENTS } : run;
  const footer = `${verdictOf(result, result.gain)}\n${runLine(shown)}`;
  return [answer, ...biasBlock(result.biasCheck), footer];
}

function reductionBlocks({ estimates }: EstimateResult): string[] {
  const rows = estimates.flatMap(({ name, time, varianceReduction }) =>
    varianceReduction === undefined
      ? []
      : { name, time: rounded(time, 12), "variance reduction": rounded(varianceReduction, 3) },
  );
  return rows.length > 0 ? [headed(rows, 1)] : [];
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
  paragraphs: estimateParagraphs,
  details: (result) => [...reductionBlocks(result), ...levelBlocks(result), ...arrayLines(result)],
  rows: estimateRows,
};

const MOST_BIASES_SHOWN = 12;

function biasLines({ biases }: ProbabilityResult): string[] {
  if (biases.length === 0) return [];
  const areSimple = biases.every(({ route, factors }) => route === 0 && factors.length === 1);
  if (biases.length > MOST_BIASES_SHOWN || !areSimple) return ["--json gives the biases."];
  const parts = biases.map(({ reaction, factors }) => `${reaction}=${rounded(factors[0], 3)}`);
  return [`biases: ${parts.join(", ")}`];
}

function probabilityParagraphs(result: ProbabilityResult): string[] {
  const level = `(${levelOf(result)})`;
  const rows = result.estimates.map(
    ({ name, time, value, standardError, lower, upper, effectiveSampleSize }, at) => ({
      ...pointColumn(result.estimates[at]),
      condition: name,
      "by time": rounded(time, 12),
      probability: rounded(value, 5),
      [`lower ${level}`]: rounded(lower, 5),
      upper: rounded(upper, 5),
      // The master equation draws no samples.
      "effective samples":
        standardError === 0 && value ? "-" : String(Math.round(effectiveSampleSize)),
    }),
  );
  const footer = [verdictOf(result), ...biasLines(result), runLine(result.run)];
  return [headed(rows, result.points ? 2 : 1), footer.join("\n")];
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
  paragraphs: probabilityParagraphs,
  rows: estimateRows,
};

function sensitivityParagraphs(result: SensitivityResult): string[] {
  const { estimates, relative, run } = result;
  const what = relative ? "relative sensitivity" : "sensitivity";
  const head = ["name", "parameter", "time", what, `± (${levelOf(result)})`];
  const rows = estimates.map((estimate) => {
    const { name, parameter, time, value } = estimate;
    const error = errorOf(estimate);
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
  paragraphs: sensitivityParagraphs,
  rows: ({ estimates }) => estimates,
};
