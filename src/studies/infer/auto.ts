// `--sampler auto`: tries the exact likelihood, then particle MCMC, and then ABC. A sampler on a
// likelihood is passed over if it cannot run the model, if its counted work would pass an
// allowance, or if its samples do not converge.
import { replicateCost } from "../../backends/costs.js";
import { backendNamed, reference } from "../../backends/index.js";
import { type Decide, decidingIn } from "../../execution/decisions.js";
import type { StoredForm } from "../../execution/stored-form.js";
import { STEP_COST } from "../../master-equation/solver.js";
import { obstacle } from "../../methods/support.js";
import { GpuRangeError, ModelError, RefusalError } from "../../model/errors.js";
import { meanOf, resampled } from "../../numerics/statistics/weights.js";
import { settingsOf } from "../../options/table.js";
import type { InferResult } from "../../results/inference.js";
import { mixingWarnings } from "../checks/posterior.js";
import {
  type Allowance,
  LikelihoodError,
  type PointEvaluator,
  TOO_MUCH_WORK,
} from "./evaluator.js";
import type { InferenceProblem } from "./problem/index.js";
import { runSampler, type Sampled, type SamplerCall } from "./run-sampler.js";
import { abcSmc } from "./samplers/abc-smc.js";
import { exact, exactPlan, obstacleInStarts } from "./samplers/exact.js";
import { samplers } from "./samplers/index.js";
import { particleMcmc, particleMcmcPlan } from "./samplers/particle-mcmc.js";
import type { LikelihoodPlan, PosteriorSampler } from "./samplers/sampler.js";

/**
 * The allowance for each data set. It is at the CPU's prices on any backend, so that every machine
 * chooses alike.
 */
const COST_PER_DATA_SET = 6e10;
/** More data sets make ABC both dearer and worse, so up to this many add to the allowance. */
const MOST_DATA_SETS = 6;

/** One point may take this many times its even share of the allowance. */
const MOST_SHARES = 50;
const PILOT_POINTS = 9;

/**
 * The chains take this many steps for each sample that is asked for, and at least the second number
 * in all.
 */
const [THINNING, LEAST_CHAIN_STEPS] = [10, 4000];

/** With fewer samples than this, too few effective ones are no fault of the sampler's. */
const LEAST_JUDGED_SAMPLES = 200;

/** The decision on which sampler to try next, and how. */
interface Attempt {
  sampler: string;
  samples: number;
  budget: number;
  /** Why it cannot run, to follow "It". */
  obstacle?: string;
  /** The work that it may take. The last resort, abc-smc, has no such limit. */
  allowance?: Allowance;
  /** The draws from the prior at which a pilot counts its work. */
  pilotPoints: number;
}

const attemptForm: StoredForm<Attempt> = {
  sampler: "sampler",
  samples: "samples",
  budget: "budget",
  obstacle: "obstacle",
  allowance: ["allowance", { points: "points", steps: "steps", stepsPerPoint: "stepsPerPoint" }],
  pilotPoints: "pilotPoints",
};

/** The decision on an attempt: why its sampler was passed over, if it was, and the steps that it took. */
interface Verdict {
  reason?: string;
  steps: number;
}

const verdictForm: StoredForm<Verdict> = { reason: "reason", steps: "steps" };

function planOf(problem: InferenceProblem, sampler: string, samples: number): LikelihoodPlan {
  return sampler === exact.name ? exactPlan(problem, samples) : particleMcmcPlan(samples);
}

/** The best sampler that has not been passed over. Those on a likelihood come first. */
function nextAttempt(call: SamplerCall, method: string, passedOver: readonly string[]): Attempt {
  const { platform, problem, samples, budget } = call;
  const { backend, features } = problem.experiments[0].setup;
  const unsupported =
    obstacle(exact.support, backendNamed(backend).name, features) ?? obstacleInStarts(problem);
  const remote = platform.executor?.isRemote ? "has too many rounds for a cluster" : undefined;
  const next = [
    {
      sampler: exact.name,
      samples,
      obstacle: method === "auto" ? unsupported : "takes no --method",
    },
    {
      sampler: particleMcmc.name,
      samples: Math.max(THINNING * samples, LEAST_CHAIN_STEPS),
      obstacle: problem.noise === "none" ? "needs --noise" : remote,
    },
  ].find(({ sampler }) => !passedOver.includes(sampler));
  if (!next) return { sampler: abcSmc.name, samples, budget, pilotPoints: 0 };
  const allowance = allowanceFor(call, planOf(problem, next.sampler, next.samples));
  return { ...next, budget, allowance, pilotPoints: PILOT_POINTS };
}

/** The work that a sampler may take. It is at most half the budget, so that ABC has the rest. */
function allowanceFor(
  { problem: { experiments }, budget }: SamplerCall,
  plan: LikelihoodPlan,
): Allowance {
  const { job } = experiments[0];
  const price =
    "cutoffs" in plan.method
      ? STEP_COST
      : replicateCost(reference.prices, job, 1) - replicateCost(reference.prices, job, 0);
  const cost = COST_PER_DATA_SET * Math.min(experiments.length, MOST_DATA_SETS);
  const steps = Math.min(cost / price, budget / 2);
  const points = plan.fromPrior + plan.later;
  return { points, steps, stepsPerPoint: Math.ceil((MOST_SHARES * steps) / points) };
}

/**
 * Counts the work at a few draws from the prior, and throws if the plan would pass the allowance.
 * A wide prior has dear corners, which only the first round visits: the others are priced as typical.
 */
async function pilot(evaluator: PointEvaluator, attempt: Attempt): Promise<void> {
  const { sampler, samples, allowance, pilotPoints: length } = attempt;
  if (!allowance) return;
  const points = Array.from({ length }, () => evaluator.problem.prior.draw(evaluator.random));
  await evaluator.decide("pilot", {}, async () => {
    const { method, fromPrior, later } = planOf(evaluator.problem, sampler, samples);
    const works = Array<number>(length).fill(0);
    for (const point of points) {
      const before = evaluator.work;
      await evaluator.logLikelihoods("pilot", [point], method);
      // The points still to come count as free, so the projection can only rise.
      works[0] = evaluator.work - before;
      works.sort((a, b) => a - b);
      if (fromPrior * meanOf(works) + later * works[length >> 1] > allowance.steps)
        throw new LikelihoodError(TOO_MUCH_WORK);
    }
    return {};
  });
}

/** The fit, or the verdict against it. A sampler that a stored verdict rejects is not run again. */
async function tryOut(
  call: SamplerCall,
  attempt: Attempt,
  decide: Decide,
): Promise<Sampled | Verdict> {
  const { samples, budget, allowance, obstacle } = attempt;
  if (obstacle) return { reason: `It ${obstacle}.`, steps: 0 };
  const sampler = samplers.find(({ name }) => name === attempt.sampler) as PosteriorSampler;
  let used: PointEvaluator | undefined;
  let fit: Sampled | undefined;
  const run = (): Promise<Sampled> =>
    runSampler({ ...call, samples, budget }, sampler, {
      settings: settingsOf(sampler.options, {}),
      allowance,
      attempt: `${sampler.name} `,
      pilot: (evaluator) => pilot((used = evaluator), attempt),
    });
  if (!allowance) return run();
  const verdict = await decide(`verdict on ${sampler.name}`, verdictForm, async () => {
    try {
      fit = await run();
      const isStuck = samples >= LEAST_JUDGED_SAMPLES && mixingWarnings(fit.summary).length > 0;
      const reason = isStuck ? "Its samples did not converge." : undefined;
      return { reason, steps: used?.steps ?? 0 };
    } catch (error) {
      // A backend that was asked for and declines must not lead to a worse sampler.
      if (error instanceof GpuRangeError) throw error;
      // The master equation also meets states that are too unlikely for a path, and may fail there.
      if (![LikelihoodError, RefusalError, ModelError].some((kind) => error instanceof kind))
        throw error;
      return { reason: (error as Error).message, steps: used?.steps ?? 0 };
    }
  });
  return verdict.reason === undefined ? (fit ?? run()) : verdict;
}

export async function sampleByAuto(call: SamplerCall, method = "auto"): Promise<Sampled> {
  const decide = decidingIn(call.platform.executor?.decisions);
  const passedOver: NonNullable<Sampled["passedOver"]> = [];
  for (let { budget } = call; ;) {
    const names = passedOver.map(({ sampler }) => sampler);
    const plan = (): Attempt => nextAttempt({ ...call, budget }, method, names);
    const attempt = await decide(`attempt ${names.length + 1}`, attemptForm, plan);
    const outcome = await tryOut(call, attempt, decide);
    if ("sampler" in outcome) return { ...outcome, passedOver };
    passedOver.push({ sampler: attempt.sampler, reason: outcome.reason as string });
    budget = attempt.budget - Math.min(outcome.steps, attempt.budget / 2);
  }
}

/** Whichever sampler ran, auto's result has the fields of abc-smc's, and as many samples. */
export function asAbcResult(result: InferResult, count: number): InferResult {
  const weights = result.samples.map(({ weight }) => weight);
  const thinned = (): InferResult["samples"] =>
    resampled(weights, count, 0.5).map((at) => ({ ...result.samples[at], weight: 1 / count }));
  return {
    ...result,
    thresholds: result.thresholds ?? [],
    acceptanceRate:
      result.acceptanceRate ?? weights.filter((weight) => weight > 0).length / weights.length,
    samples: result.sampler === particleMcmc.name ? thinned() : result.samples,
  };
}
