// Keeps a point that fails from costing the other points of its batch.
import type { Batch, BatchControl, Points } from "../../backends/contract.js";
import { DeviceError } from "../../model/failures.js";
import { piecesOf } from "../../backends/points.js";
import { mergeSummaries, type Summary } from "../../backends/summary.js";
import { ManyleapError, RefusalError } from "../../model/errors.js";
import { inSteps, type RunBatch } from "../../backends/in-steps.js";

/** A batch that fails is run again in this many parts, until the point is found. */
const PARTS = 8;

export function isolating(run: RunBatch, { size, isolatesRefusals }: Points): RunBatch {
  /** By point, the first replicate of a batch in which it failed. Its later replicates are not run. */
  const failed = new Map<number, number>();

  function isOfOnePoint(error: unknown): error is ManyleapError {
    if (error instanceof RefusalError) return isolatesRefusals;
    return error instanceof ManyleapError && !(error instanceof DeviceError);
  }

  function runApart(batch: Batch, control: BatchControl, points: number): Promise<Summary> {
    return inSteps(batch, control, (first, left) => {
      const count = Math.min(left, points * size - (first % size));
      return { count, run: (part) => attempt({ ...batch, first, count }, part) };
    });
  }

  async function attempt(batch: Batch, control: BatchControl): Promise<Summary> {
    const pieces = piecesOf(batch);
    const [{ point, first }] = pieces;
    if (first > (failed.get(point) ?? Infinity)) {
      return pieces.length > 1 ? runApart(batch, control, 1) : mergeSummaries([]);
    }
    try {
      return await run(batch, control);
    } catch (error) {
      if (control.signal?.aborted || !isOfOnePoint(error)) throw error;
      if (pieces.length > 1) return runApart(batch, control, Math.ceil(pieces.length / PARTS));
      failed.set(point, first);
      const failure = { first, message: error.message };
      return { ...mergeSummaries([]), points: new Map([[point, { size, moments: [], failure }]]) };
    }
  }

  return attempt;
}
