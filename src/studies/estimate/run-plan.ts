// Makes an estimator's plan and runs it, on the backend that suits it.
import type { Job } from "../../backends/contract.js";
import { isAuto, isThreaded } from "../../backends/index.js";
import { runStudy, type StudyRequest, type StudyRun } from "../../execution/run-study.js";
import type { Session } from "../../execution/session.js";
import { biasWarnings, shiftsBetween } from "../checks/bias.js";
import { plannerRules } from "../format-1.js";
import { LEAST_SPEED_UP } from "../sampling/contest.js";
import type { Goal } from "../sampling/goal.js";
import { type Plan, planForm } from "../sampling/plan.js";
import { Sampler } from "../sampling/sampler.js";
import type { Estimation } from "./estimator.js";
import { monteCarlo } from "./monte-carlo.js";
import { runOrRefine } from "./multilevel/plan.js";
import { type EstimateReport, reportOf } from "./report.js";

export interface EstimateTask {
  job: Job;
  goal: Goal;
  context: Omit<Estimation, "sampler">;
  plan(estimation: Estimation): Promise<Plan>;
}

export type Found = EstimateReport & { paths: number };

/** An estimation whose pilots have run. */
interface Planned {
  estimation: Estimation;
  plan: Plan;
}

/** Plain paths that cost more than this, in the units of the prices, may repay a GPU that is only a little faster. */
const LONG_RUN = 5e8;

async function planned(session: Session, task: EstimateTask): Promise<Planned> {
  const sampler = new Sampler(session, task.job, task.goal);
  const estimation = { ...task.context, sampler };
  return { estimation, plan: await sampler.decide("plan", planForm, () => task.plan(estimation)) };
}

async function carriedOut({ estimation, plan }: Planned): Promise<Found> {
  const { sampler } = estimation;
  const outcome = await runOrRefine(estimation, plan);
  return { ...(await reportOf(sampler, outcome)), paths: sampler.state.paths };
}

export function runEstimate(request: StudyRequest, task: EstimateTask): Promise<StudyRun<Found>> {
  return runStudy(request, async (session) => carriedOut(await planned(session, task)));
}

/** For --check-bias: the estimate, and how far that of the `finer` job lies from it. */
export function runWithFiner(
  request: StudyRequest,
  task: EstimateTask,
  finer: Job,
): Promise<StudyRun<Found>> {
  return runStudy(request, async (session) => {
    // There are two estimates, so no round may be marked as the last one, which shards would split.
    const open: Session = { ...session, run: (stage, tasks) => session.run(stage, tasks) };
    const found = await carriedOut(await planned(open, task));
    const other = await carriedOut(await planned(open, { ...task, job: finer }));
    const biasCheck = shiftsBetween(found.estimates, other.estimates);
    const warnings = [...found.warnings, ...biasWarnings(biasCheck)];
    return { ...found, biasCheck, warnings, paths: found.paths + other.paths };
  });
}

/**
 * For an estimator that usually needs a small part of the work of plain paths. If its pilots find
 * nothing better than a long run of those, the backend is chosen again for that run.
 */
export async function runShrinkingEstimate(
  request: StudyRequest,
  task: EstimateTask,
): Promise<StudyRun<Found>> {
  const workload = { ...request.workload, leastSpeedUp: LEAST_SPEED_UP };
  const first = await runStudy({ ...request, workload }, async (session) => {
    const ready = await planned(session, task);
    const mayMove =
      isAuto(request.backend) &&
      plannerRules(session).weighsControls &&
      isThreaded(session.backend);
    const isLong = ready.plan.estimator === monteCarlo.name && ready.plan.cost > LONG_RUN;
    return mayMove && isLong ? ready : carriedOut(ready);
  });
  if (!("plan" in first.outcome)) return { ...first, outcome: first.outcome };
  const { estimation, plan } = first.outcome;
  return runStudy(
    { ...request, attempt: "plain paths ", spent: first.session.spent },
    (session) => {
      const sampler = new Sampler(session, task.job, task.goal);
      // The streams go on from those of the pilots.
      Object.assign(sampler.state, estimation.sampler.state);
      return carriedOut({ estimation: { ...estimation, sampler }, plan });
    },
  );
}
