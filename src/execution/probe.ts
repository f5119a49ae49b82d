// Small runs on this machine's CPU, which look into a model and are no part of a study's result.
import { createCpuBackend, type CpuOptions } from "../backends/javascript/backend.js";
import type { Job } from "../backends/contract.js";
import { methodNamed } from "../methods/index.js";
import { settingsOf } from "../options/table.js";
import { replicatesOf } from "../backends/summary.js";
import { ManyleapError } from "../model/errors.js";
import { runTasks } from "./batching/runner.js";

export interface Probed {
  /** The entries of each path. */
  paths: Float64Array[];
  /** Of one path, on average. */
  steps: number;
  /** An event set a count that was not whole. */
  isRounded: boolean;
}

export type Probe = (job: Job, count: number) => Promise<Probed | undefined>;

/** A path may take so many times the steps of an ordinary one, or else the least limit. */
const [STEP_LIMIT_FACTOR, LEAST_STEP_LIMIT] = [50, 2e6];

/** No study counts its streams this far. */
const FIRST_STREAM = 2 ** 32 - 1024;

/** The job on one of the probes' streams. `steps` are those of an ordinary path, if they are known. */
export function probeJob(job: Job, stream: number, steps = Infinity): Job {
  const limit = Math.ceil(Math.max(LEAST_STEP_LIMIT, STEP_LIMIT_FACTOR * steps));
  return { ...job, stream: FIRST_STREAM + stream, maxSteps: Math.min(job.maxSteps, limit) };
}

/** Nothing if a path fails: a fault of the model is for the study's own paths to report. */
export async function probe(
  job: Job,
  count: number,
  { signal, ...options }: CpuOptions & { signal?: AbortSignal },
): Promise<Probed | undefined> {
  const sampled: Job = { ...job, record: "samples", extras: undefined };
  const backend = createCpuBackend(options);
  try {
    const [summary] = await runTasks(backend, [{ job: sampled, count }], { signal });
    const { steps, rounded } = summary.tallies;
    return { paths: replicatesOf(job, summary), steps: steps / count, isRounded: rounded > 0 };
  } catch (error) {
    if (error instanceof ManyleapError) return undefined;
    throw error;
  } finally {
    backend.close();
  }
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
