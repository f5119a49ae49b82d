import type { Backend, Batch, BatchControl, BatchLimits, Job } from "../methods/batch.js";
import { mergeSummaries, type Summary } from "../methods/summary.js";

/** The first `count` units of a job. */
export interface Task {
  job: Job;
  count: number;
  /** The cost of a unit beside those of the other tasks. It only steers the progress report. */
  weight?: number;
}

/** Long enough to hide a round trip, short enough to share the work out evenly. */
const BATCH_MILLISECONDS = 300;
const MOST_GROWTH = 8;

/** Cuts a task into batches. Their sizes follow the clock, on which no result depends. */
class Cutter {
  summary = mergeSummaries([]);
  private next = 0;
  private size: number;

  constructor(
    readonly task: Task,
    private readonly limits: BatchLimits,
    private readonly concurrency: number,
  ) {
    this.size = limits.least;
  }

  take(): Batch | undefined {
    const { granule, least, most } = this.limits;
    const left = this.task.count - this.next;
    if (left === 0) return undefined;
    const wanted = Math.max(least, Math.min(this.size, left / this.concurrency));
    const count = Math.min(left, most, Math.ceil(wanted / granule) * granule);
    const first = this.next;
    this.next += count;
    return { job: this.task.job, first, count };
  }

  finish({ count }: Batch, summary: Summary, milliseconds: number): void {
    this.summary = mergeSummaries([this.summary, summary]);
    this.size = count * Math.min(MOST_GROWTH, BATCH_MILLISECONDS / Math.max(milliseconds, 1));
  }
}

/** Runs tasks with as many batches in flight as the backend likes; gives a summary for each. */
export async function runTasks(
  backend: Backend,
  tasks: readonly Task[],
  { signal, onProgress }: BatchControl,
): Promise<Summary[]> {
  signal?.throwIfAborted();
  const { concurrency } = backend;
  const cutters = tasks.map((task) => new Cutter(task, backend.limits(task.job), concurrency));
  const total = tasks.reduce((sum, { count, weight = 1 }) => sum + count * weight, 0);
  let done = 0;

  async function runBatch(cutter: Cutter, batch: Batch, signal: AbortSignal): Promise<void> {
    let reported = 0;
    const report = (share: number): void => {
      if (share <= reported) return;
      done += (share - reported) * batch.count * (cutter.task.weight ?? 1);
      reported = share;
      onProgress?.(Math.min(1, done / total));
    };
    const start = performance.now();
    const summary = await backend.run(batch, { signal, onProgress: report });
    cutter.finish(batch, summary, performance.now() - start);
    report(1);
  }

  // Each lane has a signal of its own, since Node warns of a leak past ten listeners on one.
  const lanes = Array.from({ length: concurrency }, () => new AbortController());
  const stopAll = (reason: unknown): void => lanes.forEach((lane) => lane.abort(reason));
  const onAbort = (): void => stopAll(signal?.reason);

  async function work({ signal }: AbortController): Promise<void> {
    for (const cutter of cutters) {
      for (let batch = cutter.take(); batch && !signal.aborted; batch = cutter.take()) {
        await runBatch(cutter, batch, signal);
      }
    }
  }

  signal?.addEventListener("abort", onAbort);
  await Promise.all(lanes.map((lane) => work(lane).catch(stopAll)));
  signal?.removeEventListener("abort", onAbort);
  lanes[0].signal.throwIfAborted();
  return cutters.map((cutter) => cutter.summary);
}
