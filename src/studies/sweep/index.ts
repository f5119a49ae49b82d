// `sweep`: `simulate` at each point of a grid of parameters and initial values, as one job.
import { isAuto } from "../../backends/index.js";
import type { Job } from "../../backends/contract.js";
import type { PointSummary } from "../../backends/summary.js";
import type { Executor } from "../../execution/executor.js";
import type { Platform } from "../../execution/platform.js";
import { runStudy } from "../../execution/run-study.js";
import { targetOf } from "../../formats/formula/text-reader.js";
import { catalogue } from "../../methods/index.js";
import { MISSED_EVENT, missedEventWarnings } from "../../model/analysis/missed-events.js";
import { ManyleapError, ModelError, OptionError, type Warning } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { type Network, type ParameterSet, widenedSet } from "../../model/network.js";
import type { Start } from "../../model/preparation/parameter-sets.js";
import { flag } from "../../options/kinds.js";
import { optionsOfAll, recordOf, settingsOf } from "../../options/table.js";
import type { SweepPoint, SweepResult } from "../../results/types.js";
import { reviewedIndices, reviewEnsemble } from "../checks/ensembles.js";
import { checkResult } from "../checks/index.js";
import type { ReportedMean } from "../checks/means.js";
import { ensembleOptions, type EnsembleSettings } from "../ensemble/options.js";
import { type Ensemble, planEnsemble } from "../ensemble/plan.js";
import { ensembleReport, ensembleWarnings } from "../ensemble/report.js";
import { runRecord } from "../report.js";
import { attempt, checkSize, requestOf } from "../setup/index.js";
import { sharedOptions, type StudyOptions } from "../setup/options.js";
import {
  checkTargets,
  failureWarnings,
  type Grid,
  gridOf,
  gridOptions,
  inWords,
  parametersOf,
} from "./grid.js";

const ownOptions = {
  ...gridOptions,
  commonNumbers: {
    help: "every point draws the same random numbers, which makes curves smoother",
    kind: flag,
  },
  ...ensembleOptions,
};

export const sweepOptions = { ...ownOptions, ...sharedOptions, ...optionsOfAll(catalogue) };

export type SweepOptions = StudyOptions<typeof ownOptions>;

/**
 * If the model's own values cannot be run, up to this many points of the grid are tried in their
 * place.
 */
const MOST_STAND_INS = 16;

/** A model may leave unset what is varied. */
function planAtSomePoint(
  model: Model,
  given: SweepOptions,
  { grid, settings, executor }: { grid: Grid; settings: EnsembleSettings; executor?: Executor },
): Ensemble {
  const points = grid.values.slice(0, MOST_STAND_INS).map((values) => parametersOf(grid, values));
  let failure: ManyleapError | undefined;
  for (const standIns of [undefined, ...points]) {
    const planned = attempt(() => planEnsemble(model, given, settings, { standIns, executor }));
    if (!(planned instanceof ManyleapError)) return planned;
    if (!standIns && !(planned instanceof ModelError)) throw planned;
    failure = planned;
  }
  throw failure;
}

/** The job of these points, each of which has a start. */
function jobOf(ensemble: Ensemble, grid: Grid, sets: ParameterSet[], common: boolean): Job {
  const { job, setup, paths: size } = ensemble;
  const points = { size, commonNumbers: common, isolatesRefusals: !isAuto(setup.backend) };
  if (job.draws) return { ...job, points, draws: { ...job.draws, varied: grid } };
  const parameterSets = new Float64Array(sets.length * job.parameterSets.length);
  sets.forEach((set, at) => parameterSets.set(set, at * set.length));
  return { ...job, points, parameterSets, replicatesPerSet: size };
}

/**
 * The warnings on the points' initial states: one of each code that the model's own values do not
 * raise.
 */
function startWarnings(starts: Start[], known: Warning[]): Warning[] {
  const all = starts.flatMap(({ warnings }) => warnings);
  const byCode = new Map(all.map((each) => [each.code, each]));
  return [...byCode.values()].filter(({ code }) => !known.some((each) => each.code === code));
}

/** Whether an event is missed at the start depends on each point's values, and not on the model's own. */
function missedAtSomePoint(network: Network, starts: Start[]): Warning[] {
  for (const { parameterSet } of network.events.length > 0 ? starts : []) {
    const warnings = missedEventWarnings(network, parameterSet);
    if (warnings.length > 0) return warnings;
  }
  return [];
}

export async function sweep(
  platform: Platform,
  model: Model,
  given: SweepOptions,
): Promise<SweepResult> {
  const settings = settingsOf(ownOptions, given);
  const grid = gridOf(settings);
  checkTargets(grid, settingsOf(sharedOptions, given).set);
  const ensemble = planAtSomePoint(model, given, { grid, settings, executor: platform.executor });
  const { setup, paths } = ensemble;
  checkSize(ensemble.job, grid.values.length);
  if (!Number.isSafeInteger(paths * grid.values.length)) {
    throw new OptionError("The points would have over 2^53 paths in all. Lower --paths.");
  }

  const { network, setsFor } = setup.prepared;
  const startAt = setsFor(grid.targets.map(targetOf));
  const made = grid.values.map((values) => attempt(() => startAt(values)));
  const starts = made.filter((start): start is Start => !(start instanceof ManyleapError));
  if (starts.length === 0) throw made[0];
  const values = grid.values.filter((_, at) => !(made[at] instanceof ManyleapError));
  const sets = starts.map(({ parameterSet }) =>
    widenedSet(parameterSet, network, ensemble.job.network),
  );
  const job = jobOf(ensemble, { ...grid, values }, sets, !!settings.commonNumbers);

  const count = paths * starts.length;
  const request = requestOf(platform, setup, { job, paths: count });
  const studyRun = await runStudy(request, async (session) => {
    const [summary] = await session.run("paths", [{ job, count }], { isLast: true });
    return summary.points as Map<number, PointSummary>;
  });

  let next = 0;
  const points = made.map((start, at): SweepPoint => {
    const parameters = parametersOf(grid, grid.values[at]);
    if (start instanceof ManyleapError)
      return { parameters, observables: [], error: start.message };
    const found = studyRun.outcome.get(next++) as PointSummary;
    if (found.failure) return { parameters, observables: [], error: found.failure.message };
    return { parameters, ...ensembleReport(ensemble, found) };
  });
  const run = runRecord(setup, studyRun, recordOf(ownOptions, { ...settings, paths }));
  const means: ReportedMean[] = [];
  for (const at of reviewedIndices(starts.length)) {
    const statistics = studyRun.outcome.get(at) as PointSummary;
    if (statistics.failure) continue;
    const draws = job.draws && { ...job.draws, varied: { ...grid, values: [values[at]] } };
    const point = { ...ensemble.job, parameterSets: sets[at], draws };
    const where = ` with ${inWords(parametersOf(grid, values[at]))}`;
    means.push(
      ...(await reviewEnsemble(studyRun.session, ensemble, { job: point, statistics, where })),
    );
  }
  const own = [
    ...missedAtSomePoint(network, starts),
    ...startWarnings(starts, setup.warnings),
    ...ensembleWarnings(ensemble, given, points),
    ...failureWarnings(points),
  ];
  // The model's own values may be at no point of the grid.
  const warnings = setup.warnings.filter(({ code }) => code !== MISSED_EVENT);
  const setups = [{ ...setup, warnings }];
  const head = await checkResult("sweep", { setups, studyRun, run, means, own });
  return { ...head, times: job.times, points };
}
