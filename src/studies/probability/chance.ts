// Runs the plan of `probability`, and reports its means as probabilities.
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
import { hasConverged, normalCriticalValue } from "../sampling/goal.js";
import { type EstimatorOutcome, type Plan, planForm, runPlan } from "../sampling/plan.js";
import type { Sampler } from "../sampling/sampler.js";
import {
  planProbability,
  type ProbabilityPlan,
  probabilityPlanForm,
  type ProbabilityRequest,
} from "./portfolio.js";

type ProbabilityReport = Omit<ProbabilityResult, "formatVersion" | "command" | "run"> & {
  means: ReportedMean[];
};

const LEAST_EFFECTIVE_SIZE = 30;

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

/** Controls can take a mean a little past 0 or 1, and their samples count no hits. */
function asControlledChance(estimate: Estimate): Chance {
  const [value, lower, upper] = [estimate.value, estimate.lower, estimate.upper].map((each) =>
    Math.min(1, Math.max(0, Number(each))),
  );
  const hits = (1 - value) * (value / Number(estimate.standardError)) ** 2 || 0;
  const { varianceReduction = null } = estimate;
  return { ...estimate, value, lower, upper, varianceReduction, effectiveSampleSize: hits };
}

/** Its effective sample size is the number of plain hits that would give as narrow an interval. */
function asSolvedChance(estimate: Estimate, confidence: number): Chance {
  const [value, lower, upper] = [estimate.value, estimate.lower, estimate.upper].map(Number);
  const hits = ((normalCriticalValue(confidence) * value) / (upper - value)) ** 2 || 0;
  return {
    ...estimate,
    lower: Math.max(0, lower),
    upper: Math.min(1, upper),
    varianceReduction: null,
    effectiveSampleSize: Math.min(hits, Number.MAX_SAFE_INTEGER),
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
  request: ProbabilityRequest,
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
    weighted ??
    (await runPlan(
      sampler,
      plan.unweighted ?? (await sampler.decide("plan", planForm, planPlain)),
    ));
  const found = await reportOf(sampler, outcome);
  const terms = outcome.terms.map(({ moments }) => moments);
  const chances = found.estimates.map((each, entry) => {
    if (outcome.solution) return asSolvedChance(each, found.confidence);
    return plan.unweighted ? asControlledChance(each) : asChance(each, terms, entry);
  });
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
