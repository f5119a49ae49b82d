// Probes: small runs on this machine's CPU that look into a model, and are no part of a study's
// result. They are neither stored nor counted. A pilot, unlike a probe, runs on the study's own
// backend.
import type { Job } from "../backends/contract.js";
import { createCpuBackend } from "../backends/javascript/backend.js";
import type { CpuOptions } from "../backends/threads/pool.js";
import { replicatesOf, type Summary } from "../backends/summary.js";
import { methodNamed } from "../methods/index.js";
import { ManyleapError } from "../model/errors.js";
import { settingsOf } from "../options/table.js";
import { runTasks } from "./batching/runner.js";

export interface Probed {
  /** The entries of each path. */
  paths: Float64Array[];
  /** The mean number of steps in a path. */
  steps: number;
  /** An event set a count that was not whole. */
  isRounded: boolean;
}

export type Probe = (job: Job, count: number) => Promise<Probed | undefined>;

/**
 * A probe's path may take this many times the steps of an ordinary one, and at least the second
 * number.
 */
const [STEP_LIMIT_FACTOR, LEAST_STEP_LIMIT] = [50, 2e6];

/** The streams of all the probes. No study counts its own streams this far. */
export const PROBE_STREAMS = {
  backendChoice: 2 ** 32 - 1,
  /** The probe of a prior has a seed of its own, so it can share this stream. */
  prior: 2 ** 32 - 1,
  stability: 2 ** 32 - 2,
  /** The first of many, for the checks on a result and for default steps. */
  numbered: 2 ** 32 - 1024,
};

/** The job on one of the probes' streams. `steps` are those of an ordinary path, if they are known. */
export function probeJob(job: Job, stream: number, steps = Infinity): Job {
  const limit = Math.ceil(Math.max(LEAST_STEP_LIMIT, STEP_LIMIT_FACTOR * steps));
  return {
    ...job,
    stream: PROBE_STREAMS.numbered + stream,
    maxSteps: Math.min(job.maxSteps, limit),
  };
}

type ProbeOptions = Partial<CpuOptions> & { signal?: AbortSignal };

/** Runs replicates on this machine's CPU, whatever the study's backend. */
export async function runLocally(
  job: Job,
  count: number,
  { signal, threads = 1, spawn }: ProbeOptions,
): Promise<Summary> {
  const backend = createCpuBackend({ threads, spawn });
  try {
    return (await runTasks(backend, [{ job, count }], { signal }))[0];
  } finally {
    backend.close();
  }
}

/** Nothing if a path fails: a fault of the model is for the study's own paths to report. */
export async function probeSummary(
  job: Job,
  count: number,
  options: ProbeOptions,
): Promise<Summary | undefined> {
  try {
    return await runLocally({ ...job, extras: undefined }, count, options);
  } catch (error) {
    if (error instanceof ManyleapError) return undefined;
    throw error;
  }
}

/** Like `probeSummary`, but it gives every path. */
export async function probe(
  job: Job,
  count: number,
  options: ProbeOptions,
): Promise<Probed | undefined> {
  const summary = await probeSummary({ ...job, record: "samples" }, count, options);
  if (!summary) return undefined;
  const { steps, rounded } = summary.tallies;
  return { paths: replicatesOf(job, summary), steps: steps / count, isRounded: rounded > 0 };
}

const MOST_ODE_STEPS = 100_000;

/** The job's entries by the rate equations. Nothing if they cannot be solved soon. */
export async function solveRateEquations(
  probe: Probe,
  job: Job,
): Promise<Float64Array | undefined> {
  if (job.network.variables.some(({ isKept }) => isKept)) return undefined;
  const ode = methodNamed("ode");
  const kernel = ode.kernel(settingsOf(ode.options, {}), job.times[job.times.length - 1]);
  return (await probe({ ...job, kernel, draws: undefined, maxSteps: MOST_ODE_STEPS }, 1))?.paths[0];
}
