// Samples a sum of terms until it meets the goal. The first sizes come from an independent pilot,
// and sizes only grow, so a run cannot end early just because a heavy tail has not shown itself.
import { averagedPaths } from "../../methods/kernels.js";
import { STEPS_PER_PATH } from "../checks/rare-reactions.js";
import type { Reviewed } from "../checks/review.js";
import {
  boundedBy,
  costFor,
  isBlindZero,
  plannedError,
  sizesFor,
  targetsOf,
  type Term,
  termOf,
} from "./allocation.js";
import type { EstimatorOutcome, Plan } from "../estimate/estimator.js";
import { allowedError, normalReach } from "./goal.js";
import { type ConfidenceInterval, intervalsOf, sum, withJumpsOf } from "./intervals.js";
import { joined, type Sample, type Sampler } from "./sampler.js";

/** Aims a little past the goal, so that one more round is seldom needed. */
const MARGIN = 1.02;
const MOST_ROUNDS = 100;
/** A later round adds at least this share to each term that it adds to. */
const LEAST_GROWTH = 0.02;
/** A pilot is trusted to size a round of so many times its own units, or this share of a larger. */
const TRUSTED_PILOTS = 32;
const SCOUTING_SHARE = 1 / 16;

/**
 * An interval that meets the tolerance but is in doubt gets further samples: up to so many times
 * the steps that the tolerance took, or else up to the floor.
 */
const [DOUBT_FACTOR, DOUBT_FLOOR] = [4, 5e7];
/** The most steps for seeing a rare reaction that is known to move the mean past the tolerance. */
const MOST_RARE_REACTION_STEPS = 2e9;

function isWithinTolerance({ goal }: Sampler, interval: ConfidenceInterval): boolean {
  return interval.reach * interval.standardError <= allowedError(goal, interval.value);
}

export function hasConverged(sampler: Sampler, interval: ConfidenceInterval): boolean {
  if (!Number.isFinite(interval.value)) return false;
  return sampler.goal.paths !== undefined || isWithinTolerance(sampler, interval);
}

/** Whether more samples would do this entry any good. */
function wantsMore(sampler: Sampler, interval: ConfidenceInterval, entry: number): boolean {
  const error = interval.reach * interval.standardError;
  if (isBlindZero(sampler.goal, interval)) return error > plannedError(sampler, interval, entry);
  return Number.isFinite(error) && !isWithinTolerance(sampler, interval);
}

/** Shares `paths` out in proportion to `sizes`, with at least two replicates for each term. */
function shareOut(paths: number, terms: readonly Term[], sizes: readonly number[]): number[] {
  const widths = terms.map(({ kernel }) => averagedPaths(kernel));
  const pathsIn = (replicates: readonly number[]): number =>
    sum(replicates.map((count, at) => count * widths[at]));
  const spare = Math.max(0, paths - 2 * sum(widths));
  const counts = sizes.map((size) => 2 + (Math.floor((spare * size) / pathsIn(sizes)) || 0));
  const filler = widths.indexOf(Math.min(...widths));
  counts[filler] += Math.max(0, Math.floor((paths - pathsIn(counts)) / widths[filler]));
  return counts;
}

/** A small pilot can be far out, so the first round of a long run stops short, and tells the rest. */
function firstCount(planned: number, { moments, least }: Term): number {
  const trusted = Math.max(least, TRUSTED_PILOTS * moments.count, planned * SCOUTING_SHARE);
  return Math.ceil(Math.min(planned, trusted));
}

function furtherCounts(
  sampler: Sampler,
  samples: Sample[],
  intervals: ConfidenceInterval[],
): number[] {
  const counts = samples.map(({ moments }) => moments.count);
  const terms = samples.map((sample, at) => termOf(sampler, sample, counts[at]));
  const sizesAt = (reachOf: (interval: ConfidenceInterval) => number): number[] =>
    sizesFor(
      terms,
      intervals.map(
        (each, entry) => (plannedError(sampler, each, entry) / reachOf(each)) ** 2 / MARGIN,
      ),
    );
  // One outlier leaves few degrees of freedom, which more replicates restore. So t may only double a term.
  const needed = sizesAt(() => normalReach(sampler.goal.confidence));
  const lacking = sizesAt(({ reach }) => reach).map(
    (size, at) => Math.min(size, Math.max(needed[at], 2 * counts[at])) - counts[at],
  );
  const growsAll = lacking.every((lack) => lack <= 0);
  return lacking.map((lack, at) =>
    lack > 0 || growsAll ? Math.ceil(Math.max(lack, LEAST_GROWTH * counts[at])) : 0,
  );
}

function stepsIn(samples: readonly Sample[]): number {
  return sum(samples.map(({ moments, steps }) => moments.count * (steps + STEPS_PER_PATH)));
}

/** Whether it is worth doubling samples that seem enough, and were so after `stepsTaken`. */
async function isInDoubt(
  sampler: Sampler,
  samples: Sample[],
  stepsTaken: number,
): Promise<boolean> {
  const steps = stepsIn(samples);
  const allowance = Math.max(DOUBT_FLOOR, DOUBT_FACTOR * stepsTaken);
  const stepsPerPath = steps / (samples[0].moments.count * averagedPaths(samples[0].kernel));
  return (await sampler.reviewed(samples)).some((interval: Reviewed) => {
    const { rareReaction, noVariation, heavyTail, f32Rounding } = interval.doubts;
    if (f32Rounding || !Number.isFinite(interval.standardError)) return false;
    if (rareReaction?.isThreshold && samples[0].kernel.name === "weighted") return false;
    const isShort = !isWithinTolerance(sampler, interval);
    const most = isShort ? Math.max(allowance, MOST_RARE_REACTION_STEPS) : allowance;
    if (rareReaction) return rareReaction.pathsNeeded * stepsPerPath <= most;
    if (isShort && !isBlindZero(sampler.goal, interval)) return 2 * steps <= most;
    return (noVariation || heavyTail) && 2 * steps <= allowance;
  });
}

/** The share of these counts that the budget allows. */
function affordableShare(sampler: Sampler, known: readonly Sample[], counts: number[]): number {
  const steps = sum(counts.map((count, at) => count * Math.max(1, known[at].steps)));
  return Math.max(0, Math.min(1, sampler.budgetLeft / (MARGIN * steps)));
}

function drawRound(
  sampler: Sampler,
  round: number,
  { known, counts }: { known: readonly Sample[]; counts: number[] },
): Promise<Sample[]> {
  const orders = known.map((sample, at) => ({ ...sample, count: counts[at] }));
  const wanted = orders.filter(({ count }) => count > 0);
  return sampler.draw(`round ${round}`, wanted);
}

/** A correction may hide any jump that the correction before it has shown. */
function sharingJumps(samples: Sample[]): Sample[] {
  return samples.map((sample, at) =>
    sample.jumps && samples[at - 1]?.jumps ? withJumpsOf(sample, [samples[at - 1]]) : sample,
  );
}

function targetsFor(sampler: Sampler, terms: readonly Term[]): number[] {
  return targetsOf(sampler, intervalsOf(sampler, terms));
}

export async function sampleToGoal(sampler: Sampler, terms: readonly Term[]): Promise<Sample[]> {
  const { goal } = sampler;
  const targets = targetsFor(sampler, terms).map((target) => target / MARGIN);
  const sizes = sizesFor(boundedBy(goal, terms), targets);
  if (goal.paths !== undefined) {
    const counts = shareOut(goal.paths, terms, sizes);
    return sharingJumps(await drawRound(sampler, 1, { known: terms, counts }));
  }

  let wanted = sizes.map((size, at) => firstCount(size, terms[at]));
  let share = affordableShare(sampler, terms, wanted);
  const counts = wanted.map((count) => Math.max(2, Math.floor(share * count)));
  let samples = sharingJumps(await drawRound(sampler, 1, { known: terms, counts }));

  let stepsTaken: number | undefined;
  for (let round = 2; round <= MOST_ROUNDS && share === 1; round++) {
    const intervals = intervalsOf(sampler, samples);
    if (intervals.some((interval, entry) => wantsMore(sampler, interval, entry))) {
      wanted = furtherCounts(sampler, samples, intervals);
      stepsTaken = undefined;
    } else if (await isInDoubt(sampler, samples, (stepsTaken ??= stepsIn(samples)))) {
      wanted = samples.map(({ moments }) => moments.count);
    } else break;
    share = affordableShare(sampler, samples, wanted);
    const further = wanted.map((count) => Math.floor(share * count));
    const drawn = await drawRound(sampler, round, { known: samples, counts: further });
    // Rounds weigh as their planned sizes do, never as their estimated variances.
    samples = sharingJumps(
      samples.map((sample, at) =>
        further[at] > 0 ? joined(sample, drawn.shift() as Sample) : sample,
      ),
    );
  }
  return samples;
}

/** The plan of sampling these terms. */
export function planOf(
  sampler: Sampler,
  terms: readonly Term[],
  outcome: Omit<EstimatorOutcome, "terms">,
): Plan {
  return {
    cost: costFor(boundedBy(sampler.goal, terms), targetsFor(sampler, terms)),
    run: async () => ({ ...outcome, terms: await sampleToGoal(sampler, terms) }),
  };
}
