// E f(X) = E f(Z_base) + Σ E[f(Z_l) - f(Z_l-1)] + E[f(X) - f(Z_finest)], where Z_l leaps and X is
// exact. The last term makes the sum unbiased. Anderson and Higham 2012.
import type { Estimation, EstimatorOutcome, Plan } from "../estimator.js";
import { type LevelChoice, isLeapFailure, Ladder, type LevelRange } from "./level-selection.js";
import { planPlainPaths } from "../monte-carlo.js";
import { planOf } from "../../sampling/rounds.js";
import type { Rungs } from "./levels.js";
import { PILOT_REPLICATES } from "../../sampling/sampler.js";

export interface MultilevelDesign {
  rungs: Rungs;
  /** Left out, the pilot picks it. */
  span?: LevelRange;
  /** It leaves out the exact pair, and needs a span. */
  isBiased?: boolean;
  /** Pilots other bases than plain paths; `cheapest` gives the best choice so far. */
  addBases?(ladder: Ladder, cheapest: () => LevelChoice | undefined): Promise<void>;
  /** What to say of the terms. */
  describe(choice: LevelChoice): Pick<EstimatorOutcome, "estimator" | "array">;
}

/** All pilots together take about as many steps as this many plain paths. */
const PILOTS_IN_PATHS = 8 * PILOT_REPLICATES;

async function fallBack(estimation: Estimation, reason: string): Promise<Plan> {
  const plain = await planPlainPaths(estimation);
  const message = `Plain exact paths were used in place of the multilevel estimator: ${reason}.`;
  const warnings = [{ code: "multilevel-fell-back", message }];
  return { cost: plain.cost, run: async () => ({ ...(await plain.run()), warnings }) };
}

function planChoice(
  { sampler }: Estimation,
  design: MultilevelDesign,
  ladder: Ladder,
  choice: LevelChoice,
): Plan {
  const terms = [choice.base, ...ladder.termsAbove(choice.span, !design.isBiased)];
  const outcome = { ...design.describe(choice), bias: design.isBiased ? "leap" : "none" };
  return { ...planOf(sampler, terms, outcome), cost: choice.cost };
}

async function planCheapest(
  estimation: Estimation,
  design: MultilevelDesign,
  ladder: Ladder,
): Promise<Plan> {
  const choice = await ladder.cheapest();
  if (!choice) return fallBack(estimation, "no leap is both stable and cheaper than its events");
  if (choice.cost >= ladder.plainCost) return fallBack(estimation, "the pilot found them cheaper");
  const plan = planChoice(estimation, design, ladder, choice);
  async function runFiner(error: unknown): Promise<EstimatorOutcome> {
    if (!isLeapFailure(error)) throw error;
    // A failure too rare for the pilot. No path may be dropped, so all start again, finer.
    ladder.coarsest = (choice as LevelChoice).span[0] + 1;
    return (await planCheapest(estimation, design, ladder)).run();
  }
  return { cost: plan.cost, run: () => plan.run().catch(runFiner) };
}

export async function planMultilevel(
  estimation: Estimation,
  design: MultilevelDesign,
): Promise<Plan> {
  const { sampler } = estimation;
  const { span, isBiased } = design;
  const plain = await sampler.plainPilot();
  const ladder = new Ladder(sampler, plain, design.rungs);
  if (span) {
    const cheapest = (): LevelChoice => ladder.cheapestOf([span], !isBiased) as LevelChoice;
    await ladder.pilotSpan(span, !isBiased);
    await design.addBases?.(ladder, cheapest);
    return planChoice(estimation, design, ladder, cheapest());
  }
  if (sampler.budgetLeft < PILOTS_IN_PATHS * plain.steps) {
    return fallBack(estimation, "--budget is too small for its pilots");
  }
  await ladder.climb();
  await design.addBases?.(ladder, () => ladder.cheapestOf(ladder.spans()));
  return planCheapest(estimation, design, ladder);
}
