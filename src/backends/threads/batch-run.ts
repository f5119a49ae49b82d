// Shares one batch out among threads, and merges what they give back.
import type { Batch, BatchControl } from "../contract.js";
import { mergeSummaries, type Summary } from "../summary.js";
import { type Thread, LostThreadError } from "./local-thread.js";

/** Long enough to dwarf a message, and short enough to keep threads level and progress moving. */
const MILLISECONDS_PER_RANGE = 50;

/** A range that has outlived this many threads is taken to be what kills them. */
const MOST_LOSSES = 2;

/** How many replicates a range should hold: a multiple of `width`. The batches of one job share it. */
export interface RangePace {
  readonly width: number;
  replicates: number;
}

interface Range {
  first: number;
  count: number;
  losses: number;
}

/** One batch, handed out to threads in ranges. Timing sizes the ranges, which changes no number. */
export class BatchRun {
  readonly result: Promise<Summary>;
  private resolve!: (summary: Summary) => void;
  private reject!: (reason: unknown) => void;
  /** The ranges under way, by their first replicate. */
  private readonly running = new Map<number, AbortController>();
  /** Ranges whose threads died, to be run again. */
  private lost: Range[] = [];
  private summary = mergeSummaries([]);
  private next: number;
  private done = 0;
  private failure?: { first: number; error: unknown };

  constructor(
    readonly batch: Batch,
    private readonly control: BatchControl,
    private readonly pace: RangePace,
  ) {
    const { signal } = control;
    const abort = (): void => this.abort(signal?.reason);
    this.next = batch.first;
    this.result = new Promise<Summary>((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    }).finally(() => signal?.removeEventListener("abort", abort));
    signal?.addEventListener("abort", abort);
    this.finishIfOver();
  }

  /** Whether there are replicates for a thread to take. */
  get hasWork(): boolean {
    return (
      this.lost.length > 0 || (!this.failure && this.next < this.batch.first + this.batch.count)
    );
  }

  /** How long one thread would need for the replicates that are not handed out yet, at the pace so far. */
  get millisecondsLeft(): number {
    const left = this.batch.first + this.batch.count - this.next;
    return (MILLISECONDS_PER_RANGE * left) / this.pace.replicates;
  }

  /** Runs the next range, on one of `threads` threads. */
  async runRange(thread: Thread, threads: number): Promise<void> {
    const { first, count, losses } = this.lost.pop() ?? this.cutRange(threads);
    const controller = new AbortController();
    const start = performance.now();
    this.running.set(first, controller);
    try {
      const part = await thread.run({ job: this.batch.job, first, count }, controller.signal);
      const { width, replicates } = this.pace;
      const fitting = (count * MILLISECONDS_PER_RANGE) / (performance.now() - start);
      const wanted = Math.min(fitting, Math.max(replicates, 8 * count));
      this.pace.replicates = width * Math.ceil(wanted / width);
      this.summary = mergeSummaries([this.summary, part]);
      this.done += count;
      if (!this.failure) this.control.onProgress?.(this.done / this.batch.count);
    } catch (error) {
      const mayRetry = error instanceof LostThreadError && losses < MOST_LOSSES;
      if (!mayRetry) this.fail(first, error);
      else if (!controller.signal.aborted) this.lost.push({ first, count, losses: losses + 1 });
    }
    this.running.delete(first);
    this.finishIfOver();
  }

  abort(reason: unknown): void {
    this.fail(-1, reason);
    this.reject(reason);
  }

  private cutRange(threads: number): Range {
    const { batch, next: first } = this;
    const left = batch.first + batch.count - first;
    const count = Math.min(this.pace.replicates, left, Math.ceil(batch.count / threads));
    this.next += count;
    return { first, count, losses: 0 };
  }

  /** Earlier ranges run on, so that the error is that of the first replicate to fail, on any threads. */
  private fail(first: number, error: unknown): void {
    if (this.failure && this.failure.first < first) return;
    this.failure = { first, error };
    this.lost = this.lost.filter((range) => range.first < first);
    for (const [start, controller] of this.running) if (start > first) controller.abort();
  }

  private finishIfOver(): void {
    if (this.hasWork || this.running.size > 0) return;
    if (this.failure) this.reject(this.failure.error);
    else this.resolve(this.summary);
  }
}
