// `infer`: the posterior of unknown parameters, given data. It states the problem, runs a sampler,
// and checks the fit.
import type { Platform } from "../../execution/platform.js";
import type { RunControl } from "../../execution/session.js";
import type { DataSet } from "../../formats/data.js";
import { catalogue, type MethodOptions } from "../../methods/index.js";
import { OptionError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { namedNumbers, numberList, oneOf, textWhere, whole } from "../../options/kinds.js";
import {
  type Given,
  type Kind,
  optionsOfAll,
  recordOf,
  rejectInapplicable,
  settingsOf,
} from "../../options/table.js";
import type { InferResult } from "../../results/inference.js";
import { checkResult } from "../checks/index.js";
import { checkPosterior } from "../checks/posterior.js";
import { plannerRules } from "../format-1.js";
import { runRecord } from "../report.js";
import { goalOptions } from "../sampling/goal.js";
import { isDataSet } from "../setup/data-sets.js";
import { drawSeed } from "../setup/index.js";
import { isRecord, modelOptions, runOptions, scaleOf } from "../setup/options.js";
import { asAbcResult, sampleByAuto } from "./auto.js";
import { type InferenceProblem, NOISE, problemOf } from "./problem/index.js";
import { withTruncatedPrior } from "./problem/truncation.js";
import { runSampler } from "./run-sampler.js";
import { abcSmc } from "./samplers/abc-smc.js";
import { type SamplerOptions, samplers } from "./samplers/index.js";
import type { PosteriorSampler } from "./samplers/sampler.js";

const dataKind: Kind<DataSet | readonly DataSet[]> = {
  expected:
    "data from loadData or parseData: rising times, and columns of as many numbers or nulls",
  accepts: (value): value is DataSet[] =>
    [value].flat().length > 0 && [value].flat().every(isDataSet),
  fromTexts: (texts) => texts,
  repeatable: true,
  holds: "headers",
};

const priorKind: Kind<Readonly<Record<string, string>>> = {
  ...namedNumbers,
  expected: "names with a distribution each, such as k=uniform(0,2)",
  accepts: (value): value is Record<string, string> =>
    isRecord(value) && Object.values(value).every((text) => typeof text === "string"),
};

const names = samplers.map(({ name }) => name);

const ownOptions = {
  data: {
    placeholder: "FILE",
    help: "a table of times and measured formulas; FILE@k=1,S=50 gives it conditions of its own",
    kind: dataKind,
  },
  prior: {
    placeholder: "NAME=LAW",
    help: "an unknown and its prior: uniform, loguniform, normal, lognormal or gamma",
    kind: priorKind,
  },
  noise: {
    placeholder: "LAW",
    help: "the measurements' noise: none, poisson, gaussian(2), or gaussian(NAME) with a prior",
    kind: textWhere("none, poisson or gaussian(SD)", (text) => NOISE.test(text)),
    fallback: "none",
  },
  sampler: {
    placeholder: "NAME",
    help: `auto, which uses a likelihood where it can, or ${names.join(", ")}`,
    kind: oneOf(["auto", ...names]),
    fallback: "auto",
  },
  samples: {
    placeholder: "N",
    help: "how many samples, over all chains; default: by sampler",
    kind: whole(2, 1e7),
  },
  quantiles: {
    placeholder: "LIST",
    help: "the quantiles to report",
    kind: numberList("a list of numbers from 0 to 1", (values) =>
      values.every((value) => value >= 0 && value <= 1),
    ),
    fallback: [0.025, 0.5, 0.975],
  },
  budget: { ...goalOptions.budget, help: "the most steps to spend in all", fallback: 1e12 },
  maxSteps: {
    ...runOptions.maxSteps,
    help: "a longer path is cut, and counts as a miss",
    fallback: 1e7,
  },
};

const inferenceOptions = { ...modelOptions, ...runOptions, ...ownOptions };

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
  { experiments: [{ setup }] }: InferenceProblem,
  sampler: PosteriorSampler,
  method = "auto",
): void {
  if (Object.keys(setup.job.draws?.laws ?? {}).length > 0)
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

/**
 * The sampler that is named, or else one that takes all the sampler options given. Undefined leaves
 * it to `auto`.
 */
function samplerFor(name: string, given: InferOptions): PosteriorSampler | undefined {
  if (name !== "auto") return samplers.find((sampler) => sampler.name === name);
  const own = Object.keys(recordOf(optionsOfAll(samplers), given));
  if (own.length === 0) return undefined;
  const takesAll = ({ options }: PosteriorSampler): boolean => own.every((each) => each in options);
  const takers = samplers.filter(takesAll);
  // With none, abc-smc's refusal names the samplers that take each option.
  return takers.find(({ bias }) => bias === "none") ?? takers[0] ?? abcSmc;
}

export async function infer(
  platform: Platform,
  model: Model,
  given: InferOptions,
): Promise<InferResult> {
  const settings = settingsOf(ownOptions, given);
  const { prior, noise, maxSteps, budget } = settings;
  if (!settings.data || !prior) {
    throw new OptionError(
      "infer needs --data FILE, and a --prior such as 'k=uniform(0,2)' for each unknown.",
    );
  }
  const { choosesSampler } = plannerRules(platform.executor);
  const named = samplerFor(settings.sampler, given) ?? (choosesSampler ? undefined : abcSmc);
  const chosen = named ?? abcSmc;
  rejectInapplicable(given, { flag: "--sampler", chosen, owners: samplers });
  const ownSettings = settingsOf(chosen.options, given);
  const samples = settings.samples ?? chosen.defaultSamples;
  checkSamples(chosen, samples);
  const seed = given.seed ?? drawSeed();
  const statement = {
    data: [settings.data].flat(),
    prior,
    noise,
    maxSteps,
    seed,
    moleculesPerUnit: scaleOf(given),
  };
  const problem = await withTruncatedPrior(platform, problemOf(model, { ...given, ...statement }));
  checkMethod(problem, chosen, given.method);

  const [{ setup }] = problem.experiments;
  const { quantiles } = settings;
  const call = { platform, problem, samples, budget, quantiles };
  const fit = named
    ? await runSampler(call, named, { settings: ownSettings })
    : await sampleByAuto(call, given.method);
  const { sampler, studyRun, outcome, summary, spent } = fit;
  const { thresholds, particles, acceptanceRate } = outcome;
  const { warnings: caveats, converged } = checkPosterior({ ...fit, budget, maxSteps });
  const run = runRecord(setup, studyRun, {
    ...recordOf(ownOptions, { ...settings, samples }),
    ...recordOf(chosen.options, ownSettings),
  });
  // The times, the formulas and the conditions come with the data.
  const options = recordOf(inferOptions, { ...run.options, set: given.set });
  const head = await checkResult("infer", {
    setups: problem.experiments.map((experiment) => experiment.setup),
    studyRun,
    run,
    own: [...problem.warnings, ...(outcome.warnings ?? []), ...caveats],
  });
  const result: InferResult = {
    ...head,
    run: { ...run, paths: spent.paths, options },
    sampler: sampler.name,
    ...(fit.passedOver?.length && { passedOver: fit.passedOver }),
    bias:
      [sampler.bias, setup.method.bias].filter((bias) => bias !== "none").join(" and ") || "none",
    converged,
    acceptanceRate,
    ...(thresholds && { thresholds }),
    ...(particles && { particles }),
    ...summary,
  };
  return named ? result : asAbcResult(result, samples);
}
