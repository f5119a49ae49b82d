import { mergeSummaries, type Summary } from "../methods/summary.js";

/** The units from the first up to, but without, the second. */
export type Span = [first: number, end: number];

/** What has been done of a task. Plain data, which checkpoints and shards store. */
export interface Ledger {
  /** Rising, and with gaps between them. */
  done: Span[];
  summary: Summary;
}

export function emptyLedger(): Ledger {
  return { done: [], summary: mergeSummaries([]) };
}

/** Adds work that overlaps none in the ledger. It uses up the entry. */
export function enter(ledger: Ledger, entry: Ledger): void {
  const spans = [...ledger.done, ...entry.done].sort(([left], [right]) => left - right);
  ledger.done = [];
  for (const [first, end] of spans) {
    const last = ledger.done.at(-1);
    if (last?.[1] === first) last[1] = end;
    else ledger.done.push([first, end]);
  }
  ledger.summary = mergeSummaries([ledger.summary, entry.summary]);
}

export function unitsDone({ done }: Ledger): number {
  return done.reduce((sum, [first, end]) => sum + end - first, 0);
}

/** What is left to do of a span that holds all of the ledger's work. */
export function gapsOf({ done }: Ledger, [first, end]: Span): Span[] {
  const edges = [first, ...done.flat(), end];
  const gaps = Array.from({ length: done.length + 1 }, (_, at): Span => [
    edges[2 * at],
    edges[2 * at + 1],
  ]);
  return gaps.filter(([from, to]) => from < to);
}
