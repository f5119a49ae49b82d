// Which backend `auto` takes: from the network, a few counted paths and the kind of adapter.
import type { BackendName } from "../backends/contract.js";
import { pooled } from "../numerics/statistics/moments.js";
import { operandsOf, replicateCost } from "../backends/costs.js";
import { PROBE_STREAMS, probeSummary } from "./probe.js";
import type { Accelerator, Host, Verdict, Workload } from "../backends/description.js";
import { accelerators, reference } from "../backends/index.js";
import type { Warning } from "../model/errors.js";

export interface BackendChoice {
  backend: BackendName;
  /** To follow "since". */
  reason: string;
  warnings: Warning[];
}

/** What each operand of a rate law adds to the price of a step on the reference backend. */
const OPERAND_COST = 0.3;

const PROBE_PATHS = 16;
const PROBE_STEPS = 50_000;

async function repaysStart(
  accelerator: Accelerator,
  { job, paths }: Workload,
  signal?: AbortSignal,
): Promise<boolean> {
  const probe = {
    ...job,
    points: undefined,
    stream: PROBE_STREAMS.backendChoice,
    maxSteps: PROBE_STEPS,
  };
  const probed = typeof paths === "number" ? 2 : PROBE_PATHS;
  const summary = await probeSummary(probe, probed, { signal });
  // Its paths are long. Any other fault is for the study's own paths to find and report.
  if (!summary) return true;
  const count = typeof paths === "number" ? paths : paths(pooled(summary.moments));
  const steps = summary.tallies.steps / probed;
  const formulas = OPERAND_COST * operandsOf(job.network) * steps;
  const cost = count * (replicateCost(reference.prices, job, steps) + formulas);
  return count >= accelerator.leastPaths && cost >= accelerator.startCost(job.network);
}

/** The cheap questions come first, so that a device is looked for only if it might be used. */
async function verdictOf(
  accelerator: Accelerator,
  host: Host,
  workload: Workload,
  signal?: AbortSignal,
): Promise<Verdict> {
  const { leastPaths, noun } = accelerator;
  const declined = (reason: string): Verdict => ({ isTaken: false, reason });
  if (typeof workload.paths === "number" && workload.paths < leastPaths) {
    return declined(`fewer than ${leastPaths} paths do not keep ${noun} busy`);
  }
  const objection = accelerator.objection(workload);
  if (objection) return declined(objection);
  if (!workload.isLong && !(await repaysStart(accelerator, workload, signal))) {
    return declined(`the work is too small to repay starting ${noun}`);
  }
  return accelerator.verdict(host, workload.job);
}

/** The first accelerator that takes the work, or else the reference. All must support the job. */
export async function chooseBackend(
  host: Host,
  workload: Workload,
  signal?: AbortSignal,
): Promise<BackendChoice> {
  const verdicts: Verdict[] = [];
  for (const accelerator of accelerators) {
    const verdict = await verdictOf(accelerator, host, workload, signal);
    if (verdict.isTaken) return { backend: accelerator.name, reason: verdict.reason, warnings: [] };
    verdicts.push(verdict);
  }
  return {
    backend: reference.name,
    reason: verdicts.map(({ reason }) => reason).join(", and "),
    warnings: verdicts.flatMap(({ warning }) => warning ?? []),
  };
}
