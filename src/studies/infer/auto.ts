// `--sampler auto`: a likelihood while counted work shows it to be affordable, and else ABC.
import type { InferResult } from "../../results/inference.js";
import { settingsOf } from "../../options/table.js";
import { obstacle } from "../../methods/support.js";
import { GpuRangeError, ModelError, RefusalError } from "../../model/errors.js";
import { resampled, sumOf } from "../../numerics/statistics/weights.js";
import { priceLists, replicateCost } from "../../execution/costs.js";
import { abcSmc } from "./samplers/abc-smc.js";
import { mixingWarnings } from "../checks/posterior.js";
import { exact, exactPlan } from "./samplers/exact.js";
import {
  type Allowance,
  type PointEvaluator,
  LikelihoodError,
  TOO_MUCH_WORK,
} from "./evaluator.js";
import { particleMcmc, particleMcmcPlan } from "./samplers/particle-mcmc.js";
import { runSampler, type Sampled, type SamplerCall } from "./run-sampler.js";
import type { LikelihoodPlan, PosteriorSampler } from "./samplers/sampler.js";

/** At the CPU's prices, whatever the backend, so that every machine makes the same choice. */
const COST_PER_DATA_SET = 6e10;
/** More data sets make ABC both dearer and worse, so up to this many add to the allowance. */
const MOST_DATA_SETS = 6;
/** Of moving one state of the master equation by one jump: fixed, and for each reaction. */
const STATE_PRICE = [16, 6];

/** One point may take so many times its even share of the allowance. */
const MOST_SHARES = 50;
const PILOT_POINTS = 9;

/** A chain takes so many steps for each sample that is asked for, and no fewer than this in all. */
const [THINNING, LEAST_CHAIN_STEPS] = [10, 4000];

/** With fewer samples than this, too few effective ones are no fault of the sampler's. */
const LEAST_JUDGED_SAMPLES = 200;

interface Candidate {
  sampler: PosteriorSampler;
  plan: LikelihoodPlan;
  samples: number;
  /** Why it cannot run, to follow "It". */
  obstacle?: string;
}

/** The samplers on a likelihood, the better first. */
function candidatesFor({ platform, problem, samples }: SamplerCall, method: string): Candidate[] {
  const { backend, features } = problem.trials[0].setup;
  const unsupported = obstacle(exact.support, backend === "gpu" ? "gpu" : "cpu", features);
  const remote = platform.executor?.isRemote ? "has too many rounds for a cluster" : undefined;
  const steps = Math.max(THINNING * samples, LEAST_CHAIN_STEPS);
  return [
    {
      sampler: exact,
      plan: exactPlan(problem, samples),
      samples,
      obstacle: method === "auto" ? unsupported : "takes no --method",
    },
    {
      sampler: particleMcmc,
      plan: particleMcmcPlan(steps),
      samples: steps,
      obstacle: problem.noise === "none" ? "needs --noise" : remote,
    },
  ];
}

/** Half the budget at the most, so that ABC has the rest. */
function allowanceFor(
  { problem: { trials }, budget }: SamplerCall,
  plan: LikelihoodPlan,
): Allowance {
  const { job } = trials[0];
  const price =
    "cutoffs" in plan.method
      ? STATE_PRICE[0] + STATE_PRICE[1] * job.network.reactions.length
      : replicateCost(priceLists.cpu, job, 1) - replicateCost(priceLists.cpu, job, 0);
  const cost = COST_PER_DATA_SET * Math.min(trials.length, MOST_DATA_SETS);
  const steps = Math.min(cost / price, budget / 2);
  const points = plan.fromPrior + plan.later;
  return { points, steps, stepsPerPoint: Math.ceil((MOST_SHARES * steps) / points) };
}

/**
 * Counts the work at a few draws from the prior, and throws if the plan would pass the allowance.
 * A wide prior has dear corners, which only the first round visits: the others are priced as typical.
 */
async function pilot(
  evaluator: PointEvaluator,
  { method, fromPrior, later }: LikelihoodPlan,
  allowance: Allowance,
): Promise<void> {
  const { problem, random } = evaluator;
  const works = Array<number>(PILOT_POINTS).fill(0);
  for (let done = 0; done < PILOT_POINTS; done++) {
    const before = evaluator.work;
    await evaluator.logLikelihoods("pilot", [problem.prior.draw(random)], method);
    // The points still to come count as free, so the projection can only rise.
    works[0] = evaluator.work - before;
    works.sort((a, b) => a - b);
    const [mean, median] = [sumOf(works) / PILOT_POINTS, works[PILOT_POINTS >> 1]];
    if (fromPrior * mean + later * median > allowance.steps)
      throw new LikelihoodError(TOO_MUCH_WORK);
  }
}

/** The fit, or why there is none, and the steps that it took either way. */
async function attempt(
  call: SamplerCall,
  { sampler, plan, samples }: Candidate,
): Promise<{ fit: Sampled | string; steps: number }> {
  const allowance = allowanceFor(call, plan);
  let used: PointEvaluator | undefined;
  try {
    const fit = await runSampler({ ...call, samples }, sampler, {
      settings: settingsOf(sampler.options, {}),
      allowance,
      pilot: (evaluator) => pilot((used = evaluator), plan, allowance),
    });
    const isStuck = samples >= LEAST_JUDGED_SAMPLES && mixingWarnings(fit.findings).length > 0;
    return { fit: isStuck ? "Its samples did not converge." : fit, steps: used?.steps ?? 0 };
  } catch (error) {
    // A backend that was asked for and declines must not lead to a worse sampler.
    if (error instanceof GpuRangeError) throw error;
    // The master equation also meets states that are too unlikely for a path, and may fail there.
    if (![LikelihoodError, RefusalError, ModelError].some((kind) => error instanceof kind))
      throw error;
    return { fit: (error as Error).message, steps: used?.steps ?? 0 };
  }
}

export async function sampleByAuto(call: SamplerCall, method = "auto"): Promise<Sampled> {
  const passedOver: Sampled["passedOver"] = [];
  let { budget } = call;
  for (const candidate of candidatesFor(call, method)) {
    const { fit, steps } = candidate.obstacle
      ? { fit: `It ${candidate.obstacle}.`, steps: 0 }
      : await attempt({ ...call, budget }, candidate);
    if (typeof fit !== "string") return { ...fit, passedOver };
    passedOver.push({ sampler: candidate.sampler.name, reason: fit });
    budget -= Math.min(steps, budget / 2);
  }
  const settings = settingsOf(abcSmc.options, {});
  return { ...(await runSampler({ ...call, budget }, abcSmc, { settings })), passedOver };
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
