// `simulate`: the mean, the sd and other statistics of an ensemble of paths over time.
import type { Summary } from "../../backends/summary.js";
import type { Platform } from "../../execution/platform.js";
import { runStudy } from "../../execution/run-study.js";
import type { Session } from "../../execution/session.js";
import { catalogue } from "../../methods/index.js";
import type { Model } from "../../model/model.js";
import { textWhere } from "../../options/kinds.js";
import { optionsOfAll, recordOf, settingsOf } from "../../options/table.js";
import type { RunRecord, SimulateResult } from "../../results/types.js";
import { biasCheckOptions, biasWarnings, shiftsOfEnsemble, withHalfStep } from "../checks/bias.js";
import { reviewEnsemble } from "../checks/ensembles.js";
import { checkResult } from "../checks/index.js";
import { ensembleOptions } from "../ensemble/options.js";
import { planEnsemble } from "../ensemble/plan.js";
import { ensembleReport, ensembleWarnings } from "../ensemble/report.js";
import { growEnsemble, savePaths } from "../ensemble/streaming.js";
import { envelope, runRecord } from "../report.js";
import { requestOf } from "../setup/index.js";
import { sharedOptions, type StudyOptions } from "../setup/options.js";

const pathFile = textWhere("the path of a .csv or .npy file", (text) => /\.(csv|npy)$/i.test(text));

const ownOptions = {
  ...ensembleOptions,
  ...biasCheckOptions,
  savePaths: {
    placeholder: "FILE",
    help: "write every path to a .csv or .npy file",
    kind: pathFile,
    incidental: true,
  },
};

export const simulateOptions = { ...ownOptions, ...sharedOptions, ...optionsOfAll(catalogue) };

export type SimulateOptions = StudyOptions<typeof ownOptions> & {
  /**
   * Hears the result of the paths so far, a few times. It changes no number, and is not called
   * with `savePaths`, `checkpoint`, `shard` or `cluster`.
   */
  onPartial?: (result: SimulateResult) => void;
};

export async function simulate(
  platform: Platform,
  model: Model,
  given: SimulateOptions,
): Promise<SimulateResult> {
  const { onPartial } = given;
  const settings = settingsOf(ownOptions, given);
  const ensemble = planEnsemble(model, given, settings, { executor: platform.executor });
  const { setup, job, paths } = ensemble;
  const checks = settings.checkBias ? [{ job: withHalfStep(job), count: paths }] : [];
  const recordWith = (session: Session, paths: number): RunRecord =>
    runRecord(setup, { session }, recordOf(ownOptions, { ...settings, paths }));

  const studyRun = await runStudy(requestOf(platform, setup, { job, paths }), async (session) => {
    const file = settings.savePaths;
    if (file === undefined && (!onPartial || platform.executor))
      return session.run("paths", [{ job, count: paths }, ...checks], { isLast: true });
    const show = (summary: Summary): void =>
      onPartial?.({
        ...envelope("simulate", setup.warnings),
        run: recordWith(session, session.spent.replicates),
        times: job.times,
        ...ensembleReport(ensemble, summary),
      });
    const all = await (file === undefined
      ? growEnsemble(session, ensemble, show)
      : savePaths(session, ensemble, { platform, file }));
    return [all, ...(checks.length > 0 ? await session.run("half the step", checks) : [])];
  });

  const run = recordWith(studyRun.session, paths);
  const [report, finer] = studyRun.outcome.map((summary) => ensembleReport(ensemble, summary));
  const biasCheck = finer && shiftsOfEnsemble([report, finer], job.times);
  const [statistics] = studyRun.outcome;
  const head = await checkResult("simulate", {
    setups: [setup],
    studyRun,
    run,
    means: await reviewEnsemble(studyRun.session, ensemble, { job, statistics }),
    own: [...biasWarnings(biasCheck), ...ensembleWarnings(ensemble, given, [report])],
  });
  return { ...head, times: job.times, ...report, ...(biasCheck && { biasCheck }) };
}
