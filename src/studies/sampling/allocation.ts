// How many samples each term gets: in proportion to sqrt(variance / cost), as in Giles 2008.
import { sumOf } from "../../numerics/statistics/weights.js";
import { allowedError, normalCriticalValue, type Goal } from "./goal.js";
import { flooredVariance, intervalsOf } from "./intervals.js";
import type { ConfidenceInterval, Sample, Term, Forecast } from "./sample.js";
import type { Sampler } from "./sampler.js";

/** Fewer than this would leave a term's variance too uncertain for an honest interval. */
const LEAST_SAMPLES = 128;

/** No number of samples pins 0 down to 1%. Some ten thousand that all give 0 end the search. */
const LEAST_ERROR_AROUND_ZERO = 3e-4;

export function termOf(sampler: Sampler, sample: Sample, least = LEAST_SAMPLES): Term {
  const variances = sampler.resolutions.map((_, entry) => flooredVariance(sampler, sample, entry));
  const cost = sampler.replicateCost(sample);
  return { ...sample, variances, cost, least: Math.max(least, sampler.filling(sample)) };
}

export function isBlindZero({ relative }: Goal, { value, varied }: ConfidenceInterval): boolean {
  return relative > 0 && value === 0 && !varied;
}

/** The half-width to plan for. A mean that is still uncertain is taken on the large side. */
export function plannedError(
  { goal, resolutions }: Sampler,
  known: ConfidenceInterval,
  entry: number,
): number {
  if (isBlindZero(goal, known)) return LEAST_ERROR_AROUND_ZERO * resolutions[entry];
  return allowedError(goal, Math.abs(known.value) + known.standardError);
}

/** By entry, the variance that the estimate may have, judging from a pilot. */
export function targetsOf(sampler: Sampler, terms: readonly Sample[]): number[] {
  const pilot = intervalsOf(sampler, terms);
  const { paths, confidence } = sampler.goal;
  // With no tolerance only the proportions matter, and every entry counts alike.
  if (paths !== undefined) return pilot.map(({ standardError }) => standardError ** 2);
  const criticalValue = normalCriticalValue(confidence);
  return pilot.map((known, entry) => (plannedError(sampler, known, entry) / criticalValue) ** 2);
}

/** The largest of value / target, over the entries where that is defined. */
export function worstRatio(targets: readonly number[], valueAt: (entry: number) => number): number {
  return targets.reduce((worst, target, entry) => {
    const ratio = target > 0 ? valueAt(entry) / target : 0;
    return Number.isFinite(ratio) ? Math.max(worst, ratio) : worst;
  }, 0);
}

/**
 * The sizes, not rounded, with which the sum of the terms meets every entry's target. A term that
 * is held at its least size takes less than its share of the variance, and the others get the rest.
 */
export function sizesFor(terms: readonly Forecast[], targets: readonly number[]): number[] {
  const shares = terms.map(({ variances, cost }) =>
    Math.sqrt(worstRatio(targets, (entry) => variances[entry]) / cost),
  );
  const isHeld = shares.map((share) => share === 0);
  const varianceOf = (entry: number, held: boolean): number =>
    terms.reduce((total, { variances, least }, at) => {
      const size = held ? least : shares[at];
      return isHeld[at] === held && size > 0 ? total + variances[entry] / size : total;
    }, 0);
  for (;;) {
    const left = targets.map((target, entry) => target - varianceOf(entry, true));
    const scale = worstRatio(left, (entry) => varianceOf(entry, false));
    const next = terms.findIndex(({ least }, at) => !isHeld[at] && shares[at] * scale < least);
    if (next < 0) return terms.map(({ least }, at) => (isHeld[at] ? least : shares[at] * scale));
    isHeld[next] = true;
  }
}

/** With a number of paths in place of a tolerance, only the proportions count. */
export function boundedBy<Each extends Forecast>({ paths }: Goal, terms: readonly Each[]): Each[] {
  return terms.map((term) => (paths === undefined ? term : { ...term, least: 0 }));
}

export function costFor(terms: readonly Forecast[], targets: readonly number[]): number {
  return sumOf(sizesFor(terms, targets).map((size, at) => size * terms[at].cost));
}
