// Samples a sum of terms until it meets the goal. The first sizes come from an independent pilot,
// and sizes only grow, so a run cannot end early just because a heavy tail has not shown itself.
import type { StoredForm } from "../../execution/stored-form.js";
import { averagedPaths, biasesOf } from "../../methods/kernels.js";
import { sumOf } from "../../numerics/statistics/weights.js";
import { STEPS_PER_PATH } from "../checks/rare/reactions.js";
import type { ReviewedInterval } from "../checks/review.js";
import { boundedBy, isBlindZero, plannedError, sizesFor, targetsOf, termOf } from "./allocation.js";
import { meetsGoal, normalCriticalValue } from "./goal.js";
import { intervalsOf, withJumpsOf } from "./intervals.js";
import { type ConfidenceInterval, joined, type Sample, type Term } from "./sample.js";
import type { Sampler } from "./sampler.js";

/** Aims a little past the goal, so that one more round is seldom needed. */
const MARGIN = 1.02;
const MOST_ROUNDS = 100;
/** A later round adds at least this share to each term that it adds to. */
const LEAST_GROWTH = 0.02;
/**
 * The first round has at most this many times the pilot's replicates, or that share of the planned
 * size if it is more.
 */
const TRUSTED_PILOTS = 32;
const SCOUTING_SHARE = 1 / 16;

/**
 * An interval that meets the tolerance but has a caveat gets further samples: up to this many times
 * the steps that the tolerance took, and up to the floor in any case.
 */
const [CAVEAT_FACTOR, CAVEAT_FLOOR] = [4, 5e7];
/** The most steps for seeing a rare reaction that is known to move the mean past the tolerance. */
const MOST_RARE_REACTION_STEPS = 2e9;

/** Whether more samples would do this entry any good. */
function wantsMore(sampler: Sampler, interval: ConfidenceInterval, entry: number): boolean {
  const error = interval.criticalValue * interval.standardError;
  if (isBlindZero(sampler.goal, interval)) return error > plannedError(sampler, interval, entry);
  return Number.isFinite(error) && !meetsGoal(sampler.goal, interval);
}

/** Shares `paths` out in proportion to `sizes`, with at least two replicates for each term. */
function shareOut(paths: number, terms: readonly Term[], sizes: readonly number[]): number[] {
  const widths = terms.map(({ kernel }) => averagedPaths(kernel));
  const pathsIn = (replicates: readonly number[]): number =>
    sumOf(replicates.map((count, at) => count * widths[at]));
  const spare = Math.max(0, paths - 2 * sumOf(widths));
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
  const sizesAt = (criticalValueOf: (interval: ConfidenceInterval) => number): number[] =>
    sizesFor(
      terms,
      intervals.map(
        (each, entry) => (plannedError(sampler, each, entry) / criticalValueOf(each)) ** 2 / MARGIN,
      ),
    );
  // One outlier leaves few degrees of freedom, which more replicates restore. So t may only double a term.
  const needed = sizesAt(() => normalCriticalValue(sampler.goal.confidence));
  const lacking = sizesAt(({ criticalValue }) => criticalValue).map(
    (size, at) => Math.min(size, Math.max(needed[at], 2 * counts[at])) - counts[at],
  );
  const growsAll = lacking.every((lack) => lack <= 0);
  return lacking.map((lack, at) =>
    lack > 0 || growsAll
      ? Math.ceil(Math.max(lack, LEAST_GROWTH * counts[at], sampler.filling(samples[at])))
      : 0,
  );
}

function stepsIn(samples: readonly Sample[]): number {
  return sumOf(samples.map(({ moments, steps }) => moments.count * (steps + STEPS_PER_PATH)));
}

/** Whether doubling the samples may clear a caveat. They met the tolerance after `stepsTaken` steps. */
async function hasCurableCaveat(
  sampler: Sampler,
  samples: Sample[],
  stepsTaken: number,
): Promise<boolean> {
  const steps = stepsIn(samples);
  const allowance = Math.max(CAVEAT_FLOOR, CAVEAT_FACTOR * stepsTaken);
  const stepsPerPath = steps / (samples[0].moments.count * averagedPaths(samples[0].kernel));
  return (await sampler.reviewed(samples)).some((interval: ReviewedInterval) => {
    const { rareReaction, noVariation, missedMean, heavyTail, f32Rounding } = interval.caveats;
    if (f32Rounding || !Number.isFinite(interval.standardError)) return false;
    if (rareReaction?.isThreshold && biasesOf(samples[0].kernel)) return false;
    const isShort = !meetsGoal(sampler.goal, interval);
    const most = isShort ? Math.max(allowance, MOST_RARE_REACTION_STEPS) : allowance;
    if (rareReaction) return rareReaction.pathsNeeded * stepsPerPath <= most;
    if (isShort && !isBlindZero(sampler.goal, interval)) return 2 * steps <= most;
    return (noVariation || missedMean !== undefined || heavyTail) && 2 * steps <= allowance;
  });
}

/** Scales the counts down to what the budget allows. */
function withinBudget(sampler: Sampler, known: readonly Sample[], counts: number[]): RoundSizes {
  const steps = sumOf(counts.map((count, at) => count * Math.max(1, known[at].steps)));
  const share = Math.max(0, Math.min(1, sampler.budgetLeft / (MARGIN * steps)));
  return { counts: counts.map((count) => Math.floor(share * count)), isLast: share !== 1 };
}

/** A correction may hide any jump that the correction before it has shown. */
function sharingJumps(samples: Sample[]): Sample[] {
  return samples.map((sample, at) =>
    sample.jumps && samples[at - 1]?.jumps ? withJumpsOf(sample, [samples[at - 1]]) : sample,
  );
}

/** The decision on one round. */
interface RoundSizes {
  /** By term, the replicates to draw. Left out, the samples so far are enough. */
  counts?: number[];
  /** The goal or the budget allows no round after this one. */
  isLast?: boolean;
  /** The steps after which the samples met the tolerance, while further rounds go on for a caveat. */
  stepsTaken?: number;
}

const roundForm: StoredForm<RoundSizes> = {
  counts: "counts",
  isLast: "isLast",
  stepsTaken: "stepsTaken",
};

function firstRound(sampler: Sampler, terms: readonly Term[]): RoundSizes {
  const { goal } = sampler;
  const targets = targetsOf(sampler, terms).map((target) => target / MARGIN);
  const sizes = sizesFor(boundedBy(goal, terms), targets);
  if (goal.paths !== undefined) return { counts: shareOut(goal.paths, terms, sizes), isLast: true };
  const wanted = sizes.map((size, at) => firstCount(size, terms[at]));
  const { counts, isLast } = withinBudget(sampler, terms, wanted);
  return { counts: counts?.map((count) => Math.max(2, count)), isLast };
}

async function nextRound(
  sampler: Sampler,
  samples: Sample[],
  last: RoundSizes,
): Promise<RoundSizes> {
  const intervals = intervalsOf(sampler, samples);
  if (intervals.some((interval, entry) => wantsMore(sampler, interval, entry))) {
    return withinBudget(sampler, samples, furtherCounts(sampler, samples, intervals));
  }
  const { stepsTaken = stepsIn(samples) } = last;
  if (!(await hasCurableCaveat(sampler, samples, stepsTaken))) return {};
  const doubling = samples.map(({ moments }) => moments.count);
  return { ...withinBudget(sampler, samples, doubling), stepsTaken };
}

export async function sampleToGoal(sampler: Sampler, terms: readonly Term[]): Promise<Sample[]> {
  let samples: Sample[] = [...terms];
  let sizes = await sampler.decide("round 1", roundForm, () => firstRound(sampler, terms));
  for (let round = 1; sizes.counts; round++) {
    const { counts } = sizes;
    const requests = samples.map((sample, at) => ({ ...sample, count: counts[at] }));
    const wanted = requests.filter(({ count }) => count > 0);
    const drawn = await sampler.draw(`round ${round}`, wanted);
    // The pilots are dropped. Rounds weigh as their planned sizes do, never as their estimated variances.
    const pool = (sample: Sample, at: number): Sample =>
      counts[at] > 0 ? joined(sample, drawn.shift() as Sample) : sample;
    samples = sharingJumps(round === 1 ? drawn : samples.map(pool));
    if (sizes.isLast || round === MOST_ROUNDS) break;
    sizes = await sampler.decide(`round ${round + 1}`, roundForm, () =>
      nextRound(sampler, samples, sizes),
    );
  }
  return samples;
}
