// How many samples each term gets: in proportion to sqrt(variance / cost), as in Giles 2008.
import { allowedError, type Goal } from "./goal.js";
import { flooredVariance, type Interval, normalReach, sum } from "./intervals.js";
import type { Sample, Sampler } from "./sampler.js";

/** What a plan assumes of a term. */
export interface Forecast {
  /** Of one unit, by cell. */
  variances: number[];
  /** Of one unit. */
  cost: number;
}

/** No number of samples pins 0 down to 1%. Some ten thousand that all give 0 end the search. */
const LEAST_ERROR_AROUND_ZERO = 3e-4;

export function forecastOf(sampler: Sampler, sample: Sample): Forecast {
  return {
    variances: sampler.quanta.map((_, cell) => flooredVariance(sampler, sample, cell)),
    cost: sampler.unitCost(sample),
  };
}

export function isBlindZero({ relative }: Goal, { value, varied }: Interval): boolean {
  return relative > 0 && value === 0 && !varied;
}

/** The half-width to plan for. A mean that is still uncertain is taken on the large side. */
export function plannedError({ goal, quanta }: Sampler, known: Interval, cell: number): number {
  if (isBlindZero(goal, known)) return LEAST_ERROR_AROUND_ZERO * quanta[cell];
  return allowedError(goal, Math.abs(known.value) + known.standardError);
}

/** By cell, the variance that the estimate may have, judging from a pilot. */
export function targetsOf(sampler: Sampler, pilot: readonly Interval[]): number[] {
  const { paths, confidence } = sampler.goal;
  // With no tolerance only the proportions matter, and every cell counts alike.
  if (paths !== undefined) return pilot.map(({ standardError }) => standardError ** 2);
  const reach = normalReach(confidence);
  return pilot.map((known, cell) => (plannedError(sampler, known, cell) / reach) ** 2);
}

/** The largest of value / target, over the cells where that is defined. */
function worstRatio(targets: readonly number[], valueAt: (cell: number) => number): number {
  return targets.reduce((worst, target, cell) => {
    const ratio = target > 0 ? valueAt(cell) / target : 0;
    return Number.isFinite(ratio) ? Math.max(worst, ratio) : worst;
  }, 0);
}

/** The sizes, not rounded, with which the sum of the terms meets every cell's target. */
export function sizesFor(terms: readonly Forecast[], targets: readonly number[]): number[] {
  const shares = terms.map(({ variances, cost }) =>
    Math.sqrt(worstRatio(targets, (cell) => variances[cell]) / cost),
  );
  const scale = worstRatio(targets, (cell) =>
    sum(terms.map(({ variances }, at) => (shares[at] > 0 ? variances[cell] / shares[at] : 0))),
  );
  return shares.map((share) => share * scale);
}

/** Fewer than this would leave a term's variance too uncertain for an honest interval. */
export const LEAST_SAMPLES = 128;

export function costFor(terms: readonly Forecast[], targets: readonly number[], least = 0): number {
  return sum(sizesFor(terms, targets).map((size, at) => Math.max(size, least) * terms[at].cost));
}
