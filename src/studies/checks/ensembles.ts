// Reviews the means of `simulate` and `sweep`. These can report millions, so only a few evenly
// spaced times and points are reviewed.
import type { Job } from "../../backends/contract.js";
import type { Statistics } from "../../backends/summary.js";
import type { Session } from "../../execution/session.js";
import { type Moments, pooled, varianceOf } from "../../numerics/statistics/moments.js";
import type { Ensemble } from "../ensemble/plan.js";
import { LEAST_REPLICATES_FOR_A_TAIL } from "../sampling/intervals.js";
import { type ReportedMean, subjectOf } from "./means.js";
import { IntervalReview, LEAST_TAIL_PATHS, type ReviewedInterval } from "./review.js";

const MOST_REVIEWED = 8;
const MOST_REVIEWED_OBSERVABLES = 1000;

/** A tail of single molecules is that of a Poisson count, which is not heavy. */
const LEAST_TAIL_MOLECULES = 10;
/** A mean below this share of its observable's largest is the start or the end of a course. */
const NOTABLE_MEAN = 0.1;

/** Up to eight evenly spaced indices of a list, the first and the last among them. */
export function reviewedIndices(length: number): number[] {
  const count = Math.min(length, MOST_REVIEWED);
  return [...Array(count).keys()].map((at) => Math.round((at * (length - 1)) / (count - 1)) || 0);
}

/**
 * An ensemble records no fourth moments. But the kurtosis of an output that is never negative is
 * at least about its variance over its squared mean.
 */
function hasHeavyTail(moments: Moments, entry: number, resolution: number): boolean {
  const [mean, variance] = [moments.mean[entry], varianceOf(moments, entry)];
  return (
    moments.count >= LEAST_REPLICATES_FOR_A_TAIL &&
    moments.count * mean ** 2 < LEAST_TAIL_PATHS * variance &&
    variance > LEAST_TAIL_MOLECULES * resolution * mean
  );
}

/** `job` is the ensemble's, or that of one point of a sweep. `where` names that point. */
export async function reviewEnsemble(
  session: Session,
  { shown, setup }: Ensemble,
  { job, statistics, where = "" }: { job: Job; statistics: Statistics; where?: string },
): Promise<ReportedMean[]> {
  if (setup.method.deterministic) return [];
  const { network } = job;
  const observables = network.observables.slice(0, Math.min(shown, MOST_REVIEWED_OBSERVABLES));
  const indices = reviewedIndices(job.times.length);
  const times = indices.map((at) => job.times[at]);
  const entries = indices.flatMap((time) =>
    observables.map((_, at) => time * network.observables.length + at),
  );
  const all = pooled(statistics.moments);
  const [mean, squares] = [all.mean, all.squares].map((values) =>
    Float64Array.from(entries, (entry) => values[entry]),
  );
  const moments = { ...all, mean, squares };
  const reviewed = { ...job, times, network: { ...network, observables } };
  const review = new IntervalReview(session, reviewed);
  const steps = session.spent.steps / session.spent.replicates;
  const intervals = await review.intervalsOf([{ kernel: job.kernel, steps, moments }], 0.95);

  const largest = observables.map((_, at) =>
    Math.max(...times.map((_, time) => mean[time * observables.length + at])),
  );
  return intervals.map(({ caveats, ...interval }: ReviewedInterval, entry) => {
    const at = entry % observables.length;
    const { name, value } = observables[at];
    const heavyTail =
      review.reachable.rangeOf(value).low >= 0 &&
      mean[entry] >= NOTABLE_MEAN * largest[at] &&
      hasHeavyTail(moments, entry, review.resolutions[entry]);
    // An ensemble shows many outputs, and some are often constant. So a lack of variation is
    // reported only if the rate equations disagree with it.
    const isRefuted = caveats.noVariation?.byRateEquations !== undefined;
    return {
      ...interval,
      name,
      subject: subjectOf(name, times[Math.floor(entry / observables.length)]) + where,
      caveats: { ...caveats, heavyTail, noVariation: isRefuted ? caveats.noVariation : undefined },
    };
  });
}
