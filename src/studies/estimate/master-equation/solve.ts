// Solves the master equation for a job's means, with ever lower error bounds until they meet a goal.
import type { Job } from "../../../backends/contract.js";
import { type MeanAccuracy, STEP_COST } from "../../../master-equation/solver.js";
import { RefusalError } from "../../../model/errors.js";
import { pooled } from "../../../numerics/statistics/moments.js";
import { allowedError, type Goal } from "../../sampling/goal.js";
import type { SolvedMean } from "../../sampling/plan.js";
import type { Sampler } from "../../sampling/sampler.js";
import { AccuracyJudge, type ComputedMean } from "./accuracy.js";

export interface SolveRequest {
  job: Job;
  /** The job's observable is a condition, and nothing fires while it holds. */
  absorbs?: boolean;
  maxStates: number;
  /** For all solutions together, in the units of the price lists. */
  mostCost: number;
}

/** The error bound to start from: for a bounded output with no absolute tolerance, and for any other. */
const [FIRST_RELATIVE_BOUND, FIRST_BOUND] = [1e-9, 1e-5];
const LEAST_BOUND = 1e-60;
/** Below this error bound, the error of the time steps is that of rounding. */
const ROUNDING_BOUND = 1e-13;
/** Each bound is lower than the last by this factor at least. */
const LEAST_TIGHTENING = 0.01;

/** A bound is chosen for this share of the error that is allowed. */
const AIM = 0.1;

/** With `--paths`, the error may be this share of the standard error of that many. */
const SHARE_OF_STANDARD_ERROR = 0.01;

/** The most by which the time steps may move a probability, as a share of it. */
const MOST_RELATIVE_ERROR = 1e-6;

function toleranceFor(goal: Goal, { value, variance }: ComputedMean): number {
  if (goal.paths === undefined) return allowedError(goal, value);
  return SHARE_OF_STANDARD_ERROR * Math.sqrt(variance / goal.paths);
}

/** `nextBound` is the error bound that should meet the goal. It is infinite if no lower one is of use. */
function verdictOn(
  goal: Goal,
  mean: ComputedMean,
  error: number,
  bound: number,
): SolvedMean & { nextBound: number } {
  const { value, variance, steppingError } = mean;
  const tolerance = toleranceFor(goal, mean);
  const isMet = error <= tolerance;
  const isRounding = bound < ROUNDING_BOUND && error < 2 * steppingError;
  if (isMet || isRounding || !Number.isFinite(value))
    return { value, variance, error, isMet, nextBound: Infinity };
  // A value that is lost in its error says nothing of how small it is.
  const nextBound = Math.max(bound ** 2, (AIM * bound * tolerance) / error);
  return { value, variance, error, isMet, nextBound };
}

/** By entry. Nothing if the solver foresaw more work than it may do. */
async function solveOnce(
  sampler: Sampler,
  { job, absorbs, maxStates, mostCost }: SolveRequest,
  errorBound: number,
): Promise<ComputedMean[] | undefined> {
  const { goal, session, state } = sampler;
  const relativeError = Math.min(MOST_RELATIVE_ERROR, Math.max(errorBound, goal.relative / 1000));
  const limit = Math.min(mostCost, STEP_COST * Math.min(sampler.budgetLeft, job.maxSteps));
  if (!(limit > 0)) return undefined;
  const forMeans = { relativeError, absorbs, mostCost: limit };
  const kernel = { name: "fsp", errorBound, maxStates, forMeans } as const;
  const { moments, distributions = [], tallies } = await session.solve({ ...job, kernel });
  state.cost += STEP_COST * tallies.steps;
  const { mean } = pooled(moments);
  if (distributions.length < mean.length) return undefined;
  return distributions.map(({ variance, accuracy }, entry) => ({
    ...(accuracy as MeanAccuracy),
    value: mean[entry],
    variance,
  }));
}

function firstBound({ absolute }: Goal, { ranges }: AccuracyJudge): number {
  const widths = ranges.map(({ low, high }) => high - low).filter(Number.isFinite);
  const bounds = widths.map((width) => (AIM * absolute) / width || FIRST_RELATIVE_BOUND);
  return Math.max(LEAST_BOUND, Math.min(FIRST_BOUND, ...bounds));
}

/**
 * By entry, the mean with its error. Where the limits on work or states end the search, it gives the
 * last solution whose errors are all known. If there is none, it gives nothing or passes on the refusal.
 */
export async function solveForMeans(
  sampler: Sampler,
  request: SolveRequest,
): Promise<SolvedMean[] | undefined> {
  const { goal, state } = sampler;
  const judge = new AccuracyJudge(request.job);
  const lastCost = state.cost + request.mostCost;
  let coarse: ComputedMean[] | undefined;
  let known: SolvedMean[] | undefined;
  for (let bound = firstBound(goal, judge); ;) {
    const rest = { ...request, mostCost: lastCost - state.cost };
    const means = await solveOnce(sampler, rest, bound).catch((error) => {
      if (!known || !(error instanceof RefusalError)) throw error;
    });
    if (!means) return known;
    const forRarest = judge.boundForRarest(means[means.length - 1]);
    const earlier = bound <= Math.max(LEAST_BOUND, forRarest) ? coarse : undefined;
    const verdicts = means.map((mean, entry) => {
      const certain = judge.boundOn(mean, entry);
      if (certain < Infinity) return verdictOn(goal, mean, certain, bound);
      const change = earlier ? judge.changeBetween(earlier[entry], mean) : Infinity;
      const verdict = verdictOn(goal, mean, change, bound);
      // The change from a coarse solution is that one's error, so the next change will be far less.
      return verdict.nextBound === Infinity ? verdict : { ...verdict, nextBound: forRarest };
    });
    if (verdicts.every(({ value, error }) => error < Infinity || !Number.isFinite(value)))
      known = verdicts;
    const wanted = verdicts.reduce((least, { nextBound }) => Math.min(least, nextBound), Infinity);
    if (wanted === Infinity || bound === LEAST_BOUND) return known;
    [bound, coarse] = [Math.max(LEAST_BOUND, Math.min(LEAST_TIGHTENING * bound, wanted)), means];
  }
}
