// The JavaScript backend: it spreads batches over the calling thread and, for long work, over
// workers.
import {
  type Batch,
  type BatchControl,
  type BatchLimits,
  entryCount,
  type Job,
  keepsSamples,
} from "../contract.js";
import type { Summary } from "../summary.js";
import { RunError } from "../../model/errors.js";
import { BatchRun } from "./threads/batch-run.js";
import { LocalThread, type Thread } from "./threads/local-thread.js";
import { acceptedMethod } from "./methods.js";
import type { SpawnWorker } from "./threads/protocol.js";
import { WorkerThread } from "./threads/worker-thread.js";
import type { Backend } from "../description.js";

export interface CpuOptions {
  threads: number;
  /** Without it, or with one thread, everything runs on the calling thread. */
  spawn?: SpawnWorker;
}

/** About what it costs to start a worker and warm it up. */
const MILLISECONDS_BEFORE_WORKERS = 150;

const MOST_SAMPLED_VALUES = 2 ** 22;
const MOST_REPLICATES = 2 ** 30;

/** Starts on the calling thread, and hands over to workers once the work has proved long. */
class CpuBackend implements Backend {
  readonly name = "cpu";
  readonly device: string;
  /** A batch is spread over all threads; a second one fills in while the first is ending. */
  readonly concurrency = 2;
  private readonly threads: number;
  private readonly local = new LocalThread((milliseconds) => this.noteWork(milliseconds));
  private readonly busy = new Set<Thread>();
  private readonly runs = new Set<BatchRun>();
  private readonly paces = new WeakMap<Job, { replicates: number }>();
  private workers: WorkerThread[] = [];
  private worked = 0;

  constructor(private readonly options: CpuOptions) {
    this.threads = options.spawn ? options.threads : 1;
    this.device = `CPU, ${this.threads} ${this.threads === 1 ? "thread" : "threads"}`;
  }

  limits(job: Job): BatchLimits {
    acceptedMethod(job);
    const fitting = Math.ceil(MOST_SAMPLED_VALUES / Math.max(1, entryCount(job)));
    const most = keepsSamples(job) ? fitting : MOST_REPLICATES;
    return { granule: 1, least: Math.min(this.threads, most), most };
  }

  async run(batch: Batch, control: BatchControl): Promise<Summary> {
    control.signal?.throwIfAborted();
    const pace = this.paces.get(batch.job) ?? { replicates: 1 };
    this.paces.set(batch.job, pace);
    const run = new BatchRun(batch, control, pace);
    this.runs.add(run);
    this.dispatch();
    return run.result.finally(() => this.runs.delete(run));
  }

  close(): void {
    for (const run of this.runs)
      run.abort(new RunError("The CPU backend was closed during a run."));
    for (const worker of this.workers) worker.close();
    this.workers = [];
    this.worked = 0;
  }

  private nextRun(): BatchRun | undefined {
    return [...this.runs].find((run) => run.hasWork);
  }

  private dispatch(): void {
    const ready = this.workers.filter((worker) => worker.isReady);
    const runners: Thread[] = ready.length > 0 ? ready : [this.local];
    for (const runner of runners) {
      const run = this.nextRun();
      if (!run || this.busy.has(runner)) continue;
      this.busy.add(runner);
      void run.runRange(runner, runners.length).then(() => {
        this.busy.delete(runner);
        this.dispatch();
      });
    }
  }

  private noteWork(milliseconds: number): void {
    const { spawn } = this.options;
    this.worked += milliseconds;
    if (!spawn || this.threads === 1 || this.workers.length > 0) return;
    if (this.worked < MILLISECONDS_BEFORE_WORKERS || !this.hasWorkToShare()) return;
    for (let thread = 0; thread < this.threads; thread++) this.startWorker(spawn);
  }

  /** One that dies at its work is replaced. One that cannot start leaves its work to the others. */
  private startWorker(spawn: SpawnWorker): void {
    const worker = new WorkerThread(spawn, {
      onReady: () => this.dispatch(),
      onLost: () => {
        this.workers = this.workers.filter((other) => other !== worker);
        this.startWorker(spawn);
      },
    });
    this.workers.push(worker);
  }

  /** One long replicate, such as a solution of the rate equations, gains nothing from workers. */
  private hasWorkToShare(): boolean {
    return [...this.runs].some((run) => run.hasWork || run.batch.count > 1);
  }
}

export function createCpuBackend(options: CpuOptions): Backend {
  return new CpuBackend(options);
}
