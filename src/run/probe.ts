// Small runs on this machine's CPU, which look into a model and are no part of a study's result.
import { createCpuBackend, type CpuOptions } from "../cpu/backend.js";
import type { Job } from "../methods/batch.js";
import { unitsOf } from "../methods/summary.js";
import { ManyleapError } from "../model/errors.js";
import { runTasks } from "./runner.js";

export interface Probed {
  /** The cells of each path. */
  paths: Float64Array[];
  /** Of one path, on average. */
  steps: number;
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
    return { paths: unitsOf(job, summary), steps: summary.tallies.steps / count };
  } catch (error) {
    if (error instanceof ManyleapError) return undefined;
    throw error;
  } finally {
    backend.close();
  }
}
