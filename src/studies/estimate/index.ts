// `estimate`: the mean of each observable, to a tolerance or from a number of paths. An estimator
// makes a plan from its pilots, the plan is stored and run, and the intervals are reviewed.
import type { Platform } from "../../execution/platform.js";
import type { RunControl } from "../../execution/session.js";
import { catalogue } from "../../methods/index.js";
import { OptionError, RefusalError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import type { Moments } from "../../numerics/statistics/moments.js";
import { optionsOfAll, recordOf, rejectInapplicable, settingsOf } from "../../options/table.js";
import type { EstimateResult } from "../../results/types.js";
import { biasCheckOptions, withHalfStep } from "../checks/bias.js";
import { checkResult } from "../checks/index.js";
import { modelHash } from "../model-hash.js";
import { runRecord } from "../report.js";
import { goalOf, goalOptions, plainPathsFor } from "../sampling/goal.js";
import { requestOf, setUp, type Setup } from "../setup/index.js";
import { choiceOption, scaleOf, sharedOptions, type StudyOptions } from "../setup/options.js";
import { admit } from "../setup/refusals.js";
import { gridOptions } from "../sweep/grid.js";
import type { Estimator } from "./estimator.js";
import { type EstimatorOptions, estimators } from "./estimators.js";
import { checkSolvable, masterEquation, mayUseMasterEquation } from "./master-equation/index.js";
import { type EstimateTask, runEstimate, runShrinkingEstimate, runWithFiner } from "./run-plan.js";

const estimatorNames = estimators.map(({ name }) => name);

const ownOptions = {
  ...goalOptions,
  ...biasCheckOptions,
  estimator: choiceOption(estimatorNames, "auto"),
};

export const estimateOptions = {
  ...ownOptions,
  ...gridOptions,
  ...sharedOptions,
  ...optionsOfAll(estimators),
  ...optionsOfAll(catalogue),
};

export type EstimateOptions = StudyOptions<typeof ownOptions & typeof gridOptions> &
  EstimatorOptions;

function checkFit({ method, job }: Setup, estimator: Estimator): void {
  if (estimator.refusesDraws && job.draws) {
    throw new RefusalError(
      `--estimator ${estimator.name} cannot give each path its own draw of a parameter. ` +
        `Use --estimator auto, or give --set a number.`,
    );
  }
  if (method.deterministic) {
    throw new OptionError(`--method ${method.name} draws no paths to estimate from. Use simulate.`);
  }
  if (estimator.methods?.includes(method.name) === false) {
    throw new OptionError(
      `--estimator ${estimator.name} does not work with --method ${method.name}. ` +
        `Use --method ${estimator.methods.join(" or ")}, or --estimator monte-carlo.`,
    );
  }
}

export async function estimate(
  platform: Platform,
  model: Model,
  given: EstimateOptions,
): Promise<EstimateResult> {
  const settings = settingsOf(ownOptions, given);
  const chosen = estimators.find(({ name }) => name === settings.estimator) as Estimator;
  rejectInapplicable(given, { flag: "--estimator", chosen, owners: estimators });
  const estimatorSettings = settingsOf(chosen.options, given);
  // `auto` is exact, so it cannot stand for the leaps that some estimators need.
  const leap = chosen.methods?.includes("direct") === false ? chosen.methods[0] : undefined;
  // --max-states is the estimator's here, and no method's.
  const forPaths = { ...given, method: given.method ?? leap, maxStates: undefined };
  const setup = setUp(model, forPaths as RunControl, "horizon");
  checkFit(setup, chosen);
  if (chosen === masterEquation) checkSolvable(setup);
  const goal = goalOf(settings);

  const { job, method, features } = setup;
  const choice = { flag: "--estimator", chosen, alternatives: estimators } as const;
  const backend = admit(choice, setup.backend, features);
  const arrays = chosen.arraysIn?.(estimatorSettings) ?? 1;
  const plainPaths = (probe: Moments): number => plainPathsFor(goal, probe);
  const workload = { job, paths: goal.paths === undefined ? plainPaths : arrays * goal.paths };
  const set = job.draws?.options.set ?? (given.set as Record<string, number> | undefined);
  const preparation = {
    observe: given.observe,
    set,
    moleculesPerUnit: scaleOf(given),
    amounts: method.amounts,
  };
  const request = requestOf(platform, { ...setup, backend }, workload);
  const task: EstimateTask = {
    job,
    goal,
    context: { method, features, preparation, mayUseMasterEquation: mayUseMasterEquation(setup) },
    plan: (estimation) => chosen.plan(estimation, estimatorSettings),
  };
  const finer = settings.checkBias ? withHalfStep(job) : undefined;
  const isShrinking = chosen.shrinksWork && goal.paths === undefined && method.bias === "none";
  const runOnce = isShrinking ? runShrinkingEstimate : runEstimate;
  const studyRun = await (finer ? runWithFiner(request, task, finer) : runOnce(request, task));

  const { warnings: own, means, paths, ...report } = studyRun.outcome;
  const run = runRecord(setup, studyRun, {
    ...recordOf(ownOptions, settings),
    ...recordOf(chosen.options, estimatorSettings),
    ...(given.reduced && { reduced: modelHash(given.reduced) }),
  });
  const evidence = { setups: [setup], studyRun, run: { ...run, paths }, means, own };
  const head = await checkResult("estimate", {
    ...evidence,
    correctsLeaps: report.bias === "none",
  });
  return { ...head, ...report };
}
