// What passes between the backend and a worker: plain data, over any channel that clones it.
import type { Job } from "../contract.js";
import { DeviceError, ExplosionError } from "../../model/failures.js";
import type { Summary } from "../summary.js";
import { GpuRangeError, ModelError, RefusalError, RunError } from "../../model/errors.js";
import type { Network } from "../../model/network.js";

export interface RunRequest {
  type: "run";
  first: number;
  count: number;
  jobId: number;
  /** Left out if the worker has it already; so is the network. */
  job?: { rest: Omit<Job, "network">; networkId: number; network?: Network };
}

/** A worker has one run at a time, and answers each once, even if it is cancelled. */
export type WorkerRequest = RunRequest | { type: "cancel" };

export type WorkerReply =
  { type: "ready" } | { type: "done"; summary: Summary } | { type: "failed"; error: PackedError };

export interface WorkerHandle {
  post(request: WorkerRequest): void;
  /** Says whether the worker is being waited for; an idle one must not keep a process alive. */
  setBusy?(isBusy: boolean): void;
  terminate(): void;
}

export interface WorkerListener {
  onReply(reply: WorkerReply): void;
  /** The worker could not start, or has died. */
  onCrash(error: Error): void;
}

/** Starts a worker that calls `serveAll`, from src/backends/worker.ts. */
export type SpawnWorker = (listener: WorkerListener) => WorkerHandle;

/** Cloning keeps an error's message but not its class. */
export interface PackedError {
  kind: number;
  message: string;
  stack?: string;
}

/** A subclass stands before its base. */
const errorClasses = [
  ExplosionError,
  DeviceError,
  RunError,
  ModelError,
  GpuRangeError,
  RefusalError,
  Error,
];

export function packError(thrown: unknown): PackedError {
  const error = thrown instanceof Error ? thrown : new Error(String(thrown));
  const kind = errorClasses.findIndex((errorClass) => error instanceof errorClass);
  return { kind, message: error.message, stack: error.stack };
}

export function unpackError({ kind, message, stack }: PackedError): Error {
  return Object.assign(new errorClasses[kind](message), { stack });
}

/** The values last asked for. Both ends keep one, so the sender knows what the receiver holds. */
export class Recent<Key, Value> {
  private readonly entries = new Map<Key, Value>();

  constructor(private readonly most = 16) {}

  get(key: Key, make: () => Value): Value {
    const value = this.entries.has(key) ? (this.entries.get(key) as Value) : make();
    this.entries.delete(key);
    this.entries.set(key, value);
    if (this.entries.size > this.most) this.entries.delete([...this.entries.keys()][0]);
    return value;
  }
}
