// Cuts tasks into batches, keeps a backend busy with them, and reports the progress.
import type { Batch, BatchControl, BatchLimits, Job } from "../../backends/contract.js";
import { DIVERGENCE_UNITS, MOST_DIVERGENCE } from "../../backends/divergence.js";
import { cutBefore } from "../../backends/points.js";
import type { Summary } from "../../backends/summary.js";
import { definitionOf } from "../../methods/index.js";
import { drawing } from "./draws.js";
import { isolating } from "./isolation.js";
import {
  type CompletedRanges,
  enter,
  gapsOf,
  noneCompleted,
  type ReplicateRange,
  replicatesDone,
} from "./completed-ranges.js";
import type { RunBatch } from "../../backends/in-steps.js";
import type { Backend } from "../../backends/description.js";

/** `count` replicates of a job. */
export interface Task {
  job: Job;
  count: number;
  /** The first of them, if it is not 0. A multiple of the granule. */
  first?: number;
  /** The cost of a replicate beside those of the other tasks. It only steers the progress report. */
  weight?: number;
}

/** Long enough to hide a round trip, short enough to share the work out evenly. */
const BATCH_MILLISECONDS = 300;
const MOST_GROWTH = 8;

/** Cuts a task into batches. Their sizes follow the clock, on which no result depends. */
class TaskBatcher {
  readonly run: RunBatch;
  private readonly limits: BatchLimits;
  private readonly gaps: ReplicateRange[];
  private size: number;

  constructor(
    private readonly backend: Backend,
    readonly task: Task,
    private readonly completed: CompletedRanges,
  ) {
    const { job, first = 0, count } = task;
    this.limits = backend.limits(job);
    const run: RunBatch = job.draws ? drawing(backend, job, job.draws) : backend.run.bind(backend);
    this.run = job.points ? isolating(run, job.points) : run;
    this.gaps = gapsOf(completed, [first, first + count]);
    this.size = this.limits.least;
  }

  /** How much of the largest batch the task would fill. */
  get share(): number {
    return this.task.count / this.limits.most;
  }

  take(): Batch | undefined {
    const [gap] = this.gaps;
    if (!gap) return undefined;
    const [{ job }, { granule, least, most }, [first, end]] = [this.task, this.limits, gap];
    const wanted = Math.max(least, Math.min(this.size, (end - first) / this.backend.concurrency));
    const size = Math.min(most, Math.ceil(wanted / granule) * granule);
    gap[0] = first + size < end ? cutBefore(job, first + size, granule) : end;
    if (gap[0] === end) this.gaps.shift();
    return { job, first, count: gap[0] - first };
  }

  finish({ first, count }: Batch, summary: Summary, milliseconds: number): void {
    enter(this.completed, { done: [[first, first + count]], summary });
    this.checkRounding();
    this.size = count * Math.min(MOST_GROWTH, BATCH_MILLISECONDS / Math.max(milliseconds, 1));
  }

  /** The replicates before the task's own are taken to have as much divergence, since they narrow the interval too. */
  private checkRounding(): void {
    const { job, first = 0, count } = this.task;
    const worth = definitionOf(job.kernel).varianceReduction?.(job.kernel) ?? 1;
    const divergence =
      (this.completed.summary.tallies.divergence / count) * (first + count) * worth;
    const isTooMuch = divergence > MOST_DIVERGENCE * DIVERGENCE_UNITS;
    if (isTooMuch && this.backend.roundingError) throw this.backend.roundingError(job);
  }
}

/** A task beside others takes its own buffers and kernel, however few replicates it has. */
const LEAST_SHARE = 1 / 32;

/** Tasks that would together fill no more than one batch. */
function smallOnes(batchers: readonly TaskBatcher[]): TaskBatcher[] {
  let filled = 0;
  return batchers
    .toSorted((left, right) => left.share - right.share)
    .filter(({ share }) => (filled += Math.max(share, LEAST_SHARE)) <= 1);
}

/** The total weight of `counts` replicates of each task. */
export function weightOf(tasks: readonly Task[], counts = tasks.map(({ count }) => count)): number {
  return tasks.reduce((sum, { weight = 1 }, at) => sum + counts[at] * weight, 0);
}

/**
 * Runs tasks with as many batches in flight as the backend likes, and gives a summary for each.
 * It runs only what `completedRanges` lack, and enters each batch there as it ends.
 */
export async function runTasks(
  backend: Backend,
  tasks: readonly Task[],
  { signal, onProgress }: BatchControl,
  completedRanges: readonly CompletedRanges[] = tasks.map(noneCompleted),
): Promise<Summary[]> {
  signal?.throwIfAborted();
  const { concurrency } = backend;
  const batchers = tasks.map((task, at) => new TaskBatcher(backend, task, completedRanges[at]));
  const total = weightOf(tasks);
  let done = weightOf(tasks, completedRanges.map(replicatesDone));

  async function runBatch(batcher: TaskBatcher, batch: Batch, signal: AbortSignal): Promise<void> {
    let reported = 0;
    const report = (share: number): void => {
      if (share <= reported) return;
      done += (share - reported) * batch.count * (batcher.task.weight ?? 1);
      reported = share;
      onProgress?.(Math.min(1, done / total));
    };
    const start = performance.now();
    const summary = await batcher.run(batch, { signal, onProgress: report });
    batcher.finish(batch, summary, performance.now() - start);
    report(1);
  }

  // On a wide device each small task has a slot of its own, so that their round trips overlap.
  const small = backend.width ? smallOnes(batchers) : [];
  const queues = [
    ...small.map((one) => [one]),
    ...Array<TaskBatcher[]>(concurrency).fill(batchers),
  ];
  // Each slot has a signal of its own, since Node warns of a leak past ten listeners on one.
  const slots = queues.map(() => new AbortController());
  const stopAll = (reason: unknown): void => slots.forEach((slot) => slot.abort(reason));
  const onAbort = (): void => stopAll(signal?.reason);

  async function work({ signal }: AbortController, queue: TaskBatcher[]): Promise<void> {
    for (const batcher of queue) {
      for (let batch = batcher.take(); batch && !signal.aborted; batch = batcher.take()) {
        await runBatch(batcher, batch, signal);
      }
    }
  }

  signal?.addEventListener("abort", onAbort);
  await Promise.all(slots.map((slot, at) => work(slot, queues[at]).catch(stopAll)));
  signal?.removeEventListener("abort", onAbort);
  slots[0].signal.throwIfAborted();
  return completedRanges.map(({ summary }) => summary);
}
