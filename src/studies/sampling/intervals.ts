// Confidence intervals for a sum of independent sample means.
import { plannerRules } from "../format-1.js";
import { averagedPaths } from "../../methods/kernels.js";
import { studentQuantile } from "../../numerics/distributions/student.js";
import { kurtosisOf, varianceOf } from "../../numerics/statistics/moments.js";
import { sumOf } from "../../numerics/statistics/weights.js";
import { normalCriticalValue } from "./goal.js";
import type { ConfidenceInterval, Sample } from "./sample.js";

/** A smaller sample shows no tail. */
export const LEAST_REPLICATES_FOR_A_TAIL = 128;

/** What an interval needs beside its samples. `resolutions` are by entry: see resolution.ts. */
interface Basis {
  goal: { confidence: number };
  resolutions: readonly number[];
  session: { isFormat1: boolean };
}

/**
 * The sample variance, unless all n replicates agree. Then a share of -ln(1 - confidence) / n of them
 * might still differ (the rule of three), and this variance gives the interval that allows for it.
 * A correction also counts one jump more than it has shown.
 */
export function flooredVariance(
  { goal, resolutions }: Basis,
  sample: Sample,
  entry: number,
): number {
  const { moments, jumps, kernel, resolution = 1 } = sample;
  const variance = varianceOf(moments, entry);
  const hidden = (jumps?.[entry] ?? 0) / moments.count;
  if (variance !== 0) return variance + hidden;
  const unseen = -Math.log(1 - goal.confidence) / normalCriticalValue(goal.confidence);
  const difference = (unseen * resolution * resolutions[entry]) / averagedPaths(kernel);
  return Math.max(hidden, difference ** 2 / moments.count);
}

/**
 * The sample, with an allowance for jumps as large as `others` have shown. Where rare jumps make up
 * a variance, the square of one is about that variance times the excess kurtosis.
 */
export function withJumpsOf<Own extends Sample>(sample: Own, others: readonly Sample[]): Own {
  const jumps = Array.from(sample.moments.mean, (_, entry) =>
    others.reduce((most, { moments }) => {
      const jump = (kurtosisOf(moments, entry) - 3) * varianceOf(moments, entry);
      return jump > most ? jump : most;
    }, sample.jumps?.[entry] ?? 0),
  );
  return { ...sample, jumps };
}

/** One over the number of replicates that carry a variance. */
function tailOf({ moments }: Sample, entry: number): number {
  const excess = Math.max(0, kurtosisOf(moments, entry) - 3) || 0;
  return moments.count < LEAST_REPLICATES_FOR_A_TAIL ? 0 : excess / moments.count;
}

/** The degrees of freedom of a sample variance. A heavy tail leaves far fewer than n - 1. */
function freedomOf({ moments }: Sample, entry: number): number {
  const kurtosis = kurtosisOf(moments, entry);
  if (!Number.isFinite(kurtosis)) return Infinity;
  return 2 / (2 / (moments.count - 1) + Math.max(0, kurtosis - 3) / moments.count);
}

/** A smaller shift of a quantile moves an interval's coverage by under a tenth of a per cent. */
const HARMLESS_SHIFT = 0.05;

/**
 * How far the skewness of the sum moves the quantiles of its t statistic, by the first term of their
 * expansion (Hall 1992). A sample that has missed its large values has a small variance too, so without
 * this the interval would fall short on that side.
 */
function skewnessShift(
  terms: readonly Sample[],
  entry: number,
  variance: number,
  z: number,
): number {
  const cumulants = terms.map(({ moments: { cubes, count } }) =>
    count < LEAST_REPLICATES_FOR_A_TAIL ? 0 : (cubes[entry] ?? 0) / count ** 3,
  );
  const skewness = Math.abs(sumOf(cumulants) / variance / Math.sqrt(variance)) || 0;
  return Math.max(0, (Math.min(skewness, 1) * (2 * z * z + 1)) / 6 - HARMLESS_SHIFT);
}

/** By entry, the interval for the sum of the terms' means, with Welch's t. */
export function intervalsOf(sampler: Basis, terms: readonly Sample[]): ConfidenceInterval[] {
  return sampler.resolutions.map((_, entry) => {
    const parts = terms.map((term) => flooredVariance(sampler, term, entry) / term.moments.count);
    const variance = sumOf(parts);
    const inverseFreedom = sumOf(
      terms.map((term, at) => (parts[at] / variance) ** 2 / freedomOf(term, entry)),
    );
    const freedom = inverseFreedom > 0 ? Math.max(1, 1 / inverseFreedom) : Infinity;
    const { confidence } = sampler.goal;
    const shift = plannerRules(sampler.session).widensForSkewness
      ? skewnessShift(terms, entry, variance, normalCriticalValue(confidence))
      : 0;
    return {
      value: sumOf(terms.map(({ moments }) => moments.mean[entry])),
      standardError: Math.sqrt(variance),
      criticalValue: studentQuantile((1 + confidence) / 2, freedom) + shift,
      varied: terms.some(({ moments }) => moments.squares[entry] !== 0),
      effectiveSampleSize:
        1 / sumOf(terms.map((term, at) => (parts[at] / variance) ** 2 * tailOf(term, entry))),
    };
  });
}
