// Plans and draws the paths of `probability`, and reports their means as probabilities.
import { type StoredForm, warningForm } from "../../execution/stored-form.js";
import type { MethodDefinition } from "../../methods/definition.js";
import type { WeightedKernel } from "../../methods/weighted/importance-sampling/definition.js";
import type { Warning } from "../../model/errors.js";
import type { Moments } from "../../numerics/statistics/moments.js";
import { sumOf } from "../../numerics/statistics/weights.js";
import type { Chance, Estimate, ProbabilityResult } from "../../results/types.js";
import type { ReportedMean } from "../checks/means.js";
import type { ReviewedInterval } from "../checks/review.js";
import { planPlainPaths } from "../estimate/monte-carlo.js";
import { reportOf } from "../estimate/report.js";
import { figure } from "../report.js";
import { termOf } from "../sampling/allocation.js";
import { allowedError, hasConverged, normalCriticalValue } from "../sampling/goal.js";
import { intervalsOf, withJumpsOf } from "../sampling/intervals.js";
import { type EstimatorOutcome, type Plan, planForm, planOf, runPlan } from "../sampling/plan.js";
import type { Term } from "../sampling/sample.js";
import type { Sampler } from "../sampling/sampler.js";
import { type BiasRequest, chooseBiases, nameOf } from "./biases.js";

type ProbabilityReport = Omit<ProbabilityResult, "formatVersion" | "command" | "run"> & {
  means: ReportedMean[];
};

/** Weights have a heavy tail, which few paths would not show. */
const LEAST_WEIGHTED_PATHS = 4096;
const LEAST_EFFECTIVE_SIZE = 30;

/** Weighted paths get this share of the steps that plain ones would take, and then give way. */
const SHARE_OF_PLAIN_STEPS = 1 / 4;

/** The steps in which plain paths would meet the goal, going by the weighted ones. */
function plainStepsFor(sampler: Sampler, terms: readonly Term[]): number {
  const { goal, state } = sampler;
  const paths = intervalsOf(sampler, terms).map(({ value }) =>
    value > 0 ? value * (normalCriticalValue(goal.confidence) / allowedError(goal, value)) ** 2 : 0,
  );
  return paths.reduce((most, count) => Math.max(most, count), 0) * (state.plain?.steps ?? Infinity);
}

/** The decision on how to sample a condition. */
interface ProbabilityPlan {
  /** Left out, plain paths are used. */
  weighted?: Plan;
  /** The steps after which weighted paths give way to plain ones, unless they have met the goal. */
  allowance?: number;
  warnings?: Warning[];
}

const probabilityPlanForm: StoredForm<ProbabilityPlan> = {
  weighted: ["weighted", planForm],
  allowance: "allowance",
  warnings: ["warnings", warningForm],
};

async function planProbability(sampler: Sampler, request: BiasRequest): Promise<ProbabilityPlan> {
  const { sources, mayYield, warnings } = await chooseBiases(sampler, request);
  if (!sources) return { warnings };
  const count = Math.min(LEAST_WEIGHTED_PATHS, sampler.goal.paths ?? Infinity);
  const terms: Term[] = [];
  for (const source of sources) {
    const pilot = await sampler.pilot({ ...source, count, steps: sampler.state.plain?.steps });
    terms.push(termOf(sampler, withJumpsOf(pilot, [pilot]), LEAST_WEIGHTED_PATHS));
  }
  const estimator = nameOf(sources[0].kernel);
  const weighted = planOf(sampler, terms, { estimator, bias: "none", warnings });
  if (!mayYield || sampler.goal.paths !== undefined) return { weighted };
  const plainSteps = plainStepsFor(sampler, terms);
  if (!(plainSteps > 0 && 2 * plainSteps < sampler.budgetLeft)) return { weighted };
  const least = 4 * sumOf(terms.map(({ least, steps }) => least * Math.max(1, steps)));
  return { weighted, allowance: Math.max(least, SHARE_OF_PLAIN_STEPS * plainSteps) };
}

/** Nothing if plain paths are the quicker way to the goal, as where weights have a heavy tail. */
async function sampleWeighted(
  sampler: Sampler,
  { weighted, allowance }: ProbabilityPlan,
): Promise<EstimatorOutcome | undefined> {
  if (!weighted || allowance === undefined) return weighted && runPlan(sampler, weighted);
  const before = sampler.budgetLeft;
  const outcome = await sampler.within(allowance, () => runPlan(sampler, weighted));
  const isMet = (interval: ReviewedInterval): boolean =>
    interval.value === 0 || (hasConverged(sampler.goal, interval) && !interval.caveats.heavyTail);
  const { isKept } = await sampler.decide("weighted paths", { isKept: "isKept" }, async () => ({
    isKept:
      before - sampler.budgetLeft < allowance / 2 ||
      (await sampler.reviewed(outcome.terms)).every(isMet),
  }));
  return isKept ? outcome : undefined;
}

/** (Σ w)² / Σ w². For plain paths it is the number of hits. */
function effectiveSize(terms: Moments[], entry: number): number {
  const total = sumOf(terms.map(({ mean }) => mean[entry]));
  const shares = terms.map(
    ({ count, mean, squares }) =>
      ((mean[entry] / total) ** 2 + squares[entry] / count / total / total) / count,
  );
  return 1 / sumOf(shares) || 0;
}

function asChance(estimate: Estimate, terms: Moments[], entry: number): Chance {
  const { value, standardError, lower, upper } = estimate;
  const plainVariance =
    (Number(value) * (1 - Number(value))) / sumOf(terms.map(({ count }) => count));
  return {
    ...estimate,
    lower: lower && Math.max(0, lower),
    upper: upper && Math.min(upper, Math.max(1, Number(value))),
    varianceReduction: figure(plainVariance / Number(standardError) ** 2 || NaN),
    effectiveSampleSize: effectiveSize(terms, entry),
  };
}

function weightWarnings(chances: readonly Chance[]): Warning[] {
  const weak = chances.find(
    (each) => each.time > 0 && each.effectiveSampleSize < LEAST_EFFECTIVE_SIZE,
  );
  if (!weak) return [];
  const message =
    `At time ${weak.time} the weighted paths are worth only ${Math.round(weak.effectiveSampleSize)} ` +
    `hits, so the interval may be too narrow. Take more paths, or a tighter --tolerance.`;
  return [{ code: "few-effective-samples", message }];
}

export async function chanceOf(
  sampler: Sampler,
  method: MethodDefinition,
  request: BiasRequest,
): Promise<ProbabilityReport> {
  const plan = await sampler.decide("biases", probabilityPlanForm, () =>
    planProbability(sampler, request),
  );
  const weighted = await sampleWeighted(sampler, plan);
  const planPlain = async (): Promise<Plan> => ({
    ...(await planPlainPaths(sampler, method)),
    warnings: plan.warnings,
  });
  const outcome =
    weighted ?? (await runPlan(sampler, await sampler.decide("plan", planForm, planPlain)));
  const found = await reportOf(sampler, outcome);
  const terms = outcome.terms.map(({ moments }) => moments);
  const chances = found.estimates.map((each, entry) => asChance(each, terms, entry));
  const { reactions } = sampler.job.network;
  const kernels = (weighted?.terms ?? []).map(({ kernel }) => kernel as WeightedKernel);
  return {
    estimator: found.estimator,
    bias: found.bias,
    converged: found.converged,
    confidence: found.confidence,
    levels: [],
    biases: kernels.flatMap(({ biases }, route) =>
      biases.map((factors, at) => ({ route, reaction: reactions[at].name, factors })),
    ),
    effectiveSampleSize: chances[chances.length - 1].effectiveSampleSize,
    estimates: chances,
    means: found.means,
    warnings: [...found.warnings, ...(weighted ? weightWarnings(chances) : [])],
  };
}
