// `probability`: the chance that a condition holds at some moment, however rare that is.
//
// A small model is solved by the master equation (portfolio.ts). In any other, rare conditions take
// importance sampling. A bias multiplies each reaction's propensity, and a
// path that arrives counts with its likelihood ratio as a weight. All three kinds are from the
// Journal of Chemical Physics:
// - `weighted` biases only the choice of the next reaction (Kuwahara and Mura 2008).
// - `doubly-weighted` biases the waiting time too (Daigle, Roh, Gillespie and Petzold 2011).
// - `state-dependent` lets each bias vary with the state (Roh, Daigle, Gillespie and Petzold 2011).
//
// 1. Split the condition into routes, the separate ways of meeting it (condition.ts, rare-firings.ts).
// 2. Tune the biases of each route by cross-entropy (tuning.ts). The papers call the biases γ.
// 3. Sample each route, and add up their means (chance.ts).
import type { Workload } from "../../backends/description.js";
import type { Platform } from "../../execution/platform.js";
import { runStudy } from "../../execution/run-study.js";
import type { RunControl } from "../../execution/session.js";
import { formulaReader } from "../../formats/prepare-text.js";
import { catalogue, type MethodOptions } from "../../methods/index.js";
import { everywhere, type Support } from "../../methods/support.js";
import {
  binnedBiasSupport,
  weighted,
} from "../../methods/weighted/importance-sampling/definition.js";
import { allFeatures, featuresOf } from "../../model/analysis/features.js";
import { OptionError, RefusalError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import type { Moments } from "../../numerics/statistics/moments.js";
import { namedNumbers, textWhere } from "../../options/kinds.js";
import {
  type Given,
  optionsOfAll,
  recordOf,
  rejectInapplicable,
  type Settings,
  settingsOf,
} from "../../options/table.js";
import type { ProbabilityResult } from "../../results/types.js";
import { checkResult } from "../checks/index.js";
import {
  checkSolvable,
  masterEquation,
  mayUseMasterEquation,
} from "../estimate/master-equation/index.js";
import { runRecord } from "../report.js";
import { LEAST_SPEED_UP } from "../sampling/contest.js";
import { goalOf, goalOptions, plainPathsFor } from "../sampling/goal.js";
import { Sampler } from "../sampling/sampler.js";
import { requestOf, setUp, type Setup } from "../setup/index.js";
import { choiceOption, modelOptions, outputOptions, runOptions } from "../setup/options.js";
import { admit } from "../setup/refusals.js";
import { gridOptions } from "../sweep/grid.js";
import { type BiasRequest, probabilityEstimators } from "./biases.js";
import { chanceOf } from "./chance.js";
import { conditionOf, obstacleToAbsorbing, watching } from "./condition.js";

const DEFAULT_TOLERANCE = "2%";

const condition = {
  ...textWhere("a condition, such as 'S >= 80'", () => true),
  holds: "formulas" as const,
};

const ownOptions = {
  reach: { placeholder: "CONDITION", help: "what is to hold at some moment", kind: condition },
  ...goalOptions,
  tolerance: {
    ...goalOptions.tolerance,
    help: `${goalOptions.tolerance.help}; default: ${DEFAULT_TOLERANCE}`,
  },
  estimator: choiceOption(probabilityEstimators, "auto"),
  bias: {
    placeholder: "REACTION=FACTOR",
    help: "make a reaction so many times more likely; default: tuned by cross-entropy",
    kind: namedNumbers,
  },
};

const { until, points, times } = outputOptions;
const commonOptions = { until, points, times, ...modelOptions, ...runOptions };

export const probabilityOptions = {
  ...ownOptions,
  ...gridOptions,
  ...commonOptions,
  ...optionsOfAll(catalogue),
};

export type ProbabilityOptions = Given<
  typeof ownOptions & typeof gridOptions & typeof commonOptions
> &
  MethodOptions &
  RunControl;

/** Weights need the direct method, so any other method has plain paths. */
function estimatorFor(
  { method }: Setup,
  { estimator, bias }: Settings<typeof ownOptions>,
): BiasRequest["estimator"] {
  if (method.deterministic) {
    throw new OptionError(`--method ${method.name} draws no paths. Leave it out.`);
  }
  if (bias && ["monte-carlo", "state-dependent", "fsp"].includes(estimator)) {
    throw new OptionError(`--bias does not apply to --estimator ${estimator}. Leave it out.`);
  }
  if (method.allowsWeights || estimator === "fsp") return estimator;
  if (!bias && (estimator === "auto" || estimator === "monte-carlo")) return "monte-carlo";
  throw new OptionError(`Weighted paths do not work with --method ${method.name}. Leave it out.`);
}

/** Narrower than the kernel's, which in 32 bits takes only those rates of time that are constant in pieces. */
const CONSTANT_BIAS_SUPPORT: Support = {
  ...weighted.support,
  gpu: ["timed-events", "state-events", "drawn-events", "bursts"],
  wasm: ["timed-events", "state-events", "drawn-events", "bursts"],
};

function admitSolver(setup: Setup): Setup["backend"] {
  checkSolvable(setup);
  const obstacle = obstacleToAbsorbing(setup.job);
  if (obstacle) throw new RefusalError(`--estimator fsp cannot ${obstacle}. Use --estimator auto.`);
  const alternatives = [{ name: "auto", support: everywhere(allFeatures) }];
  const choice = { flag: "--estimator", chosen: masterEquation, alternatives } as const;
  return admit(choice, setup.backend, setup.features);
}

const PATHS_IF_RARE = 100_000;

export async function probability(
  platform: Platform,
  model: Model,
  given: ProbabilityOptions,
): Promise<ProbabilityResult> {
  const settings = settingsOf(ownOptions, given);
  const { reach, bias } = settings;
  if (reach === undefined)
    throw new OptionError("Say what is to be reached, as in --reach 'S >= 80'.");
  formulaReader(model)(reach, "--reach");
  if (settings.paths === undefined) settings.tolerance ??= DEFAULT_TOLERANCE;
  const goal = goalOf(settings);
  const isSolved = settings.estimator === masterEquation.name;
  const owner = isSolved ? masterEquation : { name: settings.estimator, options: {} };
  rejectInapplicable(given, { flag: "--estimator", chosen: owner, owners: [masterEquation] });
  const solverSettings = settingsOf(masterEquation.options, given);
  const forPaths = { ...given, observe: [reach], maxStates: undefined };
  const setup = setUp(model, forPaths as RunControl, "horizon");
  if (setup.prepared.pathFunctions.has("change")) {
    throw new OptionError(
      "change() has a value only at the output times, and --reach looks at every moment. Use estimate.",
    );
  }
  const estimator = estimatorFor(setup, settings);
  const job = watching(setup.job, conditionOf(setup.job));

  const { method } = setup;
  const features = featuresOf(job.network);
  const choice = { flag: "--method", chosen: method, alternatives: catalogue } as const;
  let backend = admit(choice, setup.backend, features);
  if (isSolved) backend = admitSolver(setup);
  else if (estimator !== "auto" && estimator !== "monte-carlo") {
    const support = estimator === "state-dependent" ? binnedBiasSupport : CONSTANT_BIAS_SUPPORT;
    const chosen = { name: estimator, support };
    backend = admit({ flag: "--estimator", chosen, alternatives: [] }, backend, features);
  }
  // Where a few paths show no hit, `auto` does best with biases that can follow the state.
  const isRare = (probe: Moments): boolean => estimator === "auto" && probe.mean.at(-1) === 0;
  const workload: Workload = {
    job,
    paths: goal.paths ?? ((probe) => (isRare(probe) ? PATHS_IF_RARE : plainPathsFor(goal, probe))),
    wants: (probe) => (isRare(probe) ? binnedBiasSupport : undefined),
    leastSpeedUp: estimator === "auto" && goal.paths === undefined ? LEAST_SPEED_UP : 1,
  };
  const request = requestOf(platform, { ...setup, backend }, workload);
  const studyRun = await runStudy(request, (session) =>
    chanceOf(new Sampler(session, job, goal), method, {
      estimator,
      bias,
      unwatched: setup.job,
      ...solverSettings,
      mayUseMasterEquation: mayUseMasterEquation(setup),
    }),
  );
  const { warnings: own, means, ...report } = studyRun.outcome;
  const run = runRecord(setup, studyRun, {
    ...recordOf(ownOptions, settings),
    ...(isSolved && solverSettings),
  });
  delete run.options.observe;
  const head = await checkResult("probability", { setups: [setup], studyRun, run, means, own });
  return { ...head, ...report };
}
