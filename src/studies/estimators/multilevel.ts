// E f(X) = E f(Z_base) + Σ E[f(Z_l) - f(Z_l-1)] + E[f(X) - f(Z_finest)], where Z_l leaps and X is
// exact. The last term makes the sum unbiased. Anderson and Higham 2012.
import { numberList, whole } from "../../methods/catalogue/kinds.js";
import { OptionError } from "../../model/errors.js";
import { defineEstimator, type Estimation, type Outcome, type Plan } from "./estimator.js";
import { isLeapFailure, Ladder, type Span } from "./ladder.js";
import { planPlainPaths } from "./monte-carlo.js";
import { sampleToGoal } from "./rounds.js";
import { PILOT_UNITS, type Sampler } from "./sampler.js";

/** All pilots together take about as many steps as this many plain paths. */
const PILOTS_IN_PATHS = 8 * PILOT_UNITS;
const MOST_LEAPS = 2 ** 30;

function isSpan(levels: readonly number[]): boolean {
  const [base, finest] = levels;
  return levels.length === 2 && levels.every(Number.isInteger) && base >= 0 && finest >= base;
}

async function fallBack(estimation: Estimation, reason: string): Promise<Plan> {
  const plain = await planPlainPaths(estimation);
  const message = `Plain exact paths were used in place of the multilevel estimator: ${reason}.`;
  const warnings = [{ code: "multilevel-fell-back", message }];
  return { cost: plain.cost, run: async () => ({ ...(await plain.run()), warnings }) };
}

async function runSpan(sampler: Sampler, ladder: Ladder, span: Span): Promise<Outcome> {
  const terms = await sampleToGoal(sampler, ladder.designOf(span));
  return { estimator: multilevel.name, bias: "none", terms, warnings: [] };
}

async function planCheapest(estimation: Estimation, ladder: Ladder): Promise<Plan> {
  const span = await ladder.cheapestSpan();
  if (!span) return fallBack(estimation, "no leap is both stable and cheaper than its events");
  const cost = ladder.costOf(span);
  if (cost >= ladder.plainCost) return fallBack(estimation, "the pilot found them cheaper");
  async function run(chosen: Span): Promise<Outcome> {
    try {
      return await runSpan(estimation.sampler, ladder, chosen);
    } catch (error) {
      if (!isLeapFailure(error)) throw error;
      // A failure too rare for the pilot. No path may be dropped, so all start again, finer.
      ladder.coarsest = chosen[0] + 1;
      return (await planCheapest(estimation, ladder)).run();
    }
  }
  return { cost, run: () => run(span) };
}

export const multilevel = defineEstimator({
  name: "multilevel",
  summary: "Many coarse leaps, corrected by coupled pairs; unbiased, and best with many events",
  paper: "Anderson and Higham 2012",
  options: {
    levels: {
      placeholder: "BASE,FINEST",
      help: "the levels, of M^level leaps each; default: a pilot picks them",
      kind: numberList("two rising whole numbers, such as 2,5", isSpan),
    },
    refinement: {
      placeholder: "M",
      help: "how many times more leaps each level takes than the one before",
      kind: whole(2, 64),
      fallback: 3,
    },
  },
  support: { cpu: ["timed-events"], gpu: ["timed-events"] },
  methods: ["direct"],

  async plan(estimation, { levels, refinement }): Promise<Plan> {
    const { sampler } = estimation;
    if (levels && refinement ** levels[1] > Math.min(MOST_LEAPS, sampler.job.maxSteps)) {
      throw new OptionError(
        `Level ${levels[1]} has ${refinement}^${levels[1]} leaps, more than a path may take. ` +
          `Lower --levels.`,
      );
    }
    const plain = await sampler.plainPilot();
    const ladder = new Ladder(sampler, plain, refinement);
    if (levels) {
      const span: Span = [levels[0], levels[1]];
      await ladder.pilotSpan(span);
      return { cost: ladder.costOf(span), run: () => runSpan(sampler, ladder, span) };
    }
    if (sampler.budgetLeft < PILOTS_IN_PATHS * plain.steps) {
      return fallBack(estimation, "--budget is too small for its pilots");
    }
    await ladder.climb();
    return planCheapest(estimation, ladder);
  },
});
