// `--estimator auto`: the cheapest unbiased estimator, as far as pilots can tell.
//
// 1. Pilot plain paths, and predict what they would cost to meet the tolerance.
// 2. Let the other estimators run pilots against that plan: see src/studies/sampling/contest.ts.
import { everywhere } from "../../methods/support.js";
import { allFeatures } from "../../model/analysis/features.js";
import { RefusalError } from "../../model/errors.js";
import { settingsOf } from "../../options/table.js";
import { plannerRules } from "../format-1.js";
import { CLEAR_SAVING, contest, type Contender } from "../sampling/contest.js";
import { controlsContender } from "../sampling/controls/search.js";
import type { Plan } from "../sampling/plan.js";
import { antithetic } from "./antithetic.js";
import { defineEstimator, type Estimation, type Estimator } from "./estimator.js";
import { solverContender } from "./master-equation/contender.js";
import { solveWithin } from "./master-equation/index.js";
import { planPlainPaths } from "./monte-carlo.js";
import { adaptiveMultilevel } from "./multilevel/adaptive.js";
import { multilevelRqmc } from "./multilevel/rqmc.js";

/** An estimator that runs all its pilots in one trial. */
interface Piloted {
  estimator: Estimator;
  /** What its pilots cost: the kernels that they start, and their multiple of the pilot of plain paths. */
  kernels: number;
  pilots: number;
  /** See `Trial`. */
  share: number;
}

/** `multilevel-rqmc` turns into `multilevel` where arrays do not pay. Format 1 replays these figures. */
const piloted: Piloted[] = [
  { estimator: multilevelRqmc, kernels: 3, pilots: 8, share: 1 / 4 },
  { estimator: adaptiveMultilevel, kernels: 3, pilots: 12, share: 1 / 10 },
  { estimator: antithetic, kernels: 2, pilots: 12, share: 1 / 10 },
];

async function planIfAble(estimator: Estimator, estimation: Estimation): Promise<Plan | undefined> {
  const { sampler, method, features } = estimation;
  const isUnfit =
    estimator.methods?.includes(method.name) === false ||
    (estimator.refusesDraws && sampler.job.draws) ||
    !sampler.session.runs(estimator.support, features);
  if (isUnfit) return undefined;
  try {
    return await estimator.plan(estimation, settingsOf(estimator.options, {}));
  } catch (error) {
    if (error instanceof RefusalError) return undefined;
    throw error;
  }
}

async function pilotedContenders(estimation: Estimation): Promise<Contender[]> {
  const { sampler } = estimation;
  const pilot = await sampler.plainPilot();
  const pilotCost = pilot.moments.count * sampler.replicateCost(pilot);
  return piloted.map(({ estimator, kernels, pilots, share }) => {
    const cost = kernels * sampler.session.kernelCost + pilots * pilotCost;
    let hasRun = false;
    const run = (rivalCost: number): Promise<Plan | undefined> => {
      hasRun = true;
      return planIfAble(estimator, { ...estimation, rivalCost });
    };
    return (bestCost) => (hasRun ? undefined : { cost, share, run: () => run(bestCost) });
  });
}

/** Release 0.1.0 took the trials in the order of their list, and did not tell them of the best plan. */
async function inListedOrder(first: Plan, contenders: Contender[]): Promise<Plan> {
  let best = first;
  for (const next of contenders) {
    const trial = next(Infinity);
    const plan = trial && trial.cost <= trial.share * best.cost ? await trial.run() : undefined;
    if (plan && plan.cost < CLEAR_SAVING * best.cost) best = plan;
  }
  return best;
}

export const auto = defineEstimator({
  name: "auto",
  summary: "Pilots the unbiased estimators that can honour the model, and takes the cheapest",
  paper: "",
  options: {},
  support: everywhere(allFeatures),
  shrinksWork: true,

  async plan(estimation) {
    const { sampler, method } = estimation;
    const plain = await planPlainPaths(sampler, method);
    if (sampler.goal.paths !== undefined) return plain;
    const contenders = await pilotedContenders(estimation);
    if (!plannerRules(sampler.session).weighsControls) return inListedOrder(plain, contenders);
    const solver = solverContender((mostCost) => solveWithin(estimation, mostCost));
    contenders.push(controlsContender(sampler), solver);
    return (await contest(sampler, plain.cost, contenders)) ?? plain;
  },
});
