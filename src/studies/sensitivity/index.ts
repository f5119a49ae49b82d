// `sensitivity`: the derivative of each observable's mean by each parameter. An estimator designs
// jobs whose means are those derivatives, and runner.ts samples them.
import { decidingIn } from "../../execution/decisions.js";
import type { Platform } from "../../execution/platform.js";
import { probe } from "../../execution/probe.js";
import { runStudy } from "../../execution/run-study.js";
import { catalogue } from "../../methods/index.js";
import { OptionError, RefusalError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { flag, formulas } from "../../options/kinds.js";
import { optionsOfAll, recordOf, rejectInapplicable, settingsOf } from "../../options/table.js";
import type { Sensitivity, SensitivityResult } from "../../results/types.js";
import { checkResult } from "../checks/index.js";
import { type ReportedMean, subjectOf } from "../checks/means.js";
import { plannerRules } from "../format-1.js";
import { intervalFigures, runRecord } from "../report.js";
import { type Goal, goalOf, goalOptions, hasConverged, meetsGoal } from "../sampling/goal.js";
import { requestOf, type Setup, setUp } from "../setup/index.js";
import { choiceOption, scaleOf, sharedOptions, type StudyOptions } from "../setup/options.js";
import { admit } from "../setup/refusals.js";
import type { SensitivityDesign, SensitivityEstimator, SensitivityProblem } from "./design.js";
import { type SensitivityEstimatorOptions, sensitivityEstimators } from "./estimators.js";
import { parametersOf } from "./parameters.js";
import { checkStartDraws } from "./start-draws.js";
import { DEFAULT_PATHS, ExperimentRunner, type ReviewedSensitivity } from "./runner.js";
import { backendNamed } from "../../backends/index.js";

const estimatorNames = sensitivityEstimators.map(({ name }) => name);

const ownOptions = {
  parameter: {
    placeholder: "NAME",
    help: "what to differentiate by: a parameter, an initial amount, or all",
    kind: { ...formulas, expected: "a list of one or more names" },
  },
  relative: { help: "report ∂ ln E F / ∂ ln K, which has no units", kind: flag },
  ...goalOptions,
  paths: { ...goalOptions.paths, help: `how many paths or pairs; default: ${DEFAULT_PATHS}` },
  estimator: choiceOption(estimatorNames, estimatorNames[0]),
};

export const sensitivityOptions = {
  ...ownOptions,
  ...sharedOptions,
  ...optionsOfAll(sensitivityEstimators),
  ...optionsOfAll(catalogue),
};

export type SensitivityOptions = StudyOptions<typeof ownOptions> & SensitivityEstimatorOptions;

/** An option that both a method and an estimator know belongs to the estimator, if it takes it. */
function setUpFor(model: Model, given: SensitivityOptions, chosen: SensitivityEstimator): Setup {
  const entries = Object.entries(given).filter(([name]) => !Object.hasOwn(chosen.options, name));
  const forMethods = optionsOfAll(catalogue);
  const rest = Object.fromEntries(entries.filter(([name]) => !Object.hasOwn(forMethods, name)));
  rejectInapplicable(rest, { flag: "--estimator", chosen, owners: sensitivityEstimators });
  const setup = setUp(model, Object.fromEntries(entries), "horizon");
  const { method = "auto" } = given;
  if (
    setup.method.deterministic ||
    (method !== "auto" && chosen.methods?.includes(method) === false)
  ) {
    throw new OptionError(
      `--estimator ${chosen.name} does not work with --method ${method}. Leave --method out.`,
    );
  }
  if (Object.keys(setup.job.draws?.laws ?? {}).length === 0) return setup;
  throw new RefusalError(
    "A sensitivity is taken at one point. Give --set numbers, not distributions.",
  );
}

function backendFor(
  setup: Setup,
  chosen: SensitivityEstimator,
  design: SensitivityDesign,
): Setup["backend"] {
  const choice = { flag: "--estimator", chosen, alternatives: sensitivityEstimators } as const;
  const backend = admit(choice, setup.backend, setup.features);
  if (!design.needsCpu) return backend;
  if (backendNamed(backend).precision === 64) return backendNamed(backend).name;
  throw new RefusalError("So small a --delta is lost in 32 bits. Use --backend cpu.");
}

/** A relative sensitivity is about 1, so its tolerance is about that share of the plain one. */
function asShare(goal: Goal): Goal {
  return { ...goal, absolute: 0, relative: goal.relative + goal.absolute };
}

function reportedMeanOf(
  goal: Goal,
  sensitivity: ReviewedSensitivity,
  { name, parameter, time }: Sensitivity,
): ReportedMean {
  return {
    ...sensitivity,
    name,
    subject: `the sensitivity to "${parameter}" of ${subjectOf(name, time)}`,
    shortfall: meetsGoal(goal, sensitivity)
      ? undefined
      : ". Raise --budget or --tolerance, or give an absolute one.",
  };
}

export async function sensitivity(
  platform: Platform,
  model: Model,
  given: SensitivityOptions,
): Promise<SensitivityResult> {
  const settings = settingsOf(ownOptions, given);
  if (!settings.parameter) throw new OptionError("Say what to differentiate by, with --parameter.");
  if (settings.tolerance === undefined) settings.paths ??= DEFAULT_PATHS;
  const goal = goalOf(settings);
  const chosen = sensitivityEstimators.find(
    ({ name }) => name === settings.estimator,
  ) as SensitivityEstimator;
  const ownSettings = settingsOf(chosen.options, given);
  const setup = setUpFor(model, given, chosen);
  const preparation = {
    set: given.set as Record<string, number>,
    moleculesPerUnit: scaleOf(given),
    amounts: "whole",
  } as const;
  const parameters = parametersOf(setup, settings.parameter, preparation);
  checkStartDraws(setup, chosen, parameters);
  const { threads = platform.threads, control } = setup;
  const problem: SensitivityProblem = {
    setup,
    parameters,
    goal: settings.relative ? asShare(goal) : goal,
    probe: (job, count) => probe(job, count, { ...control, threads, spawn: platform.spawn }),
    decide: decidingIn(platform.executor?.decisions),
    rules: plannerRules(platform.executor),
  };
  const design = await chosen.design(problem, ownSettings);

  const workload = { job: setup.job, paths: parameters.length * (goal.paths ?? DEFAULT_PATHS) };
  const backend = backendFor(setup, chosen, design);
  const request = requestOf(platform, { ...setup, backend }, workload);
  const studyRun = await runStudy(request, async (session) => {
    const runner = new ExperimentRunner(session, setup.job, goal);
    const experiments = await design.experiments(runner.roughMeans);
    const found = await (settings.relative
      ? runner.relative(experiments, parameters)
      : runner.absolute(experiments));
    return runner.withRareReactions(found, experiments[0]);
  });

  const sensitivities = studyRun.outcome.toSorted(
    (a, b) => a.observable - b.observable || a.parameter - b.parameter || a.time - b.time,
  );
  const estimates = sensitivities.map((each) => ({
    name: setup.job.network.observables[each.observable].name,
    parameter: parameters[each.parameter].name,
    time: setup.job.times[each.time],
    ...intervalFigures(each),
    ...(design.deltas && { delta: design.deltas[each.parameter] }),
  }));
  const run = runRecord(setup, studyRun, {
    ...recordOf(ownOptions, settings),
    ...recordOf(chosen.options, ownSettings),
  });
  const means = sensitivities.map((each, at) => reportedMeanOf(goal, each, estimates[at]));
  const evidence = { setups: [setup], studyRun, run, means, own: design.warnings };
  return {
    ...(await checkResult("sensitivity", evidence)),
    estimator: chosen.name,
    bias: setup.method.bias === "none" ? chosen.bias : `${chosen.bias} and ${setup.method.bias}`,
    converged: sensitivities.every((each) => hasConverged(goal, each)),
    confidence: goal.confidence,
    relative: settings.relative ?? false,
    levels: [],
    estimates,
  };
}
