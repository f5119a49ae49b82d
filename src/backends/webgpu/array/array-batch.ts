// The host's side of shaders/methods/population/array/driver.wgsl: the arrays of one batch, which advance together.
import type { Batch } from "../../contract.js";
import { addTallies, emptyTallies } from "../../summary.js";
import type { Allocate, Device, Dispatch } from "../device/device.js";
import type { GpuProgram } from "../printer/gpu-program.js";
import { Observations } from "../readback/observations.js";
import { FailedLane } from "../runtime/diagnosis.js";
import { parameterWords } from "../runtime/parameter-words.js";
import { type ArraySchedule, launchLength, launchWords, needsSort, pointWords } from "./passes.js";
import type { Sorter } from "./sorter.js";

export const ARRAY_BINDINGS: GPUBufferBindingType[] = [
  "uniform",
  "read-only-storage",
  "read-only-storage",
  "storage",
  "storage",
  "storage",
  "storage",
  "read-only-storage",
];

const REPORT_WORDS = 4;

/** The host turns this many chains' samples into values at a time. */
const MOST_CHAINS_AT_ONCE = 2 ** 13;

/** A chain keeps only its counts, unless there are events. Then it keeps what a path does. */
export function wordsPerChain({ shader, network }: GpuProgram): number {
  const kept = network.events.length > 0 ? /^(path|remainders)\b/ : /^(path.counts|remainders)\b/;
  return [...shader.offsets.keys()].filter((place) => kept.test(place)).length;
}

export interface ArrayBatchSetup extends ArraySchedule {
  device: Device;
  pipeline: GPUComputePipeline;
  sorter: Sorter;
  passesPerTrip: number;
}

export class ArrayBatch {
  readonly tallies = emptyTallies();
  private readonly chains: number;
  private readonly launches: GPUBuffer[];
  private readonly buffers: Record<"laneWords" | "samples" | "report", GPUBuffer>;
  private readonly bound: GPUBuffer[];

  constructor(
    private readonly setting: ArrayBatchSetup,
    private readonly batch: Batch,
    allocate: Allocate,
  ) {
    const { program, plan, passesPerTrip, sorter } = setting;
    this.chains = batch.count << plan.bits;
    this.launches = Array.from({ length: passesPerTrip }, () =>
      allocate(4 * launchLength(setting), "uniform"),
    );
    const { laneWords, samples, report } = (this.buffers = {
      laneWords: allocate(4 * (program.shader.words + this.chains * wordsPerChain(program))),
      samples: allocate(4 * this.chains * program.sampleWords),
      report: allocate(4 * REPORT_WORDS),
    });
    const tables = [program.timetableWords, parameterWords(program, 0, 0), pointWords(plan)];
    const [timetable, parameterSet, points] = tables.map((words) => allocate(words));
    this.bound = [timetable, parameterSet, laneWords, samples, report, sorter.buffer, points];
  }

  /** One round trip over some passes. If the last has an output, it gives each array's means. */
  async runPasses(from: number, to: number): Promise<Float64Array[]> {
    const { device, program, passes } = this.setting;
    const { report, samples } = this.buffers;
    const { output } = passes[to - 1];
    const indices = Array.from({ length: to - from }, (_, at) => from + at);
    device.write(report, new Uint32Array(REPORT_WORDS));
    const parts = [{ buffer: report, bytes: 4 * REPORT_WORDS }];
    if (output !== undefined) {
      parts.push({ buffer: samples, bytes: 4 * this.chains * program.sampleWords });
    }
    const dispatches = indices.flatMap((index, slot) => this.dispatchesOf(index, slot));
    const bytes = await device.submit(dispatches, parts);
    const [clamped, failed, rounded, divergence] = new Uint32Array(bytes, 0, REPORT_WORDS);
    if (failed) throw await this.failure();
    addTallies(this.tallies, { ...emptyTallies(), clamped, rounded, divergence });
    if (output === undefined) return [];
    return this.meansOf(new Int32Array(bytes, 4 * REPORT_WORDS), output);
  }

  private dispatchesOf(index: number, slot: number): Dispatch[] {
    const { device, pipeline, sorter, plan, passes } = this.setting;
    const { first } = this.batch;
    const launch = this.launches[slot];
    device.write(launch, launchWords(this.setting, index, { shape: sorter.shape, first }));
    const pass = { pipeline, buffers: [launch, ...this.bound], invocations: this.chains };
    return needsSort(plan, passes[index]) ? [...sorter.dispatches, pass] : [pass];
  }

  /** In f64, since the error of an array's mean can be below 1e-7 of it. */
  private meansOf(words: Int32Array, output: number): Float64Array[] {
    const { program, plan } = this.setting;
    const { sampleWords } = program;
    const { job, count } = this.batch;
    const { length } = job.network.observables;
    const chains = 2 ** plan.bits;
    const some = Math.min(chains, MOST_CHAINS_AT_ONCE);
    const observations = new Observations(program, { job, first: 0, count: some });
    return Array.from({ length: count }, (_, array) => {
      const sums = new Float64Array(length);
      let origin: Float64Array | undefined;
      for (let chain = array * chains; chain < (array + 1) * chains; chain += some) {
        const part = words.subarray(chain * sampleWords, (chain + some) * sampleWords);
        const values = observations.values(part, { start: output, end: output + 1 });
        origin ??= values.slice(0, length);
        for (let entry = 0; entry < length; entry++) {
          for (let at = entry; at < values.length; at += length)
            sums[entry] += values[at] - origin[entry];
        }
      }
      return sums.map((sum, entry) => (origin as Float64Array)[entry] + sum / chains);
    });
  }

  private async failure(): Promise<Error> {
    const { device, program } = this.setting;
    const lane = { buffer: this.buffers.laneWords, bytes: 4 * program.shader.words };
    return new FailedLane(program, 0, new Uint32Array(await device.submit([], [lane]))).error();
  }
}
