// `--estimator fsp`: the means from the master equation, by the finite state projection of Munsky
// and Khammash 2006. It draws no paths, and its intervals hold the error of the solution.
import { STEP_COST } from "../../../master-equation/solver.js";
import { fsp, fspOptions } from "../../../methods/deterministic/fsp/definition.js";
import { obstacle } from "../../../methods/support.js";
import { featuresOf } from "../../../model/analysis/features.js";
import { ModelError, OptionError, RefusalError, RunError } from "../../../model/errors.js";
import { plannerRules } from "../../format-1.js";
import type { Plan, SolvedMean } from "../../sampling/plan.js";
import type { Sampler } from "../../sampling/sampler.js";
import type { Setup } from "../../setup/index.js";
import { defineEstimator, type Estimation } from "../estimator.js";
import { maySuffice } from "./size.js";
import { solveForMeans, type SolveRequest } from "./solve.js";

/** What is to be solved, if it is not the means of the sampler's job. */
export type Question = Partial<Pick<SolveRequest, "job" | "absorbs">>;

/** What compiling and warming up the solver cost, in the units of the price lists. */
export const START_COST = 3e7;

/** A trial leaves the rest of --budget to the paths. */
const BUDGET_SHARE = 1 / 5;

/** A value and its error are as good as 0 below this. */
const NEGLIGIBLE = 1e-50;

/** Whether the options that were given leave `auto` free to solve the master equation. */
export function mayUseMasterEquation({ record: { method, backend } }: Setup): boolean {
  return method === "auto" && (backend === "auto" || String(backend) in fsp.support);
}

/** For `--estimator fsp`, which gives the means of exact paths whatever their method. */
export function checkSolvable({ method, job }: Setup): void {
  if (job.draws) {
    throw new RefusalError(
      `--estimator fsp cannot give each path its own draw of a parameter. ` +
        `Use --estimator auto, or give --set a number.`,
    );
  }
  if (method.bias === "none") return;
  throw new OptionError(
    `--estimator fsp does not work with --method ${method.name}. Leave it out.`,
  );
}

function planOf(solution: SolvedMean[], cost: number): Plan {
  return { estimator: fsp.name, bias: "none", cost, terms: [], solution };
}

/** Solves the master equation, or says why it cannot. */
export async function planSolution(
  sampler: Sampler,
  request: Question & { maxStates: number },
): Promise<Plan> {
  const solution = await solveForMeans(sampler, {
    job: sampler.job,
    ...request,
    mostCost: Infinity,
  });
  if (solution) return planOf(solution, NaN);
  throw new RefusalError(
    `The master equation cannot be solved to a known error within the limit on steps: it has too ` +
      `many states, or rare paths carry much of a mean. Raise --max-steps and any --budget, or use ` +
      `--estimator auto.`,
  );
}

/**
 * Tries the master equation for `auto`, with no more counted work than `mostCost`, in the units of
 * the price lists. It gives up as soon as it foresees more. A plan that it gives is finished.
 */
export async function solveWithin(
  { sampler, mayUseMasterEquation }: Pick<Estimation, "sampler" | "mayUseMasterEquation">,
  mostCost: number,
  question: Question = {},
): Promise<Plan | undefined> {
  const { session, state, goal } = sampler;
  const { job = sampler.job, absorbs } = question;
  const isUnfit =
    !mayUseMasterEquation ||
    !plannerRules(session).solvesMasterEquation ||
    goal.paths !== undefined ||
    job.draws ||
    obstacle(fsp.support, "cpu", featuresOf(job.network));
  if (isUnfit || !(mostCost > START_COST)) return undefined;
  const before = state.cost;
  const maxStates = fspOptions.maxStates.fallback;
  try {
    const affordable = Math.min(
      mostCost - START_COST,
      BUDGET_SHARE * STEP_COST * sampler.budgetLeft,
    );
    const request = { job, absorbs, maxStates, mostCost: affordable };
    if (!(await maySuffice(sampler, job, request))) return undefined;
    const solution = await solveForMeans(sampler, request);
    // No number of paths would do better for a value that is 0 to so many digits.
    const serves = ({ isMet, value, error }: SolvedMean): boolean =>
      isMet || Math.abs(value) + error < NEGLIGIBLE;
    if (!solution?.every(serves)) return undefined;
    state.cost += START_COST;
    return planOf(solution, state.cost - before);
  } catch (error) {
    // The master equation also meets states that are too unlikely for a path, and may fail there.
    if ([RefusalError, ModelError, RunError].some((kind) => error instanceof kind))
      return undefined;
    throw error;
  }
}

export const masterEquation = defineEstimator({
  name: fsp.name,
  summary: "Solves the master equation of a small model; the interval holds its error",
  paper: fsp.paper,
  options: { maxStates: fspOptions.maxStates },
  support: fsp.support,
  refusesDraws: true,
  plan: ({ sampler }, { maxStates }) => planSolution(sampler, { maxStates }),
});
