// Runs batches in which each replicate has one lane, from the first dispatch to the summary.
import { delayedReactions } from "../../../compiler/float32/network.js";
import { beyondRange } from "../../../compiler/float32/refusals.js";
import type { Batch, BatchControl, BatchLimits } from "../../contract.js";
import { inSteps } from "../../in-steps.js";
import { cutBefore } from "../../points.js";
import type { Summary } from "../../summary.js";
import type { GpuProgram } from "../printer/gpu-program.js";
import { Collector } from "../readback/collector.js";
import { type Device, MOST_BINDING_BYTES } from "../device/device.js";
import { FailedLane, Status } from "./diagnosis.js";
import { DRIVER_BINDINGS, Lanes } from "./lanes.js";
import { Pace } from "../device/pace.js";
import { BLOCK_SIZE } from "../readback/reduction.js";
import { batchLimits, inBlocks, windowLength } from "../device/sizing.js";

const FIRST_QUEUE_LENGTH = 64;

/** Runs the batches of one job, and learns from each how long a dispatch and a queue should be. */
export class BatchRunner {
  private readonly pace: Pace;
  private queueLength = FIRST_QUEUE_LENGTH;

  constructor(
    private readonly device: Device,
    private readonly program: GpuProgram,
  ) {
    this.pace = new Pace(program);
  }

  get limits(): BatchLimits {
    return batchLimits(this.program, this.device.kind);
  }

  /** A batch in which a queue of delayed firings fills up is run again, with the same numbers. */
  async run(batch: Batch, control: BatchControl): Promise<Summary> {
    const length = this.queueLength;
    const queue = { length, bytes: 8 * length * delayedReactions(this.program.network).length };
    if (queue.bytes * batch.count > MOST_BINDING_BYTES) return this.runHalves(batch, control);
    const outcome = await this.attempt(batch, control, queue);
    if (!(outcome instanceof FailedLane)) return outcome;
    if (outcome.status !== Status.queueFull) throw outcome.error();
    this.queueLength = Math.max(this.queueLength, 4 * length);
    return this.run(batch, control);
  }

  private runHalves(batch: Batch, control: BatchControl): Promise<Summary> {
    const { job, first, count } = batch;
    if (count <= BLOCK_SIZE) throw beyondRange("The number of delayed firings under way");
    const half = cutBefore(job, first + inBlocks(count / 2), BLOCK_SIZE) - first;
    return inSteps(batch, control, (start, left) => {
      const size = start === first ? half : left;
      return { count: size, run: (part) => this.run({ job, first: start, count: size }, part) };
    });
  }

  private async attempt(
    batch: Batch,
    control: BatchControl,
    queue: { length: number; bytes: number },
  ): Promise<Summary | FailedLane> {
    const { device, program, pace } = this;
    const tables = (program.tables ?? program.recipe.table) ? (["read-only-storage"] as const) : [];
    const pipeline = await device.pipeline(program.shader.code, [...DRIVER_BINDINGS, ...tables]);
    const length = windowLength(program, device.kind, batch.count);
    const setting = { device, program, pipeline, pace, windowLength: length, queue };
    const outputs = batch.job.times.length;
    return device.withBuffers(async (allocate) => {
      const lanes = new Lanes(setting, batch, allocate);
      const collector = new Collector(device, program, batch);
      for (let start = 0; start < outputs; start += length) {
        const window = { start, end: Math.min(start + length, outputs) };
        const failed = await lanes.fill(window, control);
        if (failed) return failed;
        await collector.collect(lanes.samples, window);
      }
      return { tallies: lanes.tallies, ...collector.parts };
    });
  }
}
