// Runs a batch as a sequence of smaller parts, and merges their summaries.
import type { Batch, BatchControl } from "./contract.js";
import { mergeSummaries, type Summary } from "./summary.js";

export type RunBatch = (batch: Batch, control: BatchControl) => Promise<Summary>;

/** The next part of a batch: how many replicates it has, and how it is run. */
interface Step {
  count: number;
  run(control: BatchControl): Promise<Summary>;
}

/** Runs a batch as one part after another. `stepAt` is told how many replicates are left. */
export async function inSteps(
  { first, count }: Batch,
  control: BatchControl,
  stepAt: (first: number, left: number) => Step,
): Promise<Summary> {
  let summary = mergeSummaries([]);
  for (let done = 0; done < count;) {
    control.signal?.throwIfAborted();
    const step = stepAt(first + done, count - done);
    const onProgress = (share: number): void =>
      control.onProgress?.((done + share * step.count) / count);
    summary = mergeSummaries([summary, await step.run({ ...control, onProgress })]);
    done += step.count;
  }
  return summary;
}
