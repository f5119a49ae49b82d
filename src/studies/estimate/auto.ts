// `--estimator auto`: the cheapest unbiased estimator, as far as pilots can tell.
//
// 1. Pilot plain paths, and predict what they would cost to meet the tolerance.
// 2. Pilot each contender whose pilots are cheap beside the best plan so far.
// 3. Take a contender's plan only if it is clearly cheaper.
// 4. Before and after those pilots, try the master equation with a share of the best plan's cost.
import { everywhere } from "../../methods/support.js";
import { allFeatures } from "../../model/analysis/features.js";
import { RefusalError } from "../../model/errors.js";
import { settingsOf } from "../../options/table.js";
import type { Plan } from "../sampling/plan.js";
import { antithetic } from "./antithetic.js";
import { defineEstimator, type Estimation, type Estimator } from "./estimator.js";
import { solveWithin } from "./master-equation/index.js";
import { planPlainPaths } from "./monte-carlo.js";
import { adaptiveMultilevel } from "./multilevel/adaptive.js";
import { multilevelRqmc } from "./multilevel/rqmc.js";

/** An unbiased estimator that may beat plain paths. */
interface Contender {
  estimator: Estimator;
  /** What its pilots cost: the kernels that they start, and their multiple of the pilot of plain paths. */
  kernels: number;
  pilots: number;
  /**
   * The largest share of the best plan's cost that its pilots may take. All shares add up to under
   * a half.
   */
  share: number;
}

/** `multilevel-rqmc` turns into `multilevel` where arrays do not pay. */
const contenders: Contender[] = [
  { estimator: multilevelRqmc, kernels: 3, pilots: 8, share: 1 / 4 },
  { estimator: adaptiveMultilevel, kernels: 3, pilots: 12, share: 1 / 10 },
  { estimator: antithetic, kernels: 2, pilots: 12, share: 1 / 10 },
];

/** Prices and pilots are rough, so a contender must promise to cost less than this share. */
const CLEAR_SAVING = 0.7;

/** The master equation may take this share of the best plan's cost. */
const SOLVER_SHARE = 1 / 5;
/** Before the pilots, it may take as much as starting this many of their kernels would. */
const FIRST_SOLVER_KERNELS = 8;

async function planIfAble(estimator: Estimator, estimation: Estimation): Promise<Plan | undefined> {
  const { sampler, method, features } = estimation;
  const isUnfit =
    estimator.methods?.includes(method.name) === false ||
    (estimator.refusesDraws && sampler.job.draws) ||
    !sampler.session.runs(estimator.support, features);
  if (isUnfit) return undefined;
  try {
    const defaults = settingsOf(estimator.options, {});
    return await estimator.plan({ ...estimation, isContest: true }, defaults);
  } catch (error) {
    if (error instanceof RefusalError) return undefined;
    throw error;
  }
}

export const auto = defineEstimator({
  name: "auto",
  summary: "Pilots the unbiased estimators that can honour the model, and takes the cheapest",
  paper: "",
  options: {},
  support: everywhere(allFeatures),

  async plan(estimation) {
    const { sampler, method } = estimation;
    const { session } = sampler;
    let best = await planPlainPaths(sampler, method);
    if (sampler.goal.paths !== undefined) return best;
    const firstTry = Math.min(SOLVER_SHARE * best.cost, FIRST_SOLVER_KERNELS * session.kernelCost);
    const solved = await solveWithin(estimation, firstTry);
    if (solved) return solved;
    const pilot = await sampler.plainPilot();
    const pilotCost = pilot.moments.count * sampler.replicateCost(pilot);
    for (const { estimator, kernels, pilots, share } of contenders) {
      if (kernels * session.kernelCost + pilots * pilotCost > share * best.cost) continue;
      const plan = await planIfAble(estimator, estimation);
      if (plan && plan.cost < CLEAR_SAVING * best.cost) best = plan;
    }
    const secondTry = SOLVER_SHARE * best.cost;
    return (secondTry > 2 * firstTry && (await solveWithin(estimation, secondTry))) || best;
  },
});
