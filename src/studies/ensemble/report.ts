// Turns the statistics of an ensemble's job into what a result shows: means, quantiles, covariances
// and first-passage times.
import type { Statistics } from "../../backends/summary.js";
import type { ComputedDistribution } from "../../master-equation/solver.js";
import type { Warning } from "../../model/errors.js";
import { PASSAGE_OBSERVABLES } from "../../model/transforms/counters.js";
import { normalQuantile } from "../../numerics/distributions/normal.js";
import {
  type Histogram,
  middlesOf,
  quantilesOf,
  relativeErrorOf,
} from "../../numerics/statistics/histogram.js";
import { type Moments, pooled, varianceOf } from "../../numerics/statistics/moments.js";
import { sumOf } from "../../numerics/statistics/weights.js";
import type {
  Covariance,
  EnsembleFindings,
  FirstPassage,
  Frequencies,
  ObservableCourse,
  Spread,
} from "../../results/types.js";
import { undefinedValueWarnings } from "../checks/means.js";
import { figure } from "../report.js";
import type { EnsembleSettings } from "./options.js";
import { type Ensemble, isSummed, type Pair } from "./plan.js";

function frequenciesOf(histogram: Histogram): Frequencies {
  return {
    values: Array.from(middlesOf(histogram)),
    counts: Array.from(histogram.counts),
    relativeError: relativeErrorOf(histogram),
  };
}

/** A path that has not stopped reports the time 0, which is the least value. */
function withoutZeros(histogram: Histogram, zeros: number): Histogram {
  const counts = histogram.counts.map((count, at) => (at === 0 ? count - zeros : count));
  const from = counts[0] === 0 ? 1 : 0;
  return { ...histogram, values: histogram.values.subarray(from), counts: counts.subarray(from) };
}

/** Where only a variance was computed, the distribution is taken to be normal. */
function quantileOf(
  { distribution, variance }: ComputedDistribution,
  mean: number,
  probability: number,
): number {
  if (!distribution)
    return variance === 0 ? mean : mean + Math.sqrt(variance) * normalQuantile(probability);
  const { values, probabilities } = distribution;
  if (!values.every(Number.isFinite)) return NaN;
  let left = probability * sumOf(probabilities);
  return values.at(probabilities.findIndex((each) => (left -= each) <= 0)) ?? NaN;
}

/** Adds quantiles and histograms from an observable's computed distributions, which are by time. */
function withDistributions(
  course: ObservableCourse,
  distributions: ComputedDistribution[],
  { quantiles, histogram }: EnsembleSettings,
): ObservableCourse {
  if (quantiles) {
    course.quantiles = quantiles.map((probability) => ({
      probability,
      values: distributions.map((each, time) =>
        figure(quantileOf(each, course.mean[time] ?? NaN, probability)),
      ),
      relativeError: 0,
    }));
  }
  if (!histogram) return course;
  course.histogram = distributions.map(({ distribution }) => {
    const values = Array.from(distribution?.values ?? []);
    const counts = Array.from(distribution?.probabilities ?? []);
    const isDefined = (_: number, at: number): boolean => Number.isFinite(values[at]);
    return { values: values.filter(isDefined), counts: counts.filter(isDefined), relativeError: 0 };
  });
  return course;
}

class StatisticsReader {
  private readonly moments: Moments;
  private readonly averages?: Moments;

  constructor(
    private readonly ensemble: Ensemble,
    private readonly statistics: Statistics,
  ) {
    this.moments = pooled(statistics.moments);
    this.averages = statistics.averages && pooled(statistics.averages);
  }

  course(observable: number): ObservableCourse {
    const { job, settings } = this.ensemble;
    const { moments, averages } = this;
    const entries = this.entriesOf(observable);
    // Some methods compute distributions, and draw no paths.
    const { distributions } = this.statistics;
    const computed = distributions && entries.map((entry) => distributions[entry]);
    const sds = entries.map((entry, at) =>
      Math.sqrt(computed ? computed[at].variance : this.variance(moments, entry)),
    );
    const course: ObservableCourse = {
      name: job.network.observables[observable].name,
      mean: entries.map((entry) => figure(moments.mean[entry])),
      sd: sds.map(figure),
      standardError: sds.map((sd) => (computed ? 0 : figure(sd / Math.sqrt(moments.count)))),
    };
    if (computed) return withDistributions(course, computed, settings);
    const histograms = this.histogramsOf(observable);
    if (settings.quantiles) {
      const byTime = histograms.map((each) => quantilesOf(each, settings.quantiles ?? []));
      course.quantiles = settings.quantiles.map((probability, at) => ({
        probability,
        values: byTime.map((values) => figure(values[at])),
        relativeError: histograms.map(relativeErrorOf).reduce((most, each) => Math.max(most, each)),
      }));
    }
    if (settings.histogram) course.histogram = histograms.map(frequenciesOf);
    if (averages) {
      const variance = this.variance(averages, observable);
      const spread = spreadOf(averages.mean[observable], variance, averages.count);
      course.timeAverage = { from: job.times[job.extras?.averageFrom ?? 0], ...spread };
    }
    return course;
  }

  /** `joint` is the observable that holds the pair's sum or product. */
  covariance(pair: Pair, joint: number): Covariance {
    const { network } = this.ensemble.job;
    const { mean, count } = this.moments;
    const byTime = this.entriesOf(0).map((start) => {
      const [left, right, both] = [...pair, joint].map((observable) => start + observable);
      const [ofLeft, ofRight, ofSum] = [left, right, both].map((entry) =>
        this.variance(this.moments, entry),
      );
      const most = Math.sqrt(ofLeft) * Math.sqrt(ofRight);
      const value = isSummed(network, pair)
        ? (ofSum - ofLeft - ofRight) / 2
        : (this.statistics.distributions?.[both].covariance ??
          ((mean[both] - mean[left] * mean[right]) * count) / (count - 1));
      // Rounding must not take it past its bound, which is 0 beside a constant.
      const covariance = most === 0 ? 0 : Math.max(-most, Math.min(most, value));
      return { covariance, correlation: covariance / most };
    });
    return {
      names: [network.observables[pair[0]].name, network.observables[pair[1]].name],
      covariance: byTime.map(({ covariance }) => figure(covariance)),
      correlation: byTime.map(({ correlation }) => figure(correlation)),
    };
  }

  firstPassage(condition: string): FirstPassage {
    const { shown, settings, isDeterministic } = this.ensemble;
    const { count, mean, squares } = this.moments;
    const reached = this.entriesOf(shown).map((entry) => Math.round(count * mean[entry]));
    const [arrived, entry] = [reached[reached.length - 1], this.entriesOf(shown + 1).at(-1) ?? 0];
    const meanTime = (count * mean[entry]) / arrived;
    // The paths that never arrived report 0. This takes their part out of the sum of squares.
    const ownSquares = squares[entry] - (meanTime ** 2 * arrived * (count - arrived)) / count;
    const variance = isDeterministic ? 0 : Math.max(0, ownSquares) / (arrived - 1);
    const passage: FirstPassage = {
      condition,
      reached: reached.map((paths) => paths / count),
      neverReached: (count - arrived) / count,
      ...spreadOf(meanTime, arrived > (isDeterministic ? 0 : 1) ? variance : NaN, arrived),
    };
    const all = this.histogramsOf(shown).at(-1);
    if (!all) return passage;
    const histogram = withoutZeros(all, count - arrived);
    if (settings.histogram) passage.histogram = frequenciesOf(histogram);
    if (!settings.quantiles) return passage;
    const values = quantilesOf(histogram, settings.quantiles);
    passage.quantiles = settings.quantiles.map((probability, at) => ({
      probability,
      value: figure(values[at]),
      relativeError: relativeErrorOf(histogram),
    }));
    return passage;
  }

  private variance(moments: Moments, entry: number): number {
    if (this.ensemble.isDeterministic) return this.statistics.distributions?.[entry].variance ?? 0;
    return varianceOf(moments, entry);
  }

  entriesOf(observable: number): number[] {
    const { times, network } = this.ensemble.job;
    return times.map((_, time) => time * network.observables.length + observable);
  }

  /** By time. `place` counts among the observables that have histograms. */
  private histogramsOf(place: number): Histogram[] {
    const { times, extras } = this.ensemble.job;
    const { histograms } = this.statistics;
    const stride = extras?.histograms?.length ?? 0;
    return histograms ? times.map((_, time) => histograms[time * stride + place]) : [];
  }
}

function spreadOf(mean: number, variance: number, count: number): Spread {
  const sd = Math.sqrt(variance);
  return { mean: figure(mean), sd: figure(sd), standardError: figure(sd / Math.sqrt(count)) };
}

export function ensembleReport(ensemble: Ensemble, statistics: Statistics): EnsembleFindings {
  const { shown, pairs, settings } = ensemble;
  const reader = new StatisticsReader(ensemble, statistics);
  const firstJoint = shown + (settings.stopWhen ? PASSAGE_OBSERVABLES : 0);
  const report: EnsembleFindings = {
    observables: Array.from({ length: shown }, (_, at) => reader.course(at)),
  };
  if (settings.covariance) {
    report.covariances = pairs.map((pair, at) => reader.covariance(pair, firstJoint + at));
  }
  const { distributions } = statistics;
  if (distributions?.[0]?.missing !== undefined) {
    report.missingProbability = reader.entriesOf(0).map((at) => distributions[at].missing ?? 0);
  }
  if (settings.stopWhen) report.firstPassage = reader.firstPassage(settings.stopWhen);
  return report;
}

export function ensembleWarnings(
  { setup, isDeterministic }: Ensemble,
  { paths = 1 }: { paths?: number },
  found: readonly EnsembleFindings[],
): Warning[] {
  const courses = found.flatMap(({ observables }) => observables);
  const undefinedOnes = courses.filter(({ mean }) => mean.includes(null)).map(({ name }) => name);
  const message = `--method ${setup.method.name} draws no paths, so --paths has no effect.`;
  return [
    ...(isDeterministic && paths !== 1 ? [{ code: "no-paths-drawn", message }] : []),
    ...undefinedValueWarnings(undefinedOnes),
  ];
}
