// The checks on a posterior. All are pure functions of a finished fit.
import { gapBetween } from "../../methods/population/measurements.js";
import type { Warning } from "../../model/errors.js";
import { nodesOf } from "../../model/expression.js";
import { listed, quoted, significant } from "../../model/wording.js";
import { spreadOf } from "../../numerics/distributions/gaussian.js";
import { RandomStream } from "../../numerics/random/stream.js";
import { meanOf } from "../../numerics/statistics/weights.js";
import type { PosteriorSummary } from "../infer/posterior.js";
import { distance, type InferenceProblem } from "../infer/problem/index.js";
import type { Sampled } from "../infer/run-sampler.js";

export interface Fit extends Sampled {
  budget: number;
  maxSteps: number;
}

const MOST_R_HAT = 1.1;
const LEAST_EFFECTIVE_SIZE = 50;

/** Fewer predictions than this show nothing. */
const LEAST_PREDICTIONS = 50;
/**
 * The data are far from the fit if their distance to the nearest simulation is this many times the
 * largest distance from a simulation to its nearest neighbour.
 */
const FAR = 1.5;
/** An ABC threshold is too wide from this share of the mean distance between two simulations on. */
const WIDE_THRESHOLD = 0.9;
/**
 * A bias is reported if the data scatter more than this share of the simulations do, and matching
 * their scatter would move an unknown by this many sds.
 */
const [UNUSUAL_SCATTER, NOTABLE_SHIFT] = [0.95, 0.6];

const PRIOR_DRAWS = 8000;
/** Unknowns with a higher correlation are determined together. */
const TIED = 0.5;

/** A truncation further out than this many sds of both the prior and the posterior changes neither. */
const REMOTE_TRUNCATION = 5;

function meanDistance(simulations: Float64Array[]): number {
  const fromEarlier = (own: Float64Array, at: number): number[] =>
    simulations.slice(0, at).map((other) => distance(own, other));
  return meanOf(simulations.flatMap(fromEarlier));
}

function shortfallWarnings({ outcome, budget }: Fit): Warning[] {
  const { isComplete, thresholds, points, acceptanceRate } = outcome;
  if (isComplete) return [];
  const reached = thresholds?.length
    ? ` at threshold ${significant(thresholds[thresholds.length - 1], 4)}`
    : "";
  const rate =
    acceptanceRate === null ? "" : `, accepting ${significant(100 * acceptanceRate, 2)}%`;
  const message =
    `The budget of ${budget} steps ran out; the result has ${points.length} samples${reached}${rate}. ` +
    `Raise --budget${thresholds ? " or --threshold" : ""}, lower --samples, or use a leaping --method.`;
  return [{ code: "not-converged", message }];
}

/** Whether the sampler has explored its target, whatever that target is worth. */
export function mixingWarnings({ posterior, effectiveSampleSize }: PosteriorSummary): Warning[] {
  const unmixed = posterior.find(({ rHat }) => rHat === null || (rHat ?? 1) > MOST_R_HAT);
  if (unmixed) {
    const message =
      `The chains have not converged: R-hat of "${unmixed.name}" is ` +
      `${unmixed.rHat?.toFixed(2) ?? "infinite"}, and should be below ${MOST_R_HAT}. Raise --samples.`;
    return [{ code: "chains-not-converged", message }];
  }
  if ((effectiveSampleSize ?? 0) >= LEAST_EFFECTIVE_SIZE) return [];
  const message = `The samples are worth only ${Math.round(effectiveSampleSize ?? 0)} independent ones. Raise --samples.`;
  return [{ code: "few-effective-samples", message }];
}

function cutWarnings({ spent: { cut, paths }, maxSteps }: Fit): Warning[] {
  if (cut === 0) return [];
  const message =
    `${cut} of ${paths} paths exploded or passed ${maxSteps} steps, and were taken to miss the ` +
    `data. If a path that fits can take so many steps, raise --max-steps.`;
  return [{ code: "cut-paths", message }];
}

function truncationWarnings({ problem, summary }: Fit): Warning[] {
  return problem.prior.unknowns.flatMap(({ name, distribution, least }, axis) => {
    const justBelow = least - Number.EPSILON * Math.abs(least || distribution.typical);
    const beyond = distribution.logDensity(justBelow);
    const { mean, sd } = summary.posterior[axis];
    const isNear =
      distribution.logDensity(distribution.typical) - beyond < REMOTE_TRUNCATION ** 2 / 2 ||
      (mean ?? 0) - least < REMOTE_TRUNCATION * (sd ?? 0);
    if (!(beyond > -Infinity && isNear)) return [];
    const message =
      `The prior of "${name}" was cut off at ${significant(least)}, since ` +
      `${least === 0 ? "negative" : "lower"} values mean nothing here.`;
    return [{ code: "truncated-prior", message }];
  });
}

/** The event that assigns something which a column reads. */
function eventSetting({ experiments }: InferenceProblem, column: string): string | undefined {
  return experiments.flatMap(({ job: { network } }) => {
    const formulas = network.observables.filter(({ name }) => name === column);
    const read = nodesOf(formulas.map(({ value }) => value));
    return network.events.filter(({ assignments }) =>
      assignments.some(({ target }) =>
        read.some((node) => node.kind === target.kind && node.index === target.index),
      ),
    );
  })[0]?.name;
}

/** Why a column cannot follow the data, if at one of their times all simulations agree against them. */
function causeOfMisfit({ problem, predictions }: Fit, column: string): string {
  const simulations = predictions.flatMap(({ values }) => values);
  const stuck = problem.measurements.findIndex(
    (measured, at) =>
      measured.column === column &&
      gapBetween(simulations[0][at], measured.value) !== 0 &&
      (measured.time > 0 || problem.noise === "none") &&
      simulations.every((values) => values[at] === simulations[0][at]),
  );
  const general = "Check the model, the units and the priors, or allow for more --noise.";
  if (stuck < 0) return general;
  const { time, value } = problem.measurements[stuck];
  const fact = `At time ${time} it is ${significant(simulations[0][stuck])} in every simulation, and ${value} in the data.`;
  const event = time > 0 ? eventSetting(problem, column) : undefined;
  if (event === undefined) return `${fact} ${general}`;
  return (
    `${fact} Event "${event}" resets it, and an event at a time of the data acts before they are ` +
    `read. Let it act a little later, or have it first copy the value to a variable, and measure that.`
  );
}

/**
 * Compares the data's distance from the nearest simulation with each simulation's distance from the
 * others.
 */
function isFar(data: number[], pairs: number[][][]): boolean {
  const simulations = pairs.flat();
  const nearestTo = (values: number[]): number =>
    Math.min(
      ...simulations.filter((each) => each !== values).map((each) => distance(each, values)),
    );
  const nearest = nearestTo(data);
  return (
    nearest > meanOf(pairs.map(([left, right]) => distance(left, right))) &&
    simulations.every((values) => nearest > FAR * nearestTo(values))
  );
}

function misfitWarnings(fit: Fit): Warning[] {
  const { measurements } = fit.problem;
  const data = measurements.map(({ value }) => value);
  return [...new Set(measurements.map(({ column }) => column))].flatMap((column) => {
    const places = [...measurements.keys()].filter((at) => measurements[at].column === column);
    const partOf = (values: ArrayLike<number>): number[] => places.map((at) => values[at]);
    const pairs = fit.predictions.map(({ noisy }) => noisy.map(partOf));
    if (!isFar(partOf(data), pairs)) return [];
    const message =
      `No simulation from the posterior comes near the data of "${column}", so do not trust ` +
      `the fit. ${causeOfMisfit(fit, column)}`;
    return [{ code: "far-from-data", message }];
  });
}

function likelihoodAdvice({ noise }: InferenceProblem): string {
  return noise === "none"
    ? "Use --sampler exact, or give the measurements' --noise and use --sampler particle-mcmc."
    : "Use --sampler particle-mcmc or exact.";
}

/**
 * A distance that stays far from 0 is smallest for simulations with little noise. That shows in
 * data that scatter more than the simulations do, where an unknown decides the scatter.
 */
function unknownsBiasedByScatter({ problem, predictions }: Fit): string[] {
  const simulations = predictions.flatMap(({ noisy }) => noisy);
  const centre = problem.measurements.map((_, at) => meanOf(simulations.map((each) => each[at])));
  const scatters = simulations.map((values) => distance(values, centre));
  const data = problem.measurements.map(({ value }) => value);
  const seen = distance(data, centre);
  if (scatters.filter((each) => each < seen).length < UNUSUAL_SCATTER * scatters.length) return [];
  const rows = scatters.map((scatter, at) => [scatter, ...predictions[at >> 1].point]);
  const { mean, covariance } = spreadOf(rows);
  // By regression, how far each unknown would move if the simulations scattered as the data do.
  const shiftOf = (at: number): number =>
    (Math.abs(covariance[0][at] / covariance[0][0]) * (seen - mean[0])) /
    Math.sqrt(covariance[at][at]);
  return problem.prior.unknowns
    .filter((_, axis) => shiftOf(axis + 1) > NOTABLE_SHIFT)
    .map(({ name }) => name);
}

function thresholdWarnings(fit: Fit): Warning[] {
  const threshold = fit.outcome.thresholds?.at(-1);
  if (!threshold) return [];
  const apart = meanDistance(fit.predictions.map(({ noisy }) => noisy[0]));
  const advice = likelihoodAdvice(fit.problem);
  if (threshold >= WIDE_THRESHOLD * apart) {
    const message =
      `ABC has not converged: its threshold, ${significant(threshold)}, is as large as the distance ` +
      `between two simulations from the posterior, ${significant(apart)}. The posterior may be too ` +
      `wide, and favours parameters with little noise. ${advice} A --threshold that you gave can be lowered.`;
    return [{ code: "wide-threshold", message }];
  }
  const biased = unknownsBiasedByScatter(fit);
  if (biased.length === 0) return [];
  const message =
    `ABC has not converged: the data scatter more than its simulations do. At its threshold, ` +
    `${significant(threshold)}, it favours values of ${listed(biased.map(quoted))} with little noise. ${advice}`;
  return [{ code: "wide-threshold", message }];
}

/** The samples, with each value replaced by the share of the prior that lies below it. */
function priorRanksOf({ problem: { prior }, summary }: Fit): number[][] {
  const random = new RandomStream().reset(0, 0, 0);
  const draws = Array.from({ length: PRIOR_DRAWS }, () => prior.valuesAt(prior.draw(random)));
  const sorted = prior.unknowns.map((_, axis) =>
    Float64Array.from(draws, (each) => each[axis]).sort(),
  );
  const rankOf = (value: number, axis: number): number => {
    let [low, high] = [0, PRIOR_DRAWS];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sorted[axis][middle] < value) low = middle + 1;
      else high = middle;
    }
    return low / PRIOR_DRAWS;
  };
  return summary.samples.map(({ values }) => values.map(rankOf));
}

/**
 * Under the prior the ranks are uniform. An unknown is unmoved if their mean and sd are still those,
 * within three standard errors, and if it is tied to no other unknown.
 */
function unmovedUnknowns(fit: Fit): { name: string; isTied: boolean }[] {
  const { posterior, samples } = fit.summary;
  const weights = samples.map(({ weight }) => weight);
  const { mean, covariance } = spreadOf(priorRanksOf(fit), weights);
  return posterior.flatMap(({ name, effectiveSampleSize }, axis) => {
    if ((effectiveSampleSize ?? 0) < LEAST_EFFECTIVE_SIZE) return [];
    const error = 1 / Math.sqrt(effectiveSampleSize ?? 0);
    const shift = Math.abs(mean[axis] - 0.5) * Math.sqrt(12);
    const narrowing = Math.abs(Math.sqrt(12 * covariance[axis][axis]) - 1);
    if (shift > 0.05 + 3 * error || narrowing > 0.02 + 1.4 * error) return [];
    const isTied = covariance[axis].some(
      (entry, other) =>
        other !== axis &&
        Math.abs(entry) > TIED * Math.sqrt(covariance[axis][axis] * covariance[other][other]),
    );
    return [{ name, isTied }];
  });
}

function unmovedWarning({ name, isTied }: { name: string; isTied: boolean }): Warning {
  const message = isTied
    ? `The data determine "${name}" only together with another unknown: on its own its posterior ` +
      `is its prior. See the correlations, and fix one of them with --set.`
    : `The data do not move the prior of "${name}": its posterior is its prior. Measure something ` +
      `that depends on it, or at other times, or check that its prior is not too narrow.`;
  return { code: "prior-unmoved", message };
}

/**
 * A fit has converged unless its samples are in doubt, it misses the data, or it moves no prior at
 * all.
 */
export function checkPosterior(fit: Fit): { warnings: Warning[]; converged: boolean } {
  const canCompare = fit.predictions.length >= LEAST_PREDICTIONS;
  const misfits = canCompare ? misfitWarnings(fit) : [];
  const caveats = [
    ...shortfallWarnings(fit),
    ...mixingWarnings(fit.summary),
    ...misfits,
    // No threshold can be small where the model misses the data.
    ...(canCompare && misfits.length === 0 ? thresholdWarnings(fit) : []),
  ];
  const unmoved = unmovedUnknowns(fit);
  const learnsNothing =
    unmoved.filter(({ isTied }) => !isTied).length === fit.summary.posterior.length;
  const ofSampling = [...truncationWarnings(fit), ...cutWarnings(fit), ...caveats];
  return {
    warnings: [...ofSampling, ...unmoved.map(unmovedWarning)],
    converged: caveats.length === 0 && !learnsNothing,
  };
}
