// What the backends on the CPU share: batches are spread over the calling thread and, for long work,
// over workers.
import {
  type BackendName,
  type Batch,
  type BatchControl,
  type BatchLimits,
  entryCount,
  type Job,
  keepsSamples,
} from "../contract.js";
import type { Summary } from "../summary.js";
import { RunError } from "../../model/errors.js";
import { BatchRun, type RangePace } from "./batch-run.js";
import { type DriverOf, LocalThread, type Thread } from "./local-thread.js";
import type { SpawnWorker } from "./protocol.js";
import { WorkerThread } from "./worker-thread.js";
import type { Backend } from "../description.js";

export interface CpuOptions {
  threads: number;
  /** Without it, or with one thread, everything runs on the calling thread. */
  spawn?: SpawnWorker;
}

/** What a backend brings to a pool of threads. */
export interface ThreadWork {
  name: BackendName;
  /** The replicates that one thread runs at a time. */
  width: number;
  /** The job as a thread gets it, always the same object. Throws a RefusalError if it cannot be run. */
  prepare(job: Job): Job;
  /** For the calling thread. A worker finds its own, by src/backends/worker.ts. */
  driverOf: DriverOf;
}

/** The calling thread works alone until its pace is known. */
const MILLISECONDS_BEFORE_WORKERS = 150;
/** Shorter work, done and in sight, does not repay starting workers and warming them up. */
const MILLISECONDS_TO_SHARE = 800;

const MOST_SAMPLED_VALUES = 2 ** 22;
const MOST_REPLICATES = 2 ** 30;

/** Starts on the calling thread, and hands over to workers once the work has proved long. */
export class ThreadPool implements Backend {
  readonly name: BackendName;
  readonly device: string;
  /** A batch is spread over all threads; a second one fills in while the first is ending. */
  readonly concurrency = 2;
  private readonly threads: number;
  private readonly local: LocalThread;
  private readonly busy = new Set<Thread>();
  private readonly runs = new Set<BatchRun>();
  private readonly paces = new WeakMap<Job, RangePace>();
  private workers: WorkerThread[] = [];
  private worked = 0;

  constructor(
    private readonly work: ThreadWork,
    private readonly options: CpuOptions,
  ) {
    this.name = work.name;
    this.local = new LocalThread(work.driverOf, (milliseconds) => this.noteWork(milliseconds));
    this.threads = options.spawn ? options.threads : 1;
    this.device = `CPU, ${this.threads} ${this.threads === 1 ? "thread" : "threads"}`;
  }

  limits(job: Job): BatchLimits {
    this.work.prepare(job);
    const fitting = Math.ceil(MOST_SAMPLED_VALUES / Math.max(1, entryCount(job)));
    const most = keepsSamples(job) ? fitting : MOST_REPLICATES;
    return { granule: 1, least: Math.min(this.threads * this.work.width, most), most };
  }

  async run(batch: Batch, control: BatchControl): Promise<Summary> {
    control.signal?.throwIfAborted();
    const { width, prepare } = this.work;
    const pace = this.paces.get(batch.job) ?? { width, replicates: width };
    this.paces.set(batch.job, pace);
    const run = new BatchRun({ ...batch, job: prepare(batch.job) }, control, pace);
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
    const inSight = [...this.runs].reduce((sum, run) => sum + run.millisecondsLeft, 0);
    if (this.worked + inSight < MILLISECONDS_TO_SHARE) return;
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
