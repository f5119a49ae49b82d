import { settingsOf } from "../../methods/catalogue/options.js";
import { obstacle } from "../../methods/catalogue/support.js";
import { allFeatures } from "../../model/features.js";
import { defineEstimator, type Estimator } from "./estimator.js";
import { planPlainPaths } from "./monte-carlo.js";
import { multilevel } from "./multilevel.js";

/** The unbiased estimators that may beat plain paths. */
const contenders: Estimator[] = [multilevel];

/** A run that is not this many times its own pilot would not repay further pilots. */
const LEAST_PILOTS_WORTH = 32;

export const auto = defineEstimator({
  name: "auto",
  summary: "Pilots the unbiased estimators that can honour the model, and takes the cheapest",
  paper: "",
  options: {},
  support: { cpu: allFeatures, gpu: allFeatures },

  async plan(estimation) {
    const { sampler, method, features } = estimation;
    let best = await planPlainPaths(estimation);
    if (sampler.goal.paths !== undefined) return best;
    const pilot = await sampler.plainPilot();
    const pilotCost = pilot.moments.count * sampler.unitCost(pilot);
    for (const contender of contenders) {
      if (best.cost < LEAST_PILOTS_WORTH * pilotCost) break;
      if (contender.methods?.includes(method.name) === false) continue;
      if (obstacle(contender.support, sampler.session.backend, features)) continue;
      const plan = await contender.plan(estimation, settingsOf(contender.options, {}));
      if (plan.cost < best.cost) best = plan;
    }
    return best;
  },
});
