// Runs one sampler on a backend, and gathers what the result and the checks need.
import type { Workload } from "../../backends/description.js";
import { PROBE_STREAMS } from "../../execution/probe.js";
import { RandomStream } from "../../numerics/random/stream.js";
import type { Platform } from "../../execution/platform.js";
import { runStudy, type StudyRun } from "../../execution/run-study.js";
import type { Point } from "../../numerics/distributions/gaussian.js";
import { resampled, sumOf } from "../../numerics/statistics/weights.js";
import type { OptionTable, Settings } from "../../options/table.js";
import type { InferResult } from "../../results/inference.js";
import { requestOf } from "../setup/index.js";
import { admit } from "../setup/refusals.js";
import { type Allowance, PointEvaluator } from "./evaluator.js";
import { type PosteriorSummary, summarisePosterior } from "./posterior.js";
import type { InferenceProblem } from "./problem/index.js";
import { samplers } from "./samplers/index.js";
import type { PosteriorSampler, SamplerOutcome, WeightedPoints } from "./samplers/sampler.js";

export interface SamplerCall {
  platform: Platform;
  problem: InferenceProblem;
  samples: number;
  budget: number;
  quantiles: readonly number[];
}

export interface SamplerSettings {
  settings: Settings<OptionTable>;
  allowance?: Allowance;
  /** Set where several samplers may be tried: see `StudyRequest`. */
  attempt?: string;
  /** Runs before the sampler, and may throw. */
  pilot?(evaluator: PointEvaluator): Promise<void>;
}

export interface Sampled extends Pick<InferResult, "passedOver"> {
  sampler: PosteriorSampler;
  /** With the prior on the sampler's own axes. */
  problem: InferenceProblem;
  studyRun: StudyRun<unknown>;
  outcome: SamplerOutcome;
  summary: PosteriorSummary;
  predictions: Prediction[];
  /** The sampler's paths, and those of them that were cut. */
  spent: { paths: number; cut: number };
}

const PREDICTIVE_DRAWS = 200;

/** Two simulations at one draw from the posterior. Each has a value for each measurement. */
interface Prediction {
  point: Point;
  values: Float64Array[];
  noisy: Float64Array[];
}

/**
 * Simulates the data again from the posterior, for the checks on it. A draw is left out if one of
 * its paths did not finish, or gave an undefined value.
 */
async function predict(
  evaluator: PointEvaluator,
  { points, weights }: WeightedPoints,
): Promise<Prediction[]> {
  if (evaluator.isSpent) return [];
  const { length } = evaluator.problem.measurements;
  const count = Math.ceil(evaluator.roundOf(2 * PREDICTIVE_DRAWS) / 2);
  const drawn = resampled(weights, count, evaluator.random.uniform()).map((at) => points[at]);
  const twice = drawn.flatMap((point) => [point, point]);
  const { values, noisy } = await evaluator.simulate("pilot of the checks", twice);
  const pairOf = (all: Float64Array, draw: number): Float64Array[] =>
    [2 * draw, 2 * draw + 1].map((at) => all.subarray(at * length, (at + 1) * length));
  return drawn
    .map((point, draw) => ({ point, values: pairOf(values, draw), noisy: pairOf(noisy, draw) }))
    .filter((each) => each.noisy.every((simulation) => simulation.every(Number.isFinite)));
}

export async function runSampler(
  { platform, problem: given, samples, budget, quantiles }: SamplerCall,
  sampler: PosteriorSampler,
  { settings, allowance, attempt, pilot }: SamplerSettings,
): Promise<Sampled> {
  const problem = sampler.isUnbounded ? { ...given, prior: given.prior.unbounded() } : given;
  const paths = sampler.check(problem, settings, samples);
  const [{ setup, job, parameterSetAt }] = problem.experiments;
  const choice = { flag: "--sampler", chosen: sampler, alternatives: samplers } as const;
  const backend = admit(choice, setup.backend, setup.features);
  const workload: Workload = {
    job: { ...job, record: "moments" },
    paths,
    rounds: sampler.rounds?.(settings, samples),
    // One more round trip brings back each data set's values.
    tripsPerRound: sumOf(
      problem.experiments.map(({ job }) => 1 + (sampler.pausesAtData ? job.times.length : 1)),
    ),
    sampleSets() {
      const random = new RandomStream().reset(job.seed, PROBE_STREAMS.prior, 0);
      const { prior } = problem;
      return Float64Array.from([
        ...job.parameterSets,
        ...parameterSetAt(prior.valuesAt(prior.draw(random))),
      ]);
    },
  };
  const request = { ...requestOf(platform, setup, workload), backend, attempt };
  const studyRun = await runStudy(request, async (session) => {
    const evaluator = new PointEvaluator(problem, session, budget, allowance);
    await pilot?.(evaluator);
    const outcome = await sampler.sample(evaluator, settings, samples);
    const spent = { ...evaluator.spent };
    return { outcome, spent, predictions: await predict(evaluator, outcome) };
  });
  const summary = summarisePosterior(problem.prior, studyRun.outcome.outcome, quantiles);
  return { sampler, problem, studyRun, summary, ...studyRun.outcome };
}
