// Plain Monte Carlo. Metropolis and Ulam 1949, Journal of the American Statistical Association.
//
// 1. Given a tolerance, estimate the variance and the cost of a path from a pilot.
// 2. Draw independent paths, and take their mean.
import type { MethodDefinition } from "../../methods/definition.js";
import { everywhere } from "../../methods/support.js";
import { allFeatures } from "../../model/analysis/features.js";
import { termOf } from "../sampling/allocation.js";
import { type Plan, planOf } from "../sampling/plan.js";
import type { Sampler } from "../sampling/sampler.js";
import { defineEstimator, type Estimation } from "./estimator.js";

export async function planPlainPaths(sampler: Sampler, { bias }: MethodDefinition): Promise<Plan> {
  const outcome = { estimator: monteCarlo.name, bias };
  const { paths } = sampler.goal;
  if (paths === undefined) {
    return planOf(sampler, [termOf(sampler, await sampler.plainPilot())], outcome);
  }
  const request = { kernel: sampler.job.kernel, count: paths };
  return { ...outcome, cost: NaN, terms: [], fixed: { stage: "paths", request } };
}

/** For an estimator that the user has named, and that runs even where it does not pay. */
export async function warnedIfDearer({ sampler, method }: Estimation, plan: Plan): Promise<Plan> {
  if (sampler.goal.paths !== undefined) return plan;
  if (plan.cost < (await planPlainPaths(sampler, method)).cost) return plan;
  const message =
    `The pilot found --estimator ${plan.estimator} dearer than plain paths here. ` +
    `Its answer is still unbiased.`;
  return { ...plan, warnings: [{ code: "no-gain", message }] };
}

export const monteCarlo = defineEstimator({
  name: "monte-carlo",
  summary: "The mean of independent paths, by any method",
  paper: "Metropolis and Ulam 1949",
  options: {},
  support: everywhere(allFeatures),
  plan: ({ sampler, method }) => planPlainPaths(sampler, method),
});
