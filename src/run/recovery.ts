// Outlives a lost device or a failed allocation: the batch is run again in smaller parts.
import type { Backend, Batch, BatchControl } from "../methods/batch.js";
import { DeviceError } from "../methods/failures.js";
import { cutBefore } from "../methods/points.js";
import type { Summary } from "../methods/summary.js";
import { inSteps } from "./steps.js";

const MOST_RETRIES = 4;
/** Each retry takes batches of this share of the size that failed. */
const SHRINKAGE = 1 / 4;

/** `reopen` gives a backend on a new device. */
export function recovering(first: Backend, reopen: () => Promise<Backend>): Backend {
  let latest = first;
  let opening: Promise<Backend> | undefined;
  let most = Infinity;

  /** Other batches on a lost device fail too, and wait for the same new one. */
  async function replace(lost: Backend): Promise<void> {
    if (latest !== lost) return;
    if (!opening) lost.close();
    latest = await (opening ??= reopen().finally(() => (opening = undefined)));
  }

  async function attempt(batch: Batch, control: BatchControl, retries: number): Promise<Summary> {
    const backend = latest;
    try {
      return await backend.run(batch, control);
    } catch (error) {
      if (!(error instanceof DeviceError) || retries === MOST_RETRIES) throw error;
      most = Math.min(most, batch.count * SHRINKAGE);
      await replace(backend);
      return inParts(batch, control, retries + 1);
    }
  }

  function inParts(batch: Batch, control: BatchControl, retries: number): Promise<Summary> {
    const { job } = batch;
    const { granule } = latest.limits(job);
    return inSteps(batch, control, (first, left) => {
      const size = granule * Math.ceil(most / granule);
      const count = size < left ? cutBefore(job, first + size, granule) - first : left;
      return { count, run: (part) => attempt({ job, first, count }, part, retries) };
    });
  }

  return {
    ...first,
    limits: (job) => latest.limits(job),
    run: (batch, control) => (batch.count > most ? inParts : attempt)(batch, control, 0),
    close: () => latest.close(),
  };
}
