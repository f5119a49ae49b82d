// Plans the telescoping sum of all multilevel estimators, where Z_l leaps on level l and X is
// exact:
// E f(X) = E f(Z_base) + Σ E[f(Z_l) - f(Z_l-1)] + E[f(X) - f(Z_finest)].
// The last term makes the sum unbiased.
import { compiledModel } from "../../../compiler/compiled-model.js";
import { isArrayKernel } from "../../../methods/population/array/definition.js";
import { RefusalError } from "../../../model/errors.js";
import type { Network } from "../../../model/network.js";
import { termOf } from "../../sampling/allocation.js";
import {
  type EstimatorOutcome,
  type LevelPilots,
  type Plan,
  planForm,
  runPlan,
} from "../../sampling/plan.js";
import { PILOT_REPLICATES } from "../../sampling/sampler.js";
import { settingOf } from "../array-rqmc/arrays.js";
import type { Estimation } from "../estimator.js";
import { planPlainPaths } from "../monte-carlo.js";
import {
  isLeapFailure,
  type LevelChoice,
  type LevelRange,
  LevelSelection,
} from "./level-selection.js";

export interface MultilevelDesign {
  scheme: LevelPilots["scheme"];
  /** The base level and the finest. Left out, the pilots pick them. */
  span?: LevelRange;
  /** Leaves out the exact correction. That needs a `span`. */
  isBiased?: boolean;
  /** Pilots other bases than plain paths; `cheapest` gives the best choice so far. */
  addBases?(pilots: LevelPilots, cheapest: () => LevelChoice | undefined): Promise<void>;
}

/** All pilots together take about as many steps as this many plain paths. */
const PILOTS_IN_PATHS = 8 * PILOT_REPLICATES;

async function fallBack({ sampler, method }: Estimation, reason: string): Promise<Plan> {
  const message = `Plain exact paths were used in place of the multilevel estimator: ${reason}.`;
  const warnings = [{ code: "multilevel-fell-back", message }];
  return { ...(await planPlainPaths(sampler, method)), warnings };
}

/** A base of arrays gives the estimator another name. */
function planChoice(selection: LevelSelection, choice: LevelChoice, isBiased = false): Plan {
  const { base, span, cost } = choice;
  const array = isArrayKernel(base.kernel) ? settingOf(selection.sampler, base.kernel) : undefined;
  const name = "controls" in selection.pilots.scheme ? "adaptive-multilevel" : "multilevel";
  const estimator = array ? "multilevel-rqmc" : name;
  const terms = [base, ...selection.termsAbove(span, !isBiased)];
  return { estimator, bias: isBiased ? "leap" : "none", array, terms, cost };
}

async function planCheapest(estimation: Estimation, selection: LevelSelection): Promise<Plan> {
  const choice = await selection.cheapest();
  if (!choice) return fallBack(estimation, "no leap is both stable and cheaper than its events");
  if (choice.cost >= selection.plainCost)
    return fallBack(estimation, "the pilot found them cheaper");
  const levelPilots = { ...selection.pilots, coarsest: choice.span[0] + 1 };
  return { ...planChoice(selection, choice), levelPilots };
}

/** Leaps end where a rate switches. The exact pairs have no thinning for one that moves between such times. */
function requireSteadyRates(network: Network): void {
  const [varying] = compiledModel(network).varying;
  if (varying === undefined) return;
  throw new RefusalError(
    `The multilevel estimators take rates that switch at set times, and that of ` +
      `"${network.reactions[varying].name}" varies smoothly. Use --estimator martingale.`,
  );
}

export async function planMultilevel(
  estimation: Estimation,
  design: MultilevelDesign,
): Promise<Plan> {
  const { sampler } = estimation;
  const { scheme, span, isBiased } = design;
  requireSteadyRates(sampler.job.network);
  const plain = await sampler.plainPilot();
  const unpiloted = { coarsest: 0, bases: [], otherBases: [], pairs: [], exactPairs: [] };
  const exact = termOf(sampler, plain);
  const selection = new LevelSelection(sampler, { ...unpiloted, scheme, exact });
  if (span) {
    const cheapest = (): LevelChoice => selection.cheapestOf([span], !isBiased) as LevelChoice;
    await selection.pilotSpan(span, !isBiased);
    await design.addBases?.(selection.pilots, cheapest);
    return planChoice(selection, cheapest(), isBiased);
  }
  if (sampler.budgetLeft < PILOTS_IN_PATHS * plain.steps) {
    return fallBack(estimation, "--budget is too small for its pilots");
  }
  await selection.pilotFinerLevels();
  await design.addBases?.(selection.pilots, () => selection.cheapestOf(selection.spans()));
  return planCheapest(estimation, selection);
}

/**
 * Runs any plan. If the leaps of a multilevel plan fail, too rarely for its pilots to have shown it,
 * no path may be dropped. All start again, from a finer base.
 */
export async function runOrRefine(estimation: Estimation, plan: Plan): Promise<EstimatorOutcome> {
  const { sampler } = estimation;
  const { levelPilots } = plan;
  try {
    return await runPlan(sampler, plan);
  } catch (error) {
    if (!levelPilots || !isLeapFailure(error)) throw error;
    const refine = (): Promise<Plan> =>
      planCheapest(estimation, new LevelSelection(sampler, levelPilots));
    return runOrRefine(estimation, await sampler.decide("finer plan", planForm, refine));
  }
}
