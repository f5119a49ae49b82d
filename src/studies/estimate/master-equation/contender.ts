// The master equation as a contender of `auto`: it is tried with ever larger budgets.
import type { Contender } from "../../sampling/contest.js";
import type { Plan } from "../../sampling/plan.js";
import { START_COST } from "./index.js";

/** A try may take this share of the best plan's cost. */
const SHARE = 1 / 8;

/** The first budget, in starts of the solver; and the most and the least by which a later one grows. */
const [FIRST_BUDGET, MOST_GROWTH, LEAST_GROWTH] = [8, 4, 2];

/** `tried` is the budget with which `solve` has already given up. */
export function solverContender(
  solve: (mostCost: number) => Promise<Plan | undefined>,
  tried = 0,
): Contender {
  return (bestCost, left) => {
    const cost = Math.min(SHARE * bestCost, left, MOST_GROWTH * tried || FIRST_BUDGET * START_COST);
    if (!(cost > Math.max(START_COST, LEAST_GROWTH * tried) && cost < Infinity)) return undefined;
    return { cost, share: SHARE, run: () => solve((tried = cost)) };
  };
}
