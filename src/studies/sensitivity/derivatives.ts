// The estimators that take the derivatives by all parameters from one path. Both follow Sheppard,
// Rathinam and Khammash 2012, Journal of Chemical Physics.
//
// `likelihood-ratio` (Plyasunov and Arkin 2007, Journal of Computational Physics):
// 1. Along the path, add up the score: the derivative of the path's log-likelihood by the
//    parameter.
// 2. Average the output times the score. The output is centred first, which lowers the variance.
//
// `pathwise`, the regularised pathwise derivative:
// 1. Replace the output at time T by its mean from T - w to T + w. The paper's w is `window`.
// 2. Differentiate that mean through the firing times, with the random numbers held fixed, and
//    average.
import * as kernels from "../../methods/weighted/derivatives/definition.js";
import type { Job } from "../../backends/contract.js";
import { readsTime } from "../../model/analysis/dependencies.js";
import { isZero } from "../../model/analysis/derivative.js";
import { OptionError, RefusalError, type Warning } from "../../model/errors.js";
import { apply, literal } from "../../model/expression.js";
import { startingScope } from "../../model/network.js";
import { flag, positive } from "../../options/kinds.js";
import { withKeptVariables } from "../setup/jobs.js";
import { type DefaultStep, defaultStepForm, settledStep, type StepFamily } from "./default-step.js";
import {
  byTime,
  defineSensitivityEstimator,
  type Experiment,
  type SensitivityIndex,
  type SensitivityProblem,
} from "./design.js";
import { interruptionIn, requireSmooth } from "./refusals.js";
import { derivativeAlong, type Direction } from "../../methods/weighted/derivatives/directions.js";

const [DEFAULT_WINDOW_SHARE, LEAST_WINDOW_SHARE] = [0.1, 1e-4];

function directionsOf({ setup, parameters }: SensitivityProblem): Direction[] {
  return parameters.map(({ derivatives }) => [
    ...startingScope(setup.job.network, derivatives).parameter,
  ]);
}

/** The places of one time's entries: each parameter with all its observables, then the next. */
function placesAt({ setup, parameters }: SensitivityProblem, time: number): SensitivityIndex[] {
  const { observables } = setup.job.network;
  return parameters.flatMap((_, parameter) =>
    observables.map((_, observable) => ({ parameter, observable, time })),
  );
}

/** The score has mean 0, so any centre that the path does not affect leaves no bias. */
function scoreExperiment(problem: SensitivityProblem, centres?: Float64Array): Experiment {
  const { job } = problem.setup;
  const { observables } = job.network;
  const directions = directionsOf(problem);
  const centred = observables.map(({ value }, at) => {
    if (!centres) return value;
    const centre = byTime(job.times, (time) =>
      literal(centres[time * observables.length + at] || 0),
    );
    return apply("subtract", [value, centre]);
  });
  const scored = withKeptVariables(job, directions.length, (scores) =>
    scores.flatMap((score, parameter) => {
      const ownDerivativeOf = derivativeAlong(directions[parameter]);
      return observables.map(({ value }, at) =>
        apply("add", [apply("multiply", [centred[at], score]), ownDerivativeOf(value)]),
      );
    }),
  );
  return {
    job: { ...scored, kernel: { name: "likelihood-ratio", directions } },
    places: job.times.flatMap((_, time) => placesAt(problem, time)),
  };
}

export const likelihoodRatio = defineSensitivityEstimator({
  name: "likelihood-ratio",
  summary: "Unbiased, and all parameters from one path; its variance grows with the path's events",
  paper: "Plyasunov and Arkin 2007",
  bias: "none",
  options: { uncentred: { help: "do not take the mean off the output first", kind: flag } },
  support: kernels.likelihoodRatio.support,
  methods: [],
  design(problem, { uncentred }) {
    requireSmooth(this.name, problem.setup.job.network, problem.parameters);
    return {
      experiments: async (roughMeans) => [
        scoreExperiment(problem, uncentred ? undefined : await roughMeans()),
      ],
    };
  },
});

function windowExperiment(
  problem: SensitivityProblem,
  time: number,
  halfWidth: number,
): Experiment {
  const { job } = problem.setup;
  const middle = job.times[time];
  if (halfWidth > middle && middle > 0) {
    throw new OptionError(
      `--window ${halfWidth} reaches back past 0 from time ${middle}. Narrow it.`,
    );
  }
  const integrands = job.network.observables.map(({ value }) => value);
  const directions = directionsOf(problem);
  const places = placesAt(problem, time);
  const scale = literal(middle > 0 ? 0.5 / halfWidth : 0);
  const integrating = withKeptVariables(job, places.length, (integrals) =>
    integrals.map((integral) => apply("multiply", [scale, integral])),
  );
  const times = middle > 0 ? [middle - halfWidth, middle + halfWidth] : [0];
  return {
    job: { ...integrating, times, kernel: { name: "pathwise", directions, integrands } },
    places: middle > 0 ? [...places.map(() => undefined), ...places] : places,
  };
}

function requirePlainOutputs(problem: SensitivityProblem): void {
  const derivatives = directionsOf(problem).map(derivativeAlong);
  const odd = problem.setup.job.network.observables.find(
    ({ value }) =>
      readsTime(value) || derivatives.some((derivativeOf) => !isZero(derivativeOf(value))),
  );
  if (!odd) return;
  throw new RefusalError(
    `--estimator pathwise cannot honour "${odd.name}", which reads the time or the parameter. ` +
      `Use --estimator likelihood-ratio.`,
  );
}

function interruptionWarnings({ network, parameterSets }: Job, isAllowed?: boolean): Warning[] {
  const found = interruptionIn(network, parameterSets);
  if (!found) return [];
  const reason =
    `Reaction "${found[0].name}" can stop "${found[1].name}". The pathwise derivative misses ` +
    `that, and may be wholly wrong if it happens often.`;
  if (isAllowed) return [{ code: "interruptions", message: reason }];
  throw new RefusalError(`${reason} Use --estimator coupled, or --allow-interruptions.`);
}

export const pathwise = defineSensitivityEstimator({
  name: "pathwise",
  summary: "All parameters from one path, of the mean over a window; best near a steady state",
  paper: "Sheppard, Rathinam and Khammash 2012",
  bias: "window",
  options: {
    window: {
      placeholder: "W",
      help: "outputs are averaged from T - W to T + W; default: a tenth of T, or less if that is too wide",
      kind: positive,
    },
    allowInterruptions: { help: "run though one reaction can stop another", kind: flag },
  },
  support: kernels.pathwise.support,
  methods: [],
  async design(problem, { window, allowInterruptions }) {
    const { job } = problem.setup;
    requireSmooth(this.name, job.network, problem.parameters);
    requirePlainOutputs(problem);
    const warnings = interruptionWarnings(job, allowInterruptions);
    const family: StepFamily = {
      subject: "--window (as a share of the time)",
      experimentsAt: (share) =>
        job.times.map((middle, time) => windowExperiment(problem, time, window ?? share * middle)),
      rounded: (share) => share,
      least: LEAST_WINDOW_SHARE,
      order: 2,
    };
    const settle = (): Promise<DefaultStep> => settledStep(problem, family, DEFAULT_WINDOW_SHARE);
    const settled =
      window === undefined ? await problem.decide("window", defaultStepForm, settle) : undefined;
    const experiments = family.experimentsAt(settled?.step ?? DEFAULT_WINDOW_SHARE);
    return {
      warnings: [...warnings, ...(settled?.warnings ?? [])],
      experiments: () => experiments,
    };
  },
});
