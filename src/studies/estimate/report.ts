// Turns an estimator's samples into what a result shows: intervals, the gain, and the table of
// levels.
import type { Job } from "../../backends/contract.js";
import { definitionOf } from "../../methods/index.js";
import { averagedPaths, gridOf, type Kernel } from "../../methods/kernels.js";
import { kurtosisOf, varianceOf } from "../../numerics/statistics/moments.js";
import type { EstimateResult, Figure, Level } from "../../results/types.js";
import { type ReportedMean, subjectOf } from "../checks/means.js";
import type { ReviewedInterval } from "../checks/review.js";
import { figure, intervalFigures } from "../report.js";
import { isBlindZero, worstRatio } from "../sampling/allocation.js";
import { hasConverged } from "../sampling/goal.js";
import type { EstimatorOutcome } from "../sampling/plan.js";
import type { ConfidenceInterval, Sample } from "../sampling/sample.js";
import type { Sampler } from "../sampling/sampler.js";
import { gainOver } from "./gain.js";
import { reportOfSolution } from "./master-equation/report.js";
import { monteCarlo } from "./monte-carlo.js";

/** The warnings are the estimator's own. The `means` are for the checks. */
export type EstimateReport = Omit<EstimateResult, "formatVersion" | "command" | "run"> & {
  means: ReportedMean[];
};

interface Entry {
  name: string;
  time: number;
  index: number;
  interval: ReviewedInterval;
}

/** Each observable with all its times, then the next. */
function entriesOf({ network: { observables }, times }: Job, all: ReviewedInterval[]): Entry[] {
  return observables.flatMap(({ name }, observable) =>
    times.map((time, at) => {
      const index = at * observables.length + observable;
      return { name, time, index, interval: all[index] };
    }),
  );
}

/** Null where the plain paths all agree, and show no variance to reduce. */
function reductionOf({ index, interval }: Entry, plain: Sample, [term]: Sample[]): Figure {
  const paths = term.moments.count * averagedPaths(term.kernel);
  return figure(varianceOf(plain.moments, index) / paths / interval.samplingError ** 2 || NaN);
}

function gainOf(sampler: Sampler, intervals: ConfidenceInterval[]): Figure {
  const { plain } = sampler.state;
  if (!plain) return null;
  const variances = intervals.map(({ standardError }) => standardError ** 2);
  const paths = worstRatio(variances, (entry) => varianceOf(plain.moments, entry));
  return gainOver(sampler, paths);
}

function stepsOf(kernel: Kernel): Pick<Level, "leaps" | "control"> {
  return definitionOf(kernel).level?.(kernel) ?? { leaps: gridOf(kernel)?.subdivision ?? null };
}

function levelOf({ name, time, index }: Entry, { kernel, kind, moments, steps }: Sample): Level {
  return {
    name,
    time,
    kind: kind ?? kernel.name,
    ...stepsOf(kernel),
    mean: figure(moments.mean[index]),
    variance: figure(varianceOf(moments, index)),
    kurtosis: figure(kurtosisOf(moments, index)),
    cost: steps,
    samples: moments.count,
  };
}

/** The rest of a sentence on why an interval is wider than the tolerance. */
function shortfallOf(sampler: Sampler, interval: ReviewedInterval): string | undefined {
  if (hasConverged(sampler.goal, interval)) return undefined;
  const { goal } = sampler;
  if (isBlindZero(goal, interval)) {
    return ": it was 0 on every path, and a relative one cannot be. Give an absolute one.";
  }
  const isSpent = sampler.budgetLeft < 0.1 * goal.budget;
  return isSpent
    ? ` within the budget of ${goal.budget} steps. Raise --budget or --tolerance.`
    : ". Raise --tolerance, or give a number of --paths.";
}

export async function reportOf(
  sampler: Sampler,
  outcome: EstimatorOutcome,
): Promise<EstimateReport> {
  const { estimator, bias, terms, array, plain, solution, warnings = [] } = outcome;
  if (solution) {
    const { confidence } = sampler.goal;
    return {
      estimator,
      bias,
      confidence,
      levels: [],
      warnings,
      ...reportOfSolution(sampler, solution),
    };
  }
  const intervals = await sampler.reviewed(terms);
  const entries = entriesOf(sampler.job, intervals);
  const levelled = terms.length > 1 ? terms : [];
  return {
    estimator,
    bias,
    converged: intervals.every((interval) => hasConverged(sampler.goal, interval)),
    confidence: sampler.goal.confidence,
    gain: estimator === monteCarlo.name ? 1 : gainOf(sampler, intervals),
    ...(array && { array: { ...array, replications: terms[0].moments.count } }),
    levels: entries.flatMap((entry) => levelled.map((term) => levelOf(entry, term))),
    estimates: entries.map((entry) => ({
      name: entry.name,
      time: entry.time,
      ...intervalFigures(entry.interval),
      ...(plain && { varianceReduction: reductionOf(entry, plain, terms) }),
    })),
    warnings,
    means: entries.map(({ name, time, interval }) => ({
      ...interval,
      name,
      subject: subjectOf(name, time),
      shortfall: shortfallOf(sampler, interval),
    })),
  };
}
