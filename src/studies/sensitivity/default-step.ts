// Chooses the default --delta and --window. A finite difference or a window gives a derivative only
// if a smaller one gives the same. So the step is divided by 4 until pilots at other steps confirm
// it, as in Lepski's method:
// - The rate equations show the bias without noise, where they are close to the mean.
// - A larger step shows the curvature, and so the bias, with little noise.
// - Far smaller steps show what the default steps over, such as a dose just before the output time.
import { entryCount, type Job } from "../../backends/contract.js";
import { probeJob, solveRateEquations } from "../../execution/probe.js";
import { type StoredForm, warningForm } from "../../execution/stored-form.js";
import { reachableFrom } from "../../model/analysis/intervals/reachable.js";
import { ManyleapError, type Warning } from "../../model/errors.js";
import { significant } from "../../model/wording.js";
import { normalQuantile } from "../../numerics/distributions/normal.js";
import { meanOf, powerSum } from "../../numerics/statistics/weights.js";
import { mendedFaultWarning } from "../format-1.js";
import { allowedError, type Goal, normalCriticalValue } from "../sampling/goal.js";
import { scalesOf } from "../sampling/resolution.js";
import { attempt } from "../setup/index.js";
import type { Experiment, SensitivityProblem } from "./design.js";
import { backendNamed } from "../../backends/index.js";

/** The experiments for one sensitivity, at any step. */
export interface StepFamily {
  /** In words, such as `--delta of "k"`. */
  subject: string;
  experimentsAt(step: number): Experiment[];
  /** The nearest step that can be taken. */
  rounded(step: number): number;
  /** The run itself can take no smaller step, though a pilot can. */
  least: number;
  /** The bias falls as this power of the step. */
  order: 1 | 2;
}

const REDUCTION = 4;
const MOST_REDUCTIONS = 10;
/** The larger step is chosen to have this many times the bias. */
const BIAS_RATIO = 16;
const SMALLER_STEPS = [1 / 16, 1 / 1024];

/** The chance that noise alone refutes a step. */
const FALSE_ALARM = 0.002;
/** A bias is tolerated up to this share of the standard error, or of the largest value. */
const [SHARE_OF_ERROR, SHARE_OF_VALUE] = [0.3, 1e-5];
/**
 * A gap to a smaller step counts only from this share of the largest value on, which rounding
 * cannot reach.
 */
const NOTABLE_GAP = 0.05;
/** The rate equations stand for a mean if they match it within this share, noise apart. */
const LIKENESS = 0.2;

const [FIRST_REPLICATES, USUAL_REPLICATES, LEAST_REPLICATES] = [8, 128, 16];
/** A pilot has a 16th of the run's replicates, but only a 256th if they take more than the usual steps. */
const [USUAL_STEPS, MOST_STEPS, MOST_VALUES] = [1e7, 1e9, 2 ** 22];

/** By reported entry, over all the experiments. */
interface Pilot {
  means: number[];
  variances: number[];
  /** The simulation steps of one replicate of each experiment, added up. */
  steps: number;
}

async function pilotOf(
  { probe }: SensitivityProblem,
  experiments: readonly { job: Job; places?: Experiment["places"] }[],
  { count, steps, stream }: { count: number; steps?: number; stream: number },
): Promise<Pilot | undefined> {
  const pilot: Pilot = { means: [], variances: [], steps: 0 };
  for (const { job, places } of experiments) {
    const probed = await probe(probeJob(job, stream, steps), count);
    if (!probed) return undefined;
    pilot.steps += probed.steps;
    for (let entry = 0; entry < entryCount(job); entry++) {
      if (places && !places[entry]) continue;
      const values = probed.paths.map((path) => path[entry]);
      pilot.means.push(meanOf(values));
      pilot.variances.push(powerSum(values, meanOf(values), 2) / (count - 1));
    }
  }
  return pilot;
}

/** By entry, the standard error that the run will have, roughly. */
function finalErrors(goal: Goal, { means, variances }: Pilot): number[] {
  return means.map((mean, entry) =>
    goal.paths === undefined
      ? allowedError(goal, mean) / normalCriticalValue(goal.confidence)
      : Math.sqrt(variances[entry] / goal.paths),
  );
}

function pilotSize(goal: Goal, pilot: Pilot): number {
  const needed = finalErrors(goal, pilot).reduce(
    (most, error, entry) => Math.max(most, pilot.variances[entry] / error ** 2 || 0),
    4 * USUAL_REPLICATES,
  );
  const steps = Math.max(1, pilot.steps);
  const replicates = goal.paths ?? Math.min(needed, goal.budget / steps);
  const affordable = Math.min(Math.max(USUAL_STEPS / steps, replicates / 256), MOST_STEPS / steps);
  const most = Math.min(replicates / 4, affordable, MOST_VALUES / pilot.means.length);
  return Math.floor(Math.min(Math.max(USUAL_REPLICATES, replicates / 16), most));
}

export function largestOf(values: readonly number[]): number {
  return values.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0);
}

/** Tests steps of one family against pilots at other steps. One replicate at the first step takes `steps` steps. */
function stepTest(
  problem: SensitivityProblem,
  { experimentsAt, order, rounded }: StepFamily,
  steps: number,
): (step: number) => Promise<boolean> {
  const { goal, probe } = problem;
  let stream = 1;

  async function pilotAt(step: number, count: number): Promise<Pilot | undefined> {
    const experiments = attempt(() => experimentsAt(step));
    if (experiments instanceof ManyleapError) return undefined;
    return pilotOf(problem, experiments, { count, steps, stream: stream++ });
  }

  async function solvedAt(step: number): Promise<number[] | undefined> {
    const experiments = attempt(() => experimentsAt(step));
    if (experiments instanceof ManyleapError || experiments.length > 1) return undefined;
    // The rate equations would start from typical values, which need not move as the means do.
    if (experiments[0].job.draws) return undefined;
    const entries = await solveRateEquations(probe, experiments[0].job);
    return entries && [...entries];
  }

  return async (step) => {
    const scout = await pilotAt(
      step,
      goal.paths === undefined ? USUAL_REPLICATES : FIRST_REPLICATES,
    );
    const count = scout ? pilotSize(goal, scout) : 0;
    const own = count >= LEAST_REPLICATES ? await pilotAt(step, count) : undefined;
    if (!own) return true;
    const errors = finalErrors(goal, own);
    const critical = normalQuantile(1 - FALSE_ALARM / 2 / own.means.length);
    const noiseOf = (variance: number): number => critical * Math.sqrt(variance / count);
    const matters = (bias: number, entry: number, least: number): boolean =>
      bias > Math.max(SHARE_OF_ERROR * errors[entry], least);

    const [solved, finer] = [await solvedAt(step), await solvedAt(rounded(step / 16))];
    if (solved && finer) {
      const least = SHARE_OF_VALUE * largestOf(finer);
      const isRefuted = own.means.some((mean, entry) => {
        const allowed = noiseOf(own.variances[entry]) + LIKENESS * Math.abs(mean);
        const isAlike = Math.abs(solved[entry] - mean) <= allowed;
        return isAlike && matters(Math.abs(solved[entry] - finer[entry]), entry, least);
      });
      if (isRefuted) return false;
    }

    const others = [BIAS_RATIO ** (1 / order), ...SMALLER_STEPS].map((each) =>
      rounded(each * step),
    );
    for (const other of new Set(others.filter((each) => each !== step))) {
      const pilot = await pilotAt(other, count);
      if (!pilot) continue;
      const ratio = other / step;
      const largest = largestOf([...own.means, ...pilot.means]);
      const isRefuted = own.means.some((mean, entry) => {
        const gap = Math.abs(pilot.means[entry] - mean);
        // The variance of a pair grows as the step shrinks, though a few pairs may not show that.
        const variance = Math.max(own.variances[entry] / ratio, pilot.variances[entry]);
        if (gap <= noiseOf(variance + own.variances[entry])) return false;
        return ratio > 1
          ? matters(gap / (ratio ** order - 1), entry, SHARE_OF_VALUE * largest)
          : matters(gap, entry, NOTABLE_GAP * largest);
      });
      if (isRefuted) return false;
    }
    return true;
  };
}

/** The decision on a default step. */
export interface DefaultStep {
  step: number;
  warnings: Warning[];
}

export const defaultStepForm: StoredForm<DefaultStep> = {
  step: "step",
  warnings: ["warnings", warningForm],
};

/** Tries `first`, a quarter of it, and so on, and gives the first step that the pilots confirm. */
export async function settledStep(
  problem: SensitivityProblem,
  family: StepFamily,
  first: number,
): Promise<DefaultStep> {
  const isTested =
    family.rounded(first / REDUCTION) !== first &&
    (problem.goal.paths ?? Infinity) >= 4 * LEAST_REPLICATES;
  const scout =
    isTested &&
    (await pilotOf(problem, family.experimentsAt(first), { count: FIRST_REPLICATES, stream: 0 }));
  if (!scout) return { step: first, warnings: [] };

  const holds = stepTest(problem, family, scout.steps);
  let step = first;
  for (let reductions = 0; ; reductions++) {
    const next = family.rounded(step / REDUCTION);
    if (next === step || (await holds(step))) return { step, warnings: [] };
    if (!problem.rules.reducesDefaultSteps) {
      return { step, warnings: [mendedFaultWarning(`took too large a default ${family.subject}`)] };
    }
    if (reductions === MOST_REDUCTIONS || next < family.least) break;
    step = next;
  }
  const message =
    `The sensitivity went on changing as the ${family.subject} was cut to ` +
    `${significant(step)}. The mean may have a jump there, and no derivative` +
    (backendNamed(problem.setup.backend).precision === 32
      ? "; or --backend cpu can cut it further."
      : ".");
  return { step, warnings: [{ code: "unsettled-step", message }] };
}

/** A step from 0 is sought between 4 to minus this power and 4 to this power. */
const FARTHEST_POWER = 40;
/** The step that first moves an output clearly is this many times too long for a derivative. */
const CLEAR_TO_SMALL = 4;

/**
 * For a parameter that is 0, and so has no scale of its own. It finds by bisection the step that
 * moves some output by 1% of its size, or by a molecule on a quarter of the paths.
 */
export async function stepFromZero(
  problem: SensitivityProblem,
  { experimentsAt }: Pick<StepFamily, "experimentsAt">,
): Promise<number> {
  const { job } = problem.setup;
  const count = 4 * FIRST_REPLICATES;
  const sizesOf = ({ means, variances }: Pilot): number[] =>
    means.map((mean, entry) => Math.sqrt(mean ** 2 + variances[entry]));
  const plain = await pilotOf(problem, [{ job }], { count, stream: 0 });
  if (!plain) return 1;
  const scales = scalesOf(job, reachableFrom(job.network, undefined));
  const clear = sizesOf(plain).map((size, entry) =>
    Math.max(size / 100, scales[entry % scales.length].resolution / 2),
  );
  const isLong = async (step: number): Promise<boolean> => {
    const experiments = attempt(() => experimentsAt(step));
    if (experiments instanceof ManyleapError) return true;
    const pilot = await pilotOf(problem, experiments, { count, steps: plain.steps, stream: 0 });
    return !pilot || sizesOf(pilot).some((size, entry) => step * size > clear[entry]);
  };
  let [short, long] = [-FARTHEST_POWER, FARTHEST_POWER];
  while (long - short > 1) {
    const middle = (short + long) >> 1;
    if (await isLong(REDUCTION ** middle)) long = middle;
    else short = middle;
  }
  // Where no step has any effect, any will show that.
  return long === FARTHEST_POWER ? 1 : REDUCTION ** long / CLEAR_TO_SMALL;
}
