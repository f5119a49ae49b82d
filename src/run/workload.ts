// Whether a study is large enough to repay starting a GPU, judged from a few counted paths.
import { createCpuBackend } from "../cpu/backend.js";
import type { Job } from "../methods/batch.js";
import { ManyleapError } from "../model/errors.js";
import { type Moments, pooled } from "../numerics/moments.js";
import { priceLists, unitCost } from "./costs.js";
import { runTasks } from "./runner.js";

/** A study's size, in paths of a typical job. */
export interface Workload {
  job: Job;
  /** A number, or a rough one from the moments of a few paths. */
  paths: number | ((probe: Moments) => number);
}

/** About what it takes to load the driver and compile a kernel, at the CPU's prices. */
const GPU_START_COST = 3e8;
const LEAST_GPU_PATHS = 256;
/** Past this the unrolled kernels compile slowly and lose to a sparse method. */
const MOST_GPU_REACTIONS = 300;

const PROBE_PATHS = 16;
const PROBE_STEPS = 50_000;
/** No study counts its streams this far. */
const PROBE_STREAM = 2 ** 32 - 1;

export async function repaysGpu({ job, paths }: Workload, signal?: AbortSignal): Promise<boolean> {
  if (job.network.reactions.length > MOST_GPU_REACTIONS) return false;
  if (typeof paths === "number" && paths < LEAST_GPU_PATHS) return false;
  const plain = { ...job, points: undefined, extras: undefined };
  const probe = { ...plain, stream: PROBE_STREAM, maxSteps: PROBE_STEPS };
  const backend = createCpuBackend({ threads: 1 });
  try {
    const task = { job: probe, count: typeof paths === "number" ? 2 : PROBE_PATHS };
    const [{ tallies, moments }] = await runTasks(backend, [task], { signal });
    const count = typeof paths === "number" ? paths : paths(pooled(moments));
    const cost = count * unitCost(priceLists.cpu, job, tallies.steps / task.count);
    return count >= LEAST_GPU_PATHS && cost >= GPU_START_COST;
  } catch (error) {
    // Its paths are long. Any other fault is for the study's own paths to find and report.
    if (error instanceof ManyleapError) return true;
    throw error;
  } finally {
    backend.close();
  }
}
