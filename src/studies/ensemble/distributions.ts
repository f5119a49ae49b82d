// What a result shows of distributions that were computed, and not sampled.
import type { ComputedDistribution } from "../../master-equation/solver.js";
import { sumOf } from "../../numerics/statistics/weights.js";
import { normalQuantile } from "../../numerics/distributions/normal.js";
import type { ObservableCourse } from "../../results/ensemble.js";
import { figure } from "../report.js";
import type { EnsembleSettings } from "./options.js";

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

/** `distributions` are those of one observable, by time. */
export function courseOfDistributions(
  { name, mean }: Pick<ObservableCourse, "name" | "mean">,
  distributions: ComputedDistribution[],
  { quantiles, histogram }: EnsembleSettings,
): ObservableCourse {
  const course: ObservableCourse = {
    name,
    mean,
    sd: distributions.map(({ variance }) => figure(Math.sqrt(variance))),
    standardError: distributions.map(() => 0),
  };
  if (quantiles) {
    course.quantiles = quantiles.map((probability) => ({
      probability,
      values: distributions.map((each, time) =>
        figure(quantileOf(each, mean[time] ?? NaN, probability)),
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
