// Runs one sampler on a backend, and gathers what the result and the checks need.
import type { InferResult } from "../../formats/results/inference.js";
import type { OptionTable, Settings } from "../../methods/catalogue/options.js";
import { conduct, type Conducted } from "../../run/conduct.js";
import type { Platform } from "../../run/platform.js";
import { admit } from "../refusals.js";
import { requestOf } from "../setup.js";
import { samplers } from "./index.js";
import { type Allowance, Laboratory } from "./laboratory.js";
import { type Findings, findingsOf } from "./posterior.js";
import { predict, type Prediction } from "./predictive.js";
import type { Problem } from "./problem.js";
import type { Outcome, PosteriorSampler } from "./sampler.js";

export interface SamplerCall {
  platform: Platform;
  problem: Problem;
  samples: number;
  budget: number;
  quantiles: readonly number[];
}

export interface SamplerSettings {
  settings: Settings<OptionTable>;
  allowance?: Allowance;
  /** Runs before the sampler, and may throw. */
  pilot?(laboratory: Laboratory): Promise<void>;
}

export interface Sampled extends Pick<InferResult, "passedOver"> {
  sampler: PosteriorSampler;
  /** With the prior on the sampler's own axes. */
  problem: Problem;
  conducted: Conducted<unknown>;
  outcome: Outcome;
  findings: Findings;
  predictions: Prediction[];
  /** The sampler's paths, and those of them that were cut. */
  spent: { paths: number; cut: number };
}

export async function runSampler(
  { platform, problem: given, samples, budget, quantiles }: SamplerCall,
  sampler: PosteriorSampler,
  { settings, allowance, pilot }: SamplerSettings,
): Promise<Sampled> {
  const problem = sampler.isUnbounded ? { ...given, prior: given.prior.unbounded() } : given;
  const paths = sampler.check(problem, settings, samples);
  const [{ setup, job }] = problem.trials;
  const backend = admit(
    { flag: "--sampler", chosen: sampler, alternatives: samplers },
    setup.backend,
    setup.features,
  );
  const request = {
    ...requestOf(platform, setup, { job: { ...job, record: "moments" }, paths }),
    backend,
  };
  const conducted = await conduct(request, async (session) => {
    const laboratory = new Laboratory(problem, session, budget, allowance);
    await pilot?.(laboratory);
    const outcome = await sampler.sample(laboratory, settings, samples);
    const spent = { ...laboratory.spent };
    return { outcome, spent, predictions: await predict(laboratory, outcome) };
  });
  const findings = findingsOf(problem.prior, conducted.outcome.outcome, quantiles);
  return { sampler, problem, conducted, findings, ...conducted.outcome };
}
