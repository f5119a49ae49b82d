// `--estimator auto`: the cheapest unbiased estimator, as far as pilots can tell.
//
// 1. Pilot plain paths, and predict what they would cost to meet the tolerance.
// 2. Let the other estimators run pilots against that plan: see src/studies/sampling/contest.ts.
import { everywhere } from "../../methods/support.js";
import { allFeatures } from "../../model/analysis/features.js";
import { RefusalError } from "../../model/errors.js";
import { largestKurtosis } from "../../numerics/statistics/moments.js";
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

/** An estimator that runs all its pilots at once. */
interface Piloted {
  estimator: Estimator;
  /** What its pilots cost: the kernels that they start, and their multiple of the pilot of plain paths. */
  kernels: number;
  pilots: number;
  /** The largest share of the best plan's cost that release 0.1.0 gave them. */
  format1Share: number;
}

/** `multilevel-rqmc` turns into `multilevel` where arrays do not pay. Format 1 replays these figures. */
const piloted: Piloted[] = [
  { estimator: multilevelRqmc, kernels: 3, pilots: 8, format1Share: 1 / 4 },
  { estimator: adaptiveMultilevel, kernels: 3, pilots: 12, format1Share: 1 / 10 },
  { estimator: antithetic, kernels: 2, pilots: 12, format1Share: 1 / 10 },
];

/** These seldom beat the controls, so a trial may take only this share of the best plan's cost. The next is larger by this factor. */
const [SHARE, GROWTH] = [1 / 25, 6];

/**
 * Leaps often pay where a path has this many events, and the controls' pilots are dear there. So
 * until some plan is found, the first of the list may take this share.
 */
const [LONG_PATH_STEPS, LONG_PATH_SHARE] = [2000, 1 / 8];

/** Past this kurtosis a few paths carry the variance. Their pilots would miss those, and promise too much. */
const HEAVY_TAIL = 25;

/** What the engine's warming up to an estimator costs beyond its kernels, in the units of the prices. */
const WARM_UP_COST = 1.2e8;

async function planIfAble(estimator: Estimator, estimation: Estimation): Promise<Plan | undefined> {
  const { sampler, method, features } = estimation;
  const isUnfit =
    estimator.methods?.includes(method.name) === false ||
    (estimator.refusesDraws && sampler.job.draws) ||
    !sampler.session.runs(estimator.support, features);
  if (isUnfit) return undefined;
  try {
    return await estimator.plan(
      { ...estimation, isContest: true },
      settingsOf(estimator.options, {}),
    );
  } catch (error) {
    if (error instanceof RefusalError) return undefined;
    throw error;
  }
}

async function pilotsCost({ sampler }: Estimation, { kernels, pilots }: Piloted): Promise<number> {
  const pilot = await sampler.plainPilot();
  const pilotCost = pilot.moments.count * sampler.replicateCost(pilot);
  return kernels * sampler.session.kernelCost + pilots * pilotCost;
}

/** Its pilots grow with its own plan, so they are held to the trial's cost, and tried again if that cut them short. */
async function contenderOf(
  estimation: Estimation,
  entry: Piloted,
  plainCost: number,
): Promise<Contender> {
  const { sampler } = estimation;
  let cost = WARM_UP_COST + (await pilotsCost(estimation, entry));
  const plan = (): Promise<Plan | undefined> => planIfAble(entry.estimator, estimation);
  const run = async (): Promise<Plan | undefined> => {
    sampler.state.cost += WARM_UP_COST;
    const { outcome, isCut } = await sampler.affording(cost, plan);
    cost = isCut ? GROWTH * cost : Infinity;
    return outcome;
  };
  const isFavoured = entry === piloted[0] && (await sampler.plainPilot()).steps > LONG_PATH_STEPS;
  return (bestCost) => {
    const share = isFavoured && bestCost === plainCost ? LONG_PATH_SHARE : SHARE;
    const isHeavy =
      !!sampler.state.plain && largestKurtosis(sampler.state.plain.moments) > HEAVY_TAIL;
    return cost < Infinity && !isHeavy ? { cost, share, run } : undefined;
  };
}

/** Release 0.1.0 took these estimators in the order of their list, and did not limit their pilots. */
async function planAsFormat1(estimation: Estimation, plain: Plan): Promise<Plan> {
  let best = plain;
  for (const entry of piloted) {
    // Its multilevel estimators took no rates of the time.
    if (entry.estimator !== antithetic && estimation.features.has("time-dependent-rates")) continue;
    if ((await pilotsCost(estimation, entry)) > entry.format1Share * best.cost) continue;
    const plan = await planIfAble(entry.estimator, estimation);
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
    if (!plannerRules(sampler.session).weighsControls) return planAsFormat1(estimation, plain);
    // If plain paths win, they move to the fastest device.
    const plainCost = plain.cost / sampler.session.forgone;
    const contenders = await Promise.all(
      piloted.map((entry) => contenderOf(estimation, entry, plainCost)),
    );
    const solver = solverContender((mostCost) => solveWithin(estimation, mostCost));
    contenders.push(controlsContender(sampler), solver);
    return (await contest(sampler, plainCost, contenders)) ?? plain;
  },
});
