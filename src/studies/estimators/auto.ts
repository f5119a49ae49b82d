import { settingsOf } from "../../methods/catalogue/options.js";
import { obstacle } from "../../methods/catalogue/support.js";
import { allFeatures } from "../../model/features.js";
import { defineEstimator, type Estimator } from "./estimator.js";
import { planPlainPaths } from "./monte-carlo.js";
import { multilevelRqmc } from "./multilevel-rqmc.js";

/** An unbiased estimator that may beat plain paths. */
interface Contender {
  estimator: Estimator;
  /** What its pilots cost: kernels to start, and so many times the pilot of plain paths. */
  kernels: number;
  pilots: number;
  /** The most that they may take of the best plan so far. Together these stay below a half. */
  share: number;
}

/** `multilevel-rqmc` turns into `multilevel` where arrays do not pay. */
const contenders: Contender[] = [
  { estimator: multilevelRqmc, kernels: 3, pilots: 8, share: 1 / 4 },
];

export const auto = defineEstimator({
  name: "auto",
  summary: "Pilots the unbiased estimators that can honour the model, and takes the cheapest",
  paper: "",
  options: {},
  support: { cpu: allFeatures, gpu: allFeatures },

  async plan(estimation) {
    const { sampler, method, features } = estimation;
    const { session } = sampler;
    let best = await planPlainPaths(estimation);
    if (sampler.goal.paths !== undefined) return best;
    const pilot = await sampler.plainPilot();
    const pilotCost = pilot.moments.count * sampler.unitCost(pilot);
    for (const { estimator, kernels, pilots, share } of contenders) {
      if (kernels * session.kernelCost + pilots * pilotCost > share * best.cost) continue;
      if (estimator.methods?.includes(method.name) === false) continue;
      if (estimator.refusesDraws && sampler.job.draws) continue;
      if (obstacle(estimator.support, session.backend, features)) continue;
      const settings = settingsOf(estimator.options, {});
      const plan = await estimator.plan({ ...estimation, isContest: true }, settings);
      if (plan.cost < best.cost) best = plan;
    }
    return best;
  },
});
