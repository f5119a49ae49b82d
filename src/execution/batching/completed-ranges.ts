// The record of which replicates of a task are done, with their merged summary.
import { mergeSummaries, type Summary } from "../../backends/summary.js";

/** The replicates from the first up to, but without, the second. */
export type ReplicateRange = [first: number, end: number];

/** What has been done of a task. Plain data, which checkpoints and shards store. */
export interface CompletedRanges {
  /** Rising, and with gaps between them. */
  done: ReplicateRange[];
  summary: Summary;
}

export function noneCompleted(): CompletedRanges {
  return { done: [], summary: mergeSummaries([]) };
}

/** Adds work that overlaps none in `completed`. The summary of `entry` cannot be used afterwards. */
export function enter(completed: CompletedRanges, entry: CompletedRanges): void {
  const spans = [...completed.done, ...entry.done].sort(([left], [right]) => left - right);
  completed.done = [];
  for (const [first, end] of spans) {
    const last = completed.done.at(-1);
    if (last?.[1] === first) last[1] = end;
    else completed.done.push([first, end]);
  }
  completed.summary = mergeSummaries([completed.summary, entry.summary]);
}

export function replicatesDone({ done }: CompletedRanges): number {
  return done.reduce((sum, [first, end]) => sum + end - first, 0);
}

/** What is left to do of a span that holds all of the completed ranges. */
export function gapsOf({ done }: CompletedRanges, [first, end]: ReplicateRange): ReplicateRange[] {
  const edges = [first, ...done.flat(), end];
  const gaps = Array.from({ length: done.length + 1 }, (_, at): ReplicateRange => [
    edges[2 * at],
    edges[2 * at + 1],
  ]);
  return gaps.filter(([from, to]) => from < to);
}
