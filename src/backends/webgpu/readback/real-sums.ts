// The moments of real-valued observables, which the device evaluates in f32 and sums over blocks of
// replicates. Where its bound on the error is too large, the host evaluates that block again in f64.
// A block's own samples and place decide this, so no result depends on the batches.
import gather from "../../../../shaders/readback/gather.wgsl";
import {
  emptyMoments,
  type Moments,
  MomentTree,
  pooled,
} from "../../../numerics/statistics/moments.js";
import { type Batch, setIndexOf } from "../../contract.js";
import { type Allocate, type Device, WORKGROUP_SIZE } from "../device/device.js";
import type { GpuProgram } from "../printer/gpu-program.js";
import { fillShader } from "../printer/text/shader-text.js";
import type { Window } from "../runtime/lanes.js";
import { Observations } from "./observations.js";
import { type Observer, UNKNOWN_ERROR } from "./observer.js";
import {
  BLOCK_SIZE,
  type BlockMoments,
  BlockSums,
  reduction,
  type ReplicateBlock,
  type Submit,
} from "./reduction.js";

const GATHER_CODE = fillShader(gather, { workgroupSize: WORKGROUP_SIZE });

/** What the host takes in at once. */
const MOST_GATHERED_WORDS = 2 ** 22;

/** The scales that observe.wgsl can choose, since `**` is slow. */
const MOST_BITS = 128;
const POWERS_OF_HALF = new Float64Array(2 * MOST_BITS).map((_, at) => 2 ** (MOST_BITS - at));

const FIELDS = ["mean", "squares", "cubes", "fourths"] as const;

/**
 * The most that the mean of the n-th sample's block may be off, in standard deviations. The mean
 * of 1/√n up to N is below 2/√N, so a run of any length is off by under a tenth of its standard error.
 */
export const toleranceAt = (n: number): number => 0.05 / Math.sqrt(n);

export interface RealSamples {
  device: Device;
  program: GpuProgram;
  observer: Observer;
  batch: Batch;
  /** The recorded states: all the outputs of the window for one replicate, then those of the next. */
  buffer: GPUBuffer;
  window: Window;
  blocks: ReplicateBlock[];
  kurtosis: boolean;
  /** The most that a block's mean may be off, in its standard deviations. */
  tolerance(block: ReplicateBlock): number;
}

/** The entries of one block at one output, which counts from the start of the window, that f32 leaves in doubt. */
interface Doubt {
  block: ReplicateBlock;
  output: number;
  observables: number[];
}

export class RealSums implements BlockMoments {
  readonly entries: number;
  readonly kurtosis: boolean;
  private readonly outputs: number;
  private readonly observables: number;
  /** By block. */
  private readonly moments: Moments[] = [];

  private constructor(private readonly samples: RealSamples) {
    const { window, batch, kurtosis } = samples;
    this.outputs = window.end - window.start;
    this.observables = batch.job.network.observables.length;
    this.entries = this.outputs * this.observables;
    this.kurtosis = kurtosis;
  }

  static async of(samples: RealSamples, submit?: Submit): Promise<RealSums> {
    const { device, program } = samples;
    const sums = new RealSums(samples);
    const doubts = await device.withBuffers((allocate) =>
      sums.sumOnDevice(allocate, submit ?? device.submit.bind(device)),
    );
    const most = Math.floor(MOST_GATHERED_WORDS / (BLOCK_SIZE * program.sampleWords));
    for (let at = 0; at < doubts.length; at += most) await sums.settle(doubts.slice(at, at + most));
    return sums;
  }

  write(moments: Moments, { index }: ReplicateBlock): void {
    for (const field of FIELDS) moments[field].set(this.moments[index][field]);
  }

  private async sumOnDevice(allocate: Allocate, submit: Submit): Promise<Doubt[]> {
    const { device, program, observer, batch, buffer, window, blocks } = this.samples;
    const { outputs, entries } = this;
    const { strides } = observer;
    const blockWords = blocks.flatMap(({ lane, replicates }) => {
      const set = strides.set && setIndexOf(batch.job, batch.first + lane);
      return [lane, lane + replicates, set * strides.set + window.start * strides.output];
    });
    const [accuracies, origins] = [8 * entries, 4 * outputs * program.sampleWords].map((each) => ({
      buffer: allocate(each * blocks.length),
      bytes: each * blocks.length,
    }));
    const values = allocate(4 * batch.count * entries);
    const observing = {
      pipeline: await device.pipeline(observer.code),
      buffers: [
        allocate(Uint32Array.of(blocks.length, outputs, strides.output), "uniform"),
        buffer,
        allocate(Uint32Array.from(blockWords)),
        allocate(observer.constants),
        values,
        accuracies.buffer,
        origins.buffer,
      ],
      invocations: blocks.length * outputs,
    };
    const scaled = { buffer: values, entries, accuracies: accuracies.buffer };
    const { dispatch, part } = await reduction({ device, allocate }, scaled, blocks);
    const read = await submit([observing, dispatch], [part, accuracies, origins]);
    return this.take(
      read,
      new Float32Array(read, part.bytes, accuracies.bytes / 4),
      new Int32Array(read, part.bytes + accuracies.bytes),
    );
  }

  private take(read: ArrayBuffer, accuracies: Float32Array, origins: Int32Array): Doubt[] {
    const { program, batch, window, blocks, tolerance } = this.samples;
    const { entries, observables } = this;
    const scaleOf = (block: number, entry: number): number =>
      POWERS_OF_HALF[accuracies[2 * (block * entries + entry)] + MOST_BITS];
    const sums = new BlockSums(read, this, scaleOf);
    const lanes = blocks.map(({ lane }) => lane);
    let firstValues: Float64Array | undefined;
    const doubts: Doubt[] = [];
    for (const block of blocks) {
      const moments = emptyMoments(block.first, entries, this.kurtosis);
      moments.count = block.replicates;
      sums.write(moments, block);
      this.moments.push(moments);
      const allowed = tolerance(block) * Math.sqrt(block.replicates);
      for (let entry = 0, at = block.index * entries; entry < entries; entry++, at++) {
        const errors = accuracies[2 * at + 1];
        if (errors < 0) {
          // The replicates agree, so the first one's value in f64 is that of all.
          firstValues ??= new Observations(program, batch, lanes).values(origins, window);
          moments.mean[entry] = firstValues[at];
          for (const field of FIELDS.slice(1, this.kurtosis ? 4 : 2))
            moments[field][entry] = firstValues[at] - firstValues[at];
        } else if (
          errors >= UNKNOWN_ERROR ||
          errors > allowed * Math.sqrt(moments.squares[entry])
        ) {
          const [output, last] = [Math.floor(entry / observables), doubts.at(-1)];
          if (last?.block === block && last.output === output)
            last.observables.push(entry % observables);
          else doubts.push({ block, output, observables: [entry % observables] });
        }
      }
    }
    return doubts;
  }

  /** Reads the states back, and evaluates them in f64. */
  private async settle(doubts: Doubt[]): Promise<void> {
    const { program, batch, window } = this.samples;
    const { observables, kurtosis } = this;
    const words = await this.gather(doubts);
    let start = 0;
    for (const doubt of doubts) {
      const { lane, replicates, index } = doubt.block;
      const own = words.subarray(start, (start += replicates * program.sampleWords));
      const output = window.start + doubt.output;
      const part = { job: batch.job, first: batch.first + lane, count: replicates };
      const values = new Observations(program, part).values(own, {
        start: output,
        end: output + 1,
      });
      const exact = pooled(new MomentTree().addReplicates(0, replicates, values, kurtosis).nodes);
      for (const field of FIELDS.slice(0, kurtosis ? 4 : 2)) {
        for (const at of doubt.observables)
          this.moments[index][field][doubt.output * observables + at] = exact[field][at];
      }
    }
  }

  private async gather(doubts: Doubt[]): Promise<Int32Array> {
    const { device, program, buffer } = this.samples;
    const { sampleWords } = program;
    let length = 0;
    const tasks = doubts.flatMap(({ block: { lane, replicates }, output }) => {
      const task = [(lane * this.outputs + output) * sampleWords, length, replicates];
      length += replicates * sampleWords;
      return task;
    });
    const pipeline = await device.pipeline(GATHER_CODE);
    const read = await device.withBuffers((allocate) => {
      const shape = Uint32Array.of(doubts.length, sampleWords, this.outputs * sampleWords);
      const part = { buffer: allocate(4 * length), bytes: 4 * length };
      const buffers = [
        allocate(shape, "uniform"),
        buffer,
        allocate(Uint32Array.from(tasks)),
        part.buffer,
      ];
      return device.submit(
        [{ pipeline, buffers, invocations: doubts.length * sampleWords }],
        [part],
      );
    });
    return new Int32Array(read);
  }
}
