// Chooses among unbiased plans by their pilots, and spends on each pilot in proportion to what it could
// save. The pilots are dropped afterwards, so the choice biases nothing.
import type { Plan } from "./plan.js";
import type { Sampler } from "./sampler.js";

/** One more piece of piloting, which may find a plan. */
export interface PilotOffer {
  /** Predicted, at the prices of the backend. */
  cost: number;
  /** The largest share of the best plan's cost that it may take. */
  share: number;
  run(): Promise<Plan | undefined>;
}

/** Gives its next trial, if it has one, given the cost of the best plan so far and the most that any trial may still cost. */
export type Contender = (bestCost: number, left: number) => PilotOffer | undefined;

/** Prices and pilots are rough, so a plan must promise to cost less than this share of the first. */
export const CLEAR_SAVING = 0.7;

/**
 * A contest usually leaves little work, and the kernels that it starts would cost a GPU more than it
 * saves, unless it is this many times as fast as the CPU.
 */
export const LEAST_SPEED_UP = 3;

/** All trials and the best plan together may cost this many times the first plan. */
const MOST_COST = 1.12;

/**
 * Runs the cheapest trial that could repay itself, until there is none. Gives the best plan, unless none
 * clearly beats `firstCost`, which is that of the plan that the caller already has.
 */
export async function contest(
  sampler: Sampler,
  firstCost: number,
  contenders: readonly Contender[],
): Promise<Plan | undefined> {
  const most = sampler.state.cost + MOST_COST * firstCost;
  for (let best: Plan | undefined; ;) {
    const cost = best?.cost ?? firstCost;
    const left = most - sampler.state.cost - cost;
    const [trial] = contenders
      .flatMap((next) => next(cost, left) ?? [])
      .filter((each) => each.cost <= Math.min(each.share * cost, left))
      .sort((one, other) => one.cost - other.cost);
    if (!trial) return best;
    const plan = await trial.run();
    if (plan?.solution) return plan;
    if (plan && plan.cost < Math.min(cost, CLEAR_SAVING * firstCost)) best = plan;
  }
}
