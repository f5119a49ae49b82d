// Samples a watched condition to the goal, and puts the result as probabilities.
import type { Chance, Estimate, ProbabilityResult } from "../../results/types.js";
import type { MethodDefinition } from "../../methods/definition.js";
import type { Warning } from "../../model/errors.js";
import type { Moments } from "../../numerics/statistics/moments.js";
import type { ReportedMean } from "../checks/means.js";
import type { Reviewed } from "../checks/review.js";
import { findingsOf } from "../estimate/report.js";
import { type Term, termOf } from "../sampling/allocation.js";
import { allowedError, normalReach } from "../sampling/goal.js";
import type { EstimatorOutcome } from "../estimate/estimator.js";
import { intervalsOf, sum, withJumpsOf } from "../sampling/intervals.js";
import { planPlainPaths } from "../estimate/monte-carlo.js";
import { hasConverged, planOf } from "../sampling/rounds.js";
import type { Sampler } from "../sampling/sampler.js";
import { figure } from "../report.js";
import { nameOf, type Weighing } from "./weighing.js";

type Findings = Omit<ProbabilityResult, "formatVersion" | "command" | "run"> & {
  means: ReportedMean[];
};

/** Weights have a heavy tail, which few paths would not show. */
const LEAST_WEIGHTED_PATHS = 4096;
const LEAST_EFFECTIVE_SIZE = 30;

/** Weighted paths get this share of the steps that plain ones would take, and then give way. */
const SHARE_OF_PLAIN_STEPS = 1 / 4;

/** The steps in which plain paths would meet the goal, going by the weighted ones. */
function plainStepsFor(sampler: Sampler, terms: readonly Term[]): number {
  const { goal, plain } = sampler;
  const paths = intervalsOf(sampler, terms).map(({ value }) =>
    value > 0 ? value * (normalReach(goal.confidence) / allowedError(goal, value)) ** 2 : 0,
  );
  return paths.reduce((most, count) => Math.max(most, count), 0) * (plain?.steps ?? Infinity);
}

/** Nothing if plain paths are the quicker way to the goal, as where weights have a heavy tail. */
async function sampleWeighted(
  sampler: Sampler,
  { sources, mayYield }: Weighing,
): Promise<EstimatorOutcome | undefined> {
  if (!sources) return undefined;
  const count = Math.min(LEAST_WEIGHTED_PATHS, sampler.goal.paths ?? Infinity);
  const terms: Term[] = [];
  for (const source of sources) {
    const pilot = await sampler.pilot({ ...source, count, steps: sampler.plain?.steps });
    terms.push(termOf(sampler, withJumpsOf(pilot, [pilot]), LEAST_WEIGHTED_PATHS));
  }
  const plan = planOf(sampler, terms, { estimator: nameOf(sources[0].kernel), bias: "none" });
  if (!mayYield || sampler.goal.paths !== undefined) return plan.run();
  const plainSteps = plainStepsFor(sampler, terms);
  if (!(plainSteps > 0 && 2 * plainSteps < sampler.budgetLeft)) return plan.run();
  const least = 4 * sum(terms.map(({ least, steps }) => least * Math.max(1, steps)));
  const allowance = Math.max(least, SHARE_OF_PLAIN_STEPS * plainSteps);
  const before = sampler.budgetLeft;
  const outcome = await sampler.within(allowance, plan.run);
  if (before - sampler.budgetLeft < allowance / 2) return outcome;
  const intervals = await sampler.reviewed(outcome.terms);
  const isMet = (interval: Reviewed): boolean =>
    interval.value === 0 || (hasConverged(sampler, interval) && !interval.doubts.heavyTail);
  return intervals.every(isMet) ? outcome : undefined;
}

/** (Σ w)² / Σ w². For plain paths it is the number of hits. */
function effectiveSize(terms: Moments[], entry: number): number {
  const total = sum(terms.map(({ mean }) => mean[entry]));
  const shares = terms.map(
    ({ count, mean, squares }) =>
      ((mean[entry] / total) ** 2 + squares[entry] / count / total / total) / count,
  );
  return 1 / sum(shares) || 0;
}

function asChance(estimate: Estimate, terms: Moments[], entry: number): Chance {
  const { value, standardError, lower, upper } = estimate;
  const plainVariance =
    (Number(value) * (1 - Number(value))) / sum(terms.map(({ count }) => count));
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
  weighing: Weighing,
): Promise<Findings> {
  const weighted = await sampleWeighted(sampler, weighing);
  const outcome = weighted ?? (await (await planPlainPaths({ sampler, method })).run());
  // What was said of the biases goes with them.
  const { sources, warnings = [] } = weighted || !weighing.sources ? weighing : {};
  const found = await findingsOf(sampler, { ...outcome, warnings });
  const terms = outcome.terms.map(({ moments }) => moments);
  const chances = found.estimates.map((each, entry) => asChance(each, terms, entry));
  const { reactions } = sampler.job.network;
  return {
    estimator: found.estimator,
    bias: found.bias,
    converged: found.converged,
    confidence: found.confidence,
    levels: [],
    biases: (sources ?? []).flatMap(({ kernel }, route) =>
      kernel.biases.map((factors, at) => ({ route, reaction: reactions[at].name, factors })),
    ),
    effectiveSampleSize: chances[chances.length - 1].effectiveSampleSize,
    estimates: chances,
    means: found.means,
    warnings: [...found.warnings, ...(sources ? weightWarnings(chances) : [])],
  };
}
