import { allFeatures } from "../../model/features.js";
import { costFor, forecastOf, LEAST_SAMPLES, targetsOf } from "./allocation.js";
import { defineEstimator, type Estimation, type Outcome, type Plan } from "./estimator.js";
import { intervalsOf } from "./intervals.js";
import { sampleToGoal } from "./rounds.js";
import type { Sample } from "./sampler.js";

export async function planPlainPaths({ sampler, method }: Estimation): Promise<Plan> {
  const outcomeOf = (terms: Sample[]): Outcome => {
    return { estimator: monteCarlo.name, bias: method.bias, terms, warnings: [] };
  };
  const { paths } = sampler.goal;
  if (paths !== undefined) {
    const order = { kernel: sampler.job.kernel, count: paths };
    return { cost: NaN, run: async () => outcomeOf(await sampler.draw("paths", [order])) };
  }
  const pilots = [await sampler.plainPilot()];
  const forecasts = [forecastOf(sampler, pilots[0])];
  const targets = targetsOf(sampler, intervalsOf(sampler, pilots));
  return {
    cost: costFor(forecasts, targets, LEAST_SAMPLES),
    run: async () => outcomeOf(await sampleToGoal(sampler, { pilots, forecasts, targets })),
  };
}

export const monteCarlo = defineEstimator({
  name: "monte-carlo",
  summary: "The mean of independent paths, by any method",
  paper: "Metropolis and Ulam 1949",
  options: {},
  support: { cpu: allFeatures, gpu: allFeatures },
  plan: planPlainPaths,
});
