import { type Batch, cellCount } from "../methods/batch.js";
import type { Summary } from "../methods/summary.js";
import { emptyMoments, type Moments, MomentTree } from "../numerics/moments.js";
import type { Device } from "./device.js";
import type { Window } from "./lanes.js";
import { Observations } from "./observations.js";
import type { Program } from "./program.js";
import { reduceOnDevice } from "./reduction.js";

/** Builds a batch's summary from the samples of one window of outputs after another. */
export class Collector {
  private readonly observations: Observations;
  private readonly values: Float64Array;
  private nodes?: Moments[];

  constructor(
    private readonly device: Device,
    private readonly program: Program,
    private readonly batch: Batch,
  ) {
    const { job, count } = batch;
    this.observations = new Observations(program, batch);
    this.values = new Float64Array(job.record === "samples" ? count * cellCount(job) : 0);
  }

  async collect(buffer: GPUBuffer, window: Window): Promise<void> {
    const { readout, sampleWords } = this.program;
    const { job, first, count } = this.batch;
    const offset = window.start * job.network.observables.length;
    if (cellCount(job) > 0 && readout.kind === "whole" && job.record !== "samples") {
      const scales = this.observations.scales(readout.scales, window);
      const samples = { buffer, first, units: count, scales, kurtosis: job.record === "kurtosis" };
      return this.keepNodes(await reduceOnDevice(this.device, samples), offset);
    }
    const bytes = 4 * count * (window.end - window.start) * sampleWords;
    const words = new Int32Array(await this.device.submit([], [{ buffer, bytes }]));
    const values = cellCount(job) > 0 ? this.observations.values(words, window) : this.values;
    if (job.record === "samples") this.keepValues(values, offset);
    else this.keepNodes(this.reduceOnHost(values), offset);
  }

  get parts(): Omit<Summary, "tallies"> {
    if (this.nodes) return { moments: this.nodes, samples: [] };
    return { moments: [], samples: [{ first: this.batch.first, values: this.values }] };
  }

  private reduceOnHost(values: Float64Array): Moments[] {
    const { job, first, count } = this.batch;
    const cells = values.length / count;
    const tree = new MomentTree();
    for (let lane = 0; lane < count; lane++) {
      const unit = values.subarray(lane * cells, (lane + 1) * cells);
      tree.addUnit(first + lane, unit, job.record === "kurtosis");
    }
    return tree.nodes;
  }

  private keepValues(values: Float64Array, offset: number): void {
    const { job, count } = this.batch;
    const cells = values.length / count;
    if (cells === cellCount(job)) return this.values.set(values);
    for (let lane = 0; lane < count; lane++) {
      this.values.set(
        values.subarray(lane * cells, (lane + 1) * cells),
        lane * cellCount(job) + offset,
      );
    }
  }

  /** Every window gives a tree of the same shape. */
  private keepNodes(parts: Moments[], offset: number): void {
    const { job } = this.batch;
    const nodes = (this.nodes ??= parts.map(({ first, count }) => ({
      ...emptyMoments(first, cellCount(job), job.record === "kurtosis"),
      count,
    })));
    parts.forEach((part, at) => {
      for (const field of ["mean", "squares", "cubes", "fourths"] as const) {
        if (part[field].length > 0) nodes[at][field].set(part[field], offset);
      }
    });
  }
}
