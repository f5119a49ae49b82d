// Outlives a lost device or a failed allocation: the batch is run again in smaller parts.
import type { Batch, BatchControl } from "../contract.js";
import { DeviceError, ShaderError } from "../../model/failures.js";
import { cutBefore } from "../points.js";
import type { Summary } from "../summary.js";
import { inSteps } from "../in-steps.js";
import type { Backend } from "../description.js";

const MOST_RETRIES = 4;
/** Each retry takes batches of this share of the size that failed. */
const SHRINKAGE = 1 / 4;

/**
 * The most replicates that a batch may have. It doubles as batches succeed, and ever more slowly while
 * that leads to failures, since each costs a new device.
 */
class SizeLimit {
  most = Infinity;
  private failedSize = 0;
  private successes = 0;
  private successesNeeded = 1;

  noteFailure(size: number): void {
    if (this.successes >= this.successesNeeded) this.successesNeeded = 4 * this.successes;
    this.most = Math.min(this.most, size * SHRINKAGE);
    this.failedSize = size;
    this.successes = 0;
  }

  noteSuccess(size: number): void {
    if (this.most === Infinity) return;
    if (size >= this.failedSize)
      [this.most, this.successes, this.successesNeeded] = [Infinity, 0, 1];
    else if (++this.successes % this.successesNeeded === 0) this.most *= 2;
  }
}

/** `reopen` gives a backend on a new device. */
export function recovering(first: Backend, reopen: () => Promise<Backend>): Backend {
  let latest = first;
  let opening: Promise<Backend> | undefined;
  const limit = new SizeLimit();

  /** Other batches on a lost device fail too, and wait for the same new one. */
  async function replace(lost: Backend): Promise<void> {
    if (latest !== lost) return;
    if (!opening) lost.close();
    latest = await (opening ??= reopen().finally(() => (opening = undefined)));
  }

  async function attempt(batch: Batch, control: BatchControl, retries: number): Promise<Summary> {
    const backend = latest;
    try {
      const summary = await backend.run(batch, control);
      if (backend === latest) limit.noteSuccess(batch.count);
      return summary;
    } catch (error) {
      const mayPass = error instanceof DeviceError && !(error instanceof ShaderError);
      if (!mayPass || retries === MOST_RETRIES) throw error;
      limit.noteFailure(batch.count);
      await replace(backend);
      return inParts(batch, control, retries + 1);
    }
  }

  function inParts(batch: Batch, control: BatchControl, retries: number): Promise<Summary> {
    const { job } = batch;
    const { granule } = latest.limits(job);
    return inSteps(batch, control, (first, left) => {
      const size = granule * Math.ceil(limit.most / granule);
      const count = size < left ? cutBefore(job, first + size, granule) - first : left;
      // Only failures with no success between them count against a batch.
      const failures = first === batch.first ? retries : 0;
      return { count, run: (part) => attempt({ job, first, count }, part, failures) };
    });
  }

  return {
    ...first,
    limits: (job) => latest.limits(job),
    run: (batch, control) => (batch.count > limit.most ? inParts : attempt)(batch, control, 0),
    close: () => latest.close(),
  };
}
