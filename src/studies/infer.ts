import type { InferResult } from "../formats/results/inference.js";
import { catalogue, type MethodOptions } from "../methods/catalogue/index.js";
import {
  type Given,
  optionsOfAll,
  recordOf,
  rejectInapplicable,
  settingsOf,
} from "../methods/catalogue/options.js";
import { OptionError, type Warning } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { conduct } from "../run/conduct.js";
import type { Platform } from "../run/platform.js";
import type { RunControl } from "../run/session.js";
import { type SamplerOptions, samplers } from "./inference/index.js";
import { Laboratory } from "./inference/laboratory.js";
import { inferenceOptions, ownOptions } from "./inference/options.js";
import { convergenceWarnings, findingsOf } from "./inference/posterior.js";
import { type Problem, problemOf } from "./inference/problem.js";
import type { Outcome, PosteriorSampler } from "./inference/sampler.js";
import { leapWarnings } from "./leap-warnings.js";
import { admit } from "./refusals.js";
import { envelope, runRecord } from "./report.js";
import { checkCall, drawSeed, requestOf } from "./setup.js";

export const inferOptions = {
  ...inferenceOptions,
  ...optionsOfAll(samplers),
  ...optionsOfAll(catalogue),
};

export type InferOptions = Given<typeof inferenceOptions> &
  SamplerOptions &
  MethodOptions &
  RunControl;

function checkMethod(
  { trials: [{ setup }] }: Problem,
  sampler: PosteriorSampler,
  method = "auto",
): void {
  if (setup.job.draws)
    throw new OptionError("In infer, --set takes numbers. Give a distribution with --prior.");
  if (setup.method.deterministic || (sampler.name === "exact" && method !== "auto")) {
    throw new OptionError(
      `--sampler ${sampler.name} does not work with --method ${method}. Leave --method out.`,
    );
  }
}

/** Every sample is kept in memory, but a chain keeps only its moves. */
const MOST_INDEPENDENT_SAMPLES = 1_000_000;

function checkSamples(sampler: PosteriorSampler, samples: number): void {
  if (samples <= MOST_INDEPENDENT_SAMPLES || "chains" in sampler.options) return;
  throw new OptionError(
    `--sampler ${sampler.name} keeps at most ${MOST_INDEPENDENT_SAMPLES} samples. Lower --samples.`,
  );
}

function shortfallWarnings(
  { isComplete, thresholds, points, acceptanceRate }: Outcome,
  budget: number,
): Warning[] {
  if (isComplete) return [];
  const reached = thresholds?.length
    ? ` at threshold ${Number(thresholds.at(-1)?.toPrecision(4))}`
    : "";
  const rate =
    acceptanceRate === null ? "" : `, accepting ${Number((100 * acceptanceRate).toPrecision(2))}%`;
  const message =
    `The budget of ${budget} steps ran out; the result has ${points.length} samples${reached}${rate}. ` +
    `Raise --budget${thresholds ? " or --threshold" : ""}, lower --samples, or use a leaping --method.`;
  return [{ code: "not-converged", message }];
}

function cutWarnings({ cut, paths }: Laboratory["spent"], maxSteps: number): Warning[] {
  if (cut === 0) return [];
  const message =
    `${cut} of ${paths} paths exploded or passed ${maxSteps} steps, and were taken to miss the ` +
    `data. If a path that fits can take so many steps, raise --max-steps.`;
  return [{ code: "cut-paths", message }];
}

function distinct(warnings: Warning[]): Warning[] {
  return [...new Map(warnings.map((warning) => [warning.message, warning])).values()];
}

export async function infer(
  platform: Platform,
  model: Model,
  given: InferOptions,
): Promise<InferResult> {
  checkCall("infer", { model, given, table: inferOptions });
  const settings = settingsOf(ownOptions, given);
  const { prior, noise, maxSteps, budget } = settings;
  if (!settings.data || !prior) {
    throw new OptionError(
      "infer needs --data FILE, and a --prior such as 'k=uniform(0,2)' for each unknown.",
    );
  }
  const chosen = samplers.find(({ name }) => name === settings.sampler) as PosteriorSampler;
  rejectInapplicable(given, { flag: "--sampler", chosen, owners: samplers });
  const ownSettings = settingsOf(chosen.options, given);
  const samples = settings.samples ?? chosen.defaultSamples;
  checkSamples(chosen, samples);
  const statement = {
    data: [settings.data].flat(),
    prior,
    noise,
    maxSteps,
    seed: given.seed ?? drawSeed(),
  };
  const problem = problemOf(model, { ...given, ...statement });
  if (chosen.isUnbounded) problem.prior = problem.prior.unbounded();
  checkMethod(problem, chosen, given.method);
  const paths = chosen.check(problem, ownSettings, samples);

  const [{ setup, job }] = problem.trials;
  const backend = admit(
    { flag: "--sampler", chosen, alternatives: samplers },
    setup.backend,
    setup.features,
  );
  const request = {
    ...requestOf(platform, setup, { job: { ...job, record: "moments" }, paths }),
    backend,
  };
  const conducted = await conduct(request, async (session) => {
    const laboratory = new Laboratory(problem, session, budget);
    return { ...(await chosen.sample(laboratory, ownSettings, samples)), spent: laboratory.spent };
  });

  const { outcome } = conducted;
  const { thresholds, particles, acceptanceRate, spent } = outcome;
  const findings = findingsOf(problem.prior, outcome, settings.quantiles);
  const doubts = [...shortfallWarnings(outcome, budget), ...convergenceWarnings(findings)];
  const run = runRecord(setup, conducted, {
    ...recordOf(ownOptions, { ...settings, samples }),
    ...recordOf(chosen.options, ownSettings),
  });
  // The times, the formulas and the conditions come with the data.
  const options = recordOf(inferOptions, { ...run.options, set: given.set });
  const warnings = distinct([
    ...problem.trials.flatMap((trial) => trial.setup.warnings),
    ...problem.warnings,
    ...conducted.warnings,
    ...(outcome.warnings ?? []),
    ...(await leapWarnings(setup, run)),
    ...cutWarnings(spent, maxSteps),
    ...doubts,
  ]);
  return {
    ...envelope("infer", warnings),
    run: { ...run, paths: spent.paths, options },
    sampler: chosen.name,
    bias:
      [chosen.bias, setup.method.bias].filter((bias) => bias !== "none").join(" and ") || "none",
    converged: doubts.length === 0,
    acceptanceRate,
    ...(thresholds && { thresholds }),
    ...(particles && { particles }),
    ...findings,
  };
}
