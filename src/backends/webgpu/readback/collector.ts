// Turns the samples that lanes record into a batch's summary, on the device where that is possible.
import { type Batch, entryCount, histogramEntries, keepsSamples } from "../../contract.js";
import { type Piece, piecesOf } from "../../points.js";
import { Recorder } from "../../recorder.js";
import { type Statistics, type Summary, summaryOfPieces } from "../../summary.js";
import { emptyMoments, type Moments, MomentTree } from "../../../numerics/statistics/moments.js";
import type { Device } from "../device/device.js";
import type { GpuProgram } from "../printer/gpu-program.js";
import type { Window } from "../runtime/lanes.js";
import { Observations } from "./observations.js";
import { type Observer, observerOf } from "./observer.js";
import { RealSums, toleranceAt } from "./real-sums.js";
import { blocksOf, BlockSums, treeOf } from "./reduction.js";
import { tallySamples } from "./tally.js";

/** The sums of a smaller point would take more room than its samples. */
const LEAST_POINT_ON_DEVICE = 32;

/**
 * Where a job's samples are summed up: on the device, on the host as each window arrives, or on the
 * host once it has every replicate's whole trajectory.
 */
export function routeOf(program: GpuProgram): "device" | "windows" | "trajectories" {
  const { job, readout } = program;
  const { extras, points } = job;
  if (keepsSamples(job) || extras?.averageFrom !== undefined || entryCount(job) === 0) {
    return "trajectories";
  }
  const isLarge = !points || points.size >= LEAST_POINT_ON_DEVICE;
  if (readout.kind === "whole" && isLarge) return "device";
  if (histogramEntries(job).length > 0) return "trajectories";
  if (isLarge && observerOf(program)) return "device";
  return points ? "trajectories" : "windows";
}

/** Builds a batch's summary from the samples of one window of outputs after another. */
export class Collector {
  private readonly observations: Observations;
  private readonly pieces: Piece[];
  /** By piece. */
  private readonly statistics: Statistics[] = [];
  private trajectories?: Float64Array;

  constructor(
    private readonly device: Device,
    private readonly program: GpuProgram,
    private readonly batch: Batch,
  ) {
    this.observations = new Observations(program, batch);
    this.pieces = piecesOf(batch);
  }

  async collect(buffer: GPUBuffer, window: Window): Promise<void> {
    const { readout, sampleWords } = this.program;
    const { job, first, count } = this.batch;
    const route = routeOf(this.program);
    const offset = window.start * job.network.observables.length;
    if (route === "device" && readout.kind === "whole") {
      return this.sumOnDevice(buffer, this.observations.scales(readout.scales, window), offset);
    }
    const observer = route === "device" && observerOf(this.program);
    if (observer) return this.sumReals(buffer, observer, window);
    if (entryCount(job) === 0) return this.keepValues(new Float64Array(0), offset);
    const bytes = 4 * count * (window.end - window.start) * sampleWords;
    const words = new Int32Array(await this.device.submit([], [{ buffer, bytes }]));
    const values = this.observations.values(words, window);
    if (route === "trajectories") return this.keepValues(values, offset);
    const tree = new MomentTree().addReplicates(first, count, values, job.record === "kurtosis");
    this.keepNodes(0, tree.nodes, offset);
  }

  get parts(): Omit<Summary, "tallies"> {
    const { batch, trajectories, pieces, statistics } = this;
    if (!trajectories) return { ...summaryOfPieces(batch.job, pieces, statistics), samples: [] };
    const recorder = new Recorder(batch);
    const entries = entryCount(batch.job);
    for (let lane = 0; lane < batch.count; lane++) {
      recorder.add(trajectories.subarray(lane * entries, (lane + 1) * entries));
    }
    return recorder.parts;
  }

  private async sumOnDevice(
    buffer: GPUBuffer,
    scales: Float64Array,
    offset: number,
  ): Promise<void> {
    const { job, count } = this.batch;
    const samples = { buffer, replicates: count, scales, kurtosis: job.record === "kurtosis" };
    const pieces = blocksOf(this.pieces);
    const sums = await BlockSums.of(this.device, samples, pieces.flat());
    pieces.forEach((blocks, piece) => this.keepNodes(piece, treeOf(sums, blocks), offset));

    const entries = histogramEntries(job, scales.length);
    if (entries.length === 0) return;
    const tallied = await tallySamples(this.device, samples, { pieces, entries, sums });
    this.statistics.forEach((statistics, piece) => {
      statistics.histograms = (statistics.histograms ?? []).concat(tallied[piece]);
    });
  }

  private async sumReals(buffer: GPUBuffer, observer: Observer, window: Window): Promise<void> {
    const { device, program, batch } = this;
    const pieces = blocksOf(this.pieces);
    const sums = await RealSums.of({
      ...{ device, program, observer, batch, buffer, window },
      blocks: pieces.flat(),
      kurtosis: batch.job.record === "kurtosis",
      tolerance: ({ first, replicates }) => toleranceAt(first + replicates),
    });
    const offset = window.start * batch.job.network.observables.length;
    pieces.forEach((blocks, piece) => this.keepNodes(piece, treeOf(sums, blocks), offset));
  }

  private keepValues(values: Float64Array, offset: number): void {
    const { job, count } = this.batch;
    const [entries, allEntries] = [values.length / count, entryCount(job)];
    this.trajectories ??= entries === allEntries ? values : new Float64Array(count * allEntries);
    if (entries === allEntries) return;
    for (let lane = 0; lane < count; lane++) {
      this.trajectories.set(
        values.subarray(lane * entries, (lane + 1) * entries),
        lane * allEntries + offset,
      );
    }
  }

  /** Every window gives a tree of the same shape. */
  private keepNodes(piece: number, parts: Moments[], offset: number): void {
    const { job } = this.batch;
    const { moments } = (this.statistics[piece] ??= {
      moments: parts.map(({ first, count }) => ({
        ...emptyMoments(first, entryCount(job), job.record === "kurtosis"),
        count,
      })),
    });
    parts.forEach((part, at) => {
      for (const field of ["mean", "squares", "cubes", "fourths"] as const) {
        if (part[field].length > 0) moments[at][field].set(part[field], offset);
      }
    });
  }
}
