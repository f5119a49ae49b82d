// The contract of a backend: its description (precision, prices, and which work it should take), and
// what it does once opened. A description is always loaded, so it imports heavy code on demand.
import type { SpawnWorker } from "./threads/protocol.js";
import type { BackendName, Support } from "../methods/support.js";
import type { Warning } from "../model/errors.js";
import type { Moments } from "../numerics/statistics/moments.js";
import type { Batch, BatchControl, BatchLimits, Job } from "./contract.js";
import { type DevicePrices, type DeviceWidth, type PriceList } from "./costs.js";
import type { Summary } from "./summary.js";

/** WebGPU's `GPU`. Its own type would clash with that of lib.dom in a user's program. */
export interface AdapterSource {
  requestAdapter(options?: { powerPreference?: "high-performance" }): Promise<unknown>;
}

/** What came of `openGpu`, beside the adapters. */
export interface GpuDiagnostics {
  /** Why WebGPU itself is missing, and what to do. It replaces `adapterAdvice`. */
  loadAdvice?: string;
  /** The lines that the implementation and its drivers wrote. */
  messages: string[];
}

/** What the backends need of Node or of a browser. */
export interface Host {
  /** The default number of CPU workers. */
  threads: number;
  /** Starts a worker. Without it the CPU backend runs in the calling thread. */
  spawn?: SpawnWorker;
  openGpu(): Promise<AdapterSource | undefined>;
  gpuDiagnostics?(): GpuDiagnostics;
  /** The bits of the vectors that a software adapter computes with, if they are known to be over 256. */
  softwareVectorBits?(): number | undefined;
  /** One sentence on how to get a fast adapter. */
  adapterAdvice: string;
}

/** A study's size, in paths of a typical job. */
export interface Workload {
  job: Job;
  /** A number, or a rough one from the moments of a few paths. */
  paths: number | ((probe: Moments) => number);
  /** The support of further kernels that the study will want, going by those few paths. */
  wants?(probe: Moments): Support | undefined;
  /** The rounds that must follow each other, where they are many. */
  rounds?: number;
  /** The times that such a round waits for its device, if that is more than twice. */
  tripsPerRound?: number;
  /** If each path has a parameter set of its own, which the job does not show: a few such sets. */
  sampleSets?(): Float64Array;
  /** An accelerator is taken in place of one that starts sooner only if it is this many times as fast. */
  leastSpeedUp?: number;
  /** Takes the paths to be long, without drawing any. */
  isLong?: boolean;
}

/** A backend that has been opened, and runs batches. */
export interface Backend {
  readonly name: BackendName;
  /** What it runs on, in words. */
  readonly device: string;
  /** How many batches are worth having in flight. */
  readonly concurrency: number;
  /** Set where small batches leave most of the device idle. All those of a round are then in flight at once. */
  readonly width?: DeviceWidth;
  /** The backend to which it hands the jobs whose kernels it lacks, if it does. */
  readonly delegate?: BackendName;
  /** Throws a RefusalError if the job is beyond this backend. */
  limits(job: Job): BatchLimits;
  /** Rejects if any replicate fails: no path is dropped. */
  run(batch: Batch, control: BatchControl): Promise<Summary>;
  /** What to throw if rounding may have biased a run of the job. A 64-bit backend has none. */
  roundingError?(job: Job): Error;
  /** Lets go of threads and devices, so that the process can end. */
  close(): void;
}

export interface BackendDescription {
  name: BackendName;
  /** How results and messages name it. */
  engine: "webgpu" | "wasm" | "javascript";
  processor: "cpu" | "gpu";
  title: string;
  /** The bits of its floating-point numbers. */
  precision: 32 | 64;
  /** For the plans of a study. */
  prices: PriceList;
  /** Those of release 0.1.0, if they differ. Its work is replanned by them, so they never change. */
  format1Prices?: PriceList;
  /** For the choice of a backend: those of the best device that it could find. */
  bestDevice: DevicePrices;
  /** Lends `work` the opened backend. With `isRemote` it only plans work that another machine does. */
  use<Outcome>(
    host: Host,
    settings: { threads: number; isRemote?: boolean },
    work: (backend: Backend) => Promise<Outcome>,
  ): Promise<Outcome>;
}

/** The device that an accelerator has found, or why it takes no work. */
export type Offer =
  | { device: string; prices: DevicePrices }
  /** `reason` follows "since". `warning` is for a result that a better machine would have given sooner. */
  | { reason: string; warning?: Warning };

/** A backend that is faster than the reference on large work, but costs more to start. */
export interface Accelerator extends BackendDescription {
  /** Fewer paths than this do not keep it busy. */
  leastPaths: number;
  /** Under `auto`, the reference runs those of a study's kernels that this backend lacks. */
  delegates?: boolean;
  /** The warning when it has had to give a study back to the reference, if that is worth one. */
  fallbackWarning?(error: Error): Warning;
  /** Why it should not take a workload, as far as that shows without a path or a device. */
  objection(workload: Workload): string | undefined;
  /** Looks for a device, for a job on which the best one would repay its start. */
  offer(host: Host, job: Job): Promise<Offer>;
  /** Whether this machine has a device for it, however slow. */
  isPresent(host: Host): Promise<boolean>;
}
