// Samples a sum of terms until it meets the goal. The first sizes come from an independent pilot,
// and sizes only grow, so a run cannot end early just because a heavy tail has not shown itself.
import {
  type Forecast,
  forecastOf,
  isBlindZero,
  LEAST_SAMPLES,
  plannedError,
  sizesFor,
} from "./allocation.js";
import { allowedError } from "./goal.js";
import { type Interval, intervalsOf, sum } from "./intervals.js";
import { joined, type Sample, type Sampler } from "./sampler.js";

/** Aims a little past the goal, so that one more round is seldom needed. */
const MARGIN = 1.02;
const MOST_ROUNDS = 100;
/** A later round adds at least this share to each term that it adds to. */
const LEAST_GROWTH = 0.02;

export interface Design {
  /** One for each term. They count towards nothing but the first sizes. */
  pilots: Sample[];
  forecasts: Forecast[];
  targets: number[];
}

function isWithinTolerance({ goal }: Sampler, interval: Interval): boolean {
  return interval.reach * interval.standardError <= allowedError(goal, interval.value);
}

export function hasConverged(sampler: Sampler, interval: Interval): boolean {
  if (!Number.isFinite(interval.value)) return false;
  return sampler.goal.paths !== undefined || isWithinTolerance(sampler, interval);
}

/** Whether more samples would do this cell any good. */
function wantsMore(sampler: Sampler, interval: Interval, cell: number): boolean {
  const error = interval.reach * interval.standardError;
  if (isBlindZero(sampler.goal, interval)) return error > plannedError(sampler, interval, cell);
  return Number.isFinite(error) && !isWithinTolerance(sampler, interval);
}

/** Shares `paths` out in proportion to `sizes`, with at least two for each. */
function shareOut(paths: number, sizes: readonly number[]): number[] {
  const spare = Math.max(0, paths - 2 * sizes.length);
  const counts = sizes.map((size) => 2 + (Math.floor((spare * size) / sum(sizes)) || 0));
  counts[0] += Math.max(0, paths - sum(counts));
  return counts;
}

function furtherCounts(sampler: Sampler, terms: Sample[], intervals: Interval[]): number[] {
  const targets = intervals.map(
    (interval, cell) => (plannedError(sampler, interval, cell) / interval.reach) ** 2,
  );
  const forecasts = terms.map((term) => forecastOf(sampler, term));
  const counts = terms.map(({ moments }) => moments.count);
  const lacking = sizesFor(forecasts, targets).map((size, at) => MARGIN * size - counts[at]);
  const growsAll = lacking.every((lack) => lack <= 0);
  return lacking.map((lack, at) =>
    lack > 0 || growsAll ? Math.ceil(Math.max(lack, LEAST_GROWTH * counts[at])) : 0,
  );
}

/** The share of these counts that the budget allows. */
function affordableShare(sampler: Sampler, known: Sample[], counts: number[]): number {
  const steps = sum(counts.map((count, at) => count * Math.max(1, known[at].steps)));
  return Math.max(0, Math.min(1, sampler.budgetLeft / (MARGIN * steps)));
}

function drawRound(
  sampler: Sampler,
  round: number,
  { known, counts }: { known: Sample[]; counts: number[] },
): Promise<Sample[]> {
  const orders = known.map(({ kernel, steps }, at) => ({ kernel, steps, count: counts[at] }));
  const wanted = orders.filter(({ count }) => count > 0);
  return sampler.draw(`round ${round}`, wanted);
}

export async function sampleToGoal(sampler: Sampler, design: Design): Promise<Sample[]> {
  const { pilots } = design;
  const sizes = sizesFor(design.forecasts, design.targets);
  if (sampler.goal.paths !== undefined) {
    return drawRound(sampler, 1, { known: pilots, counts: shareOut(sampler.goal.paths, sizes) });
  }

  let wanted = sizes.map((size) => Math.max(LEAST_SAMPLES, Math.ceil(MARGIN * size)));
  let share = affordableShare(sampler, pilots, wanted);
  const counts = wanted.map((count) => Math.max(2, Math.floor(share * count)));
  let terms = await drawRound(sampler, 1, { known: pilots, counts });

  for (let round = 2; round <= MOST_ROUNDS && share === 1; round++) {
    const intervals = intervalsOf(sampler, terms);
    if (!intervals.some((interval, cell) => wantsMore(sampler, interval, cell))) break;
    wanted = furtherCounts(sampler, terms, intervals);
    share = affordableShare(sampler, terms, wanted);
    const further = wanted.map((count) => Math.floor(share * count));
    const drawn = await drawRound(sampler, round, { known: terms, counts: further });
    // Rounds weigh as their planned sizes do, never as their estimated variances.
    terms = terms.map((term) =>
      drawn.filter(({ kernel }) => kernel === term.kernel).reduce(joined, term),
    );
  }
  return terms;
}
