// Decides how to find a probability. `auto` weighs plain paths, the master equation, weighted paths
// and controls, and spends on each trial in proportion to what it could save.
//
// 1. Pilot plain paths, and forecast what they would cost to meet the tolerance.
// 2. Try the master equation with a share of that, or of what tuning biases would cost.
// 3. Tune biases, unless plain paths cost less than the tuning.
// 4. Let the master equation and martingale controls contest the best of those plans.
import { type StoredForm, warningForm } from "../../execution/stored-form.js";
import type { Warning } from "../../model/errors.js";
import { sumOf } from "../../numerics/statistics/weights.js";
import { solverContender } from "../estimate/master-equation/contender.js";
import { planSolution, solveWithin, START_COST } from "../estimate/master-equation/index.js";
import { plannerRules } from "../format-1.js";
import { termOf } from "../sampling/allocation.js";
import { contest } from "../sampling/contest.js";
import { controlsContender } from "../sampling/controls/search.js";
import { allowedError, normalCriticalValue } from "../sampling/goal.js";
import { intervalsOf, withJumpsOf } from "../sampling/intervals.js";
import { type Plan, planForm, planOf } from "../sampling/plan.js";
import { joined, type Sample, type Term } from "../sampling/sample.js";
import type { Sampler } from "../sampling/sampler.js";
import { type BiasRequest, chooseBiases, nameOf } from "./biases.js";
import { absorbing, obstacleToAbsorbing } from "./condition.js";

export interface ProbabilityRequest extends BiasRequest {
  maxStates: number;
  /** See `Estimation`. */
  mayUseMasterEquation: boolean;
}

/** The decision on how to find a probability. With neither plan, plain paths are used. */
export interface ProbabilityPlan {
  /** The plan of a contender that has no weights. */
  unweighted?: Plan;
  weighted?: Plan;
  /** The steps after which weighted paths give way to plain ones, unless they have met the goal. */
  allowance?: number;
  warnings?: Warning[];
}

export const probabilityPlanForm: StoredForm<ProbabilityPlan> = {
  unweighted: ["unweighted", planForm],
  weighted: ["weighted", planForm],
  allowance: "allowance",
  warnings: ["warnings", warningForm],
};

/** Weights have a heavy tail, which few paths would not show. */
const LEAST_WEIGHTED_PATHS = 4096;

/** Weighted paths get this share of the steps that plain ones would take, and then give way. */
const SHARE_OF_PLAIN_STEPS = 1 / 4;

/** Tuning costs about as much as this many plain paths, and starting this many kernels. */
const TUNING = { paths: 2e5, kernels: 2 };

/** A trial may take this share of the cost of the best plan so far. */
const TRIAL_SHARE = 1 / 5;

/** A pilot with fewer hits says little of what plain paths cost. It grows by this factor at a time. */
const [TELLING_HITS, PILOT_GROWTH] = [8, 4];

/** The plain paths that meet the goal for these probabilities. */
function pathsFor({ goal }: Sampler, chances: readonly number[]): number {
  const z = normalCriticalValue(goal.confidence);
  return chances.reduce((most, chance) => {
    const paths = chance * (1 - chance) * (z / allowedError(goal, chance)) ** 2;
    return paths > most ? paths : most;
  }, 0);
}

async function planWeighted(sampler: Sampler, request: BiasRequest): Promise<ProbabilityPlan> {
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
  const chances = intervalsOf(sampler, terms).map(({ value }) => value);
  const plainSteps = pathsFor(sampler, chances) * (sampler.state.plain?.steps ?? Infinity);
  if (!(plainSteps > 0 && 2 * plainSteps < sampler.budgetLeft)) return { weighted };
  const least = 4 * sumOf(terms.map(({ least, steps }) => least * Math.max(1, steps)));
  return { weighted, allowance: Math.max(least, SHARE_OF_PLAIN_STEPS * plainSteps) };
}

/** The paths that a pilot calls for. Where it has no hit, it counts as one. */
function plainPathsBy(sampler: Sampler, { moments: { mean, count } }: Sample): number {
  const random = Array.from(mean).filter((_, entry) => sampler.resolutions[entry] > 0);
  return pathsFor(
    sampler,
    random.map((chance) => Math.max(chance, 1 / count)),
  );
}

/** Grows the pilot while it has few hits, is small beside the run, and leaves plain paths the cheaper. */
async function forecastPlain(sampler: Sampler, mostPaths: number): Promise<number> {
  for (let pilot = await sampler.plainPilot(); ;) {
    const { mean, count } = pilot.moments;
    const paths = plainPathsBy(sampler, pilot);
    const hits = mean[mean.length - 1] * count;
    // A first hit in the larger pilot would still call for that many more paths.
    const leastPaths = hits === 0 && sampler.goal.relative > 0 ? PILOT_GROWTH * paths : paths;
    const isSmall = PILOT_GROWTH * count <= TRIAL_SHARE * paths;
    if (hits >= TELLING_HITS || !isSmall || leastPaths > mostPaths) return paths;
    const more = await sampler.pilot({ ...pilot, count: (PILOT_GROWTH - 1) * count });
    if (more.moments.count < count) return paths;
    pilot = sampler.state.plain = joined(pilot, more);
  }
}

async function planCheapest(
  sampler: Sampler,
  request: ProbabilityRequest,
): Promise<ProbabilityPlan> {
  const { unwatched } = request;
  const mayUseMasterEquation = request.mayUseMasterEquation && !obstacleToAbsorbing(unwatched);
  const solve = (mostCost: number): Promise<Plan | undefined> =>
    solveWithin({ sampler, mayUseMasterEquation }, mostCost, {
      job: absorbing(unwatched),
      absorbs: true,
    });

  const pilot = await sampler.plainPilot();
  const pathCost = sampler.replicateCost(pilot);
  const tuningCost = TUNING.paths * pathCost + TUNING.kernels * sampler.session.kernelCost;
  // With no hit, a relative tolerance may take any number of paths, so starting the solver is worth it.
  const isUnseen = sampler.goal.relative > 0 && pilot.moments.mean.at(-1) === 0;
  const firstTry =
    TRIAL_SHARE * Math.min(plainPathsBy(sampler, pilot) * pathCost, tuningCost) +
    (isUnseen ? START_COST + TRIAL_SHARE * START_COST : 0);
  const solved = await solve(firstTry);
  if (solved) return { unweighted: solved };

  const plainCost = pathCost * (await forecastPlain(sampler, tuningCost / pathCost));
  const hasHits = Number(sampler.state.plain?.moments.mean.at(-1)) > 0;
  const isAffordable = 2 * (plainCost / pathCost) * pilot.steps < sampler.budgetLeft;
  const isPlainCheap =
    plainCost <= tuningCost && isAffordable && (hasHits || sampler.goal.relative === 0);
  const best = isPlainCheap ? {} : await planWeighted(sampler, request);
  // Controls are fitted to plain paths, so those must have hits to learn from.
  const contenders = [
    solverContender(solve, firstTry),
    ...(hasHits ? [controlsContender(sampler)] : []),
  ];
  const unweighted = await contest(sampler, best.weighted?.cost ?? plainCost, contenders);
  return unweighted ? { unweighted } : best;
}

export async function planProbability(
  sampler: Sampler,
  request: ProbabilityRequest,
): Promise<ProbabilityPlan> {
  const { estimator, bias, unwatched, maxStates } = request;
  if (estimator === "fsp") {
    const question = { job: absorbing(unwatched), absorbs: true, maxStates };
    return { unweighted: await planSolution(sampler, question) };
  }
  const isOpen = estimator === "auto" && !bias && sampler.goal.paths === undefined;
  return isOpen && plannerRules(sampler.session).solvesMasterEquation
    ? planCheapest(sampler, request)
    : planWeighted(sampler, request);
}
