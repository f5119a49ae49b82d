// Runs batches of Array-RQMC, in which a replicate is an array of chains. It is the host's side of
// shaders/methods/population/array/driver.wgsl, where the arrays of one batch advance together.
import { beyondRange } from "../../../compiler/float32/refusals.js";
import type { ArrayKernel } from "../../../methods/population/array/definition.js";
import { arrayPlanOf } from "../../../methods/population/array/plan.js";
import { type Batch, type BatchControl, type BatchLimits, entryCount } from "../../contract.js";
import { Recorder } from "../../recorder.js";
import { addTallies, emptyTallies, type Summary } from "../../summary.js";
import {
  type Allocate,
  type Device,
  type Dispatch,
  MOST_BINDING_BYTES,
  type Readback,
} from "../device/device.js";
import { wordsPerOutput } from "../device/sizing.js";
import { countTrip } from "../device/traffic.js";
import type { GpuProgram } from "../printer/gpu-program.js";
import type { Submit } from "../readback/reduction.js";
import { FailedLane } from "../runtime/diagnosis.js";
import { parameterWords } from "../runtime/parameter-words.js";
import { meansOf } from "./means.js";
import {
  type ArraySchedule,
  launchLength,
  launchWords,
  needsSort,
  passesOf,
  pointWords,
} from "./passes.js";
import { mostDigitBitsOn, SORT_WORDS_PER_CHAIN, Sorter } from "./sorter.js";

interface Capacity {
  /** The chains that keep the device busy, and those beyond which nothing is gained. */
  least: number;
  most: number;
  /** The Poisson draws of one round trip: a tenth of a second or so. */
  draws: number;
}

const SOFTWARE: Capacity = { least: 2 ** 17, most: 2 ** 19, draws: 2 ** 24 };
const HARDWARE: Capacity = { least: 2 ** 20, most: 2 ** 21, draws: 2 ** 28 };

const MOST_PASSES_PER_TRIP = 64;
const MOST_ARRAYS = 1024;

const REPORT_WORDS = 4;

/** A chain keeps only its counts, unless there are events. Then it keeps what a path does. */
function wordsPerChain({ shader, network }: GpuProgram): number {
  const kept = network.events.length > 0 ? /^(path|remainders)\b/ : /^(path.counts|remainders)\b/;
  return [...shader.offsets.keys()].filter((place) => kept.test(place)).length;
}

export interface ArrayBatchSetup extends ArraySchedule {
  device: Device;
  pipeline: GPUComputePipeline;
  sorter: Sorter;
  passesPerTrip: number;
}

class ArrayBatch {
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
    const { device, program, passes, plan } = this.setting;
    const { output } = passes[to - 1];
    const indices = Array.from({ length: to - from }, (_, at) => from + at);
    const submit: Submit = (dispatches, parts) => this.roundTrip(indices, dispatches, parts);
    if (output === undefined) return submit([], []).then(() => []);
    const { first, count: arrays } = this.batch;
    const samples = { device, program, buffer: this.buffers.samples, first, arrays };
    return meansOf({ ...samples, chains: 2 ** plan.bits }, output, submit);
  }

  private async roundTrip(
    indices: number[],
    later: readonly Dispatch[],
    parts: readonly Readback[],
  ): Promise<ArrayBuffer> {
    const { device, passes } = this.setting;
    const report = { buffer: this.buffers.report, bytes: 4 * REPORT_WORDS };
    device.write(report.buffer, new Uint32Array(REPORT_WORDS));
    const dispatches = indices.flatMap((index, slot) => this.dispatchesOf(index, slot));
    const bytes = await device.submit([...dispatches, ...later], [report, ...parts]);
    const [clamped, failed, rounded, divergence] = new Uint32Array(bytes, 0, REPORT_WORDS);
    if (failed) throw await this.failure();
    const lanes = indices.map(() => this.chains);
    const steps = this.chains * indices.filter((index) => passes[index].leaps).length;
    countTrip(device.traffic, { lanes, steps, laneSteps: steps, unfinished: 0 });
    addTallies(this.tallies, { ...emptyTallies(), clamped, rounded, divergence });
    return bytes.slice(report.bytes);
  }

  private dispatchesOf(index: number, slot: number): Dispatch[] {
    const { device, pipeline, sorter, plan, passes } = this.setting;
    const { first } = this.batch;
    const launch = this.launches[slot];
    device.write(launch, launchWords(this.setting, index, { shape: sorter.shape, first }));
    const pass = { pipeline, buffers: [launch, ...this.bound], invocations: this.chains };
    return needsSort(plan, passes[index]) ? [...sorter.dispatches, pass] : [pass];
  }

  private async failure(): Promise<Error> {
    const { device, program } = this.setting;
    const lane = { buffer: this.buffers.laneWords, bytes: 4 * program.shader.words };
    return new FailedLane(program, 0, new Uint32Array(await device.submit([], [lane]))).error();
  }
}

/** Runs the batches of a job whose replicates are arrays. No leap or sort waits for the host. */
export class ArrayRunner {
  readonly limits: BatchLimits;
  private readonly schedule: ArraySchedule;
  private readonly capacity: Capacity;

  constructor(
    private readonly device: Device,
    program: GpuProgram,
    private readonly kernel: ArrayKernel,
  ) {
    const plan = arrayPlanOf(program.job, kernel);
    this.schedule = { program, plan, passes: passesOf(program) };
    this.capacity = device.kind === "hardware" ? HARDWARE : SOFTWARE;

    const sortWords = Math.max(1, plan.levels.length) + SORT_WORDS_PER_CHAIN;
    const words = Math.max(wordsPerChain(program), wordsPerOutput(program), sortWords);
    const fitting = (MOST_BINDING_BYTES / 4 - program.shader.words) / words;
    if (kernel.chains > fitting) throw beyondRange(`An array of ${kernel.chains} such chains`);
    const arraysIn = (chains: number): number =>
      Math.max(1, Math.min(MOST_ARRAYS, Math.floor(Math.min(chains, fitting) / kernel.chains)));
    const { least, most } = this.capacity;
    this.limits = { granule: 1, least: arraysIn(least), most: arraysIn(most) };
  }

  async run(batch: Batch, control: BatchControl): Promise<Summary> {
    const { device, schedule } = this;
    const { program, plan, passes } = schedule;
    const { job, count } = batch;
    const chains = count * this.kernel.chains;
    const affordable = Math.ceil(this.capacity.draws / (chains * program.network.reactions.length));
    const passesPerTrip = Math.min(MOST_PASSES_PER_TRIP, passes.length, affordable);
    const pipeline = await device.pipeline(program.shader.code);
    const order = { ...plan, arrays: count, mostDigitBits: mostDigitBitsOn(device.kind) };
    const entries = Array.from({ length: count }, () => new Float64Array(entryCount(job)));

    const { tallies } = await device.withBuffers(async (allocate) => {
      const sorter = await Sorter.create(device, order, allocate);
      const setting = { ...schedule, device, pipeline, sorter, passesPerTrip };
      const arrays = new ArrayBatch(setting, batch, allocate);
      for (let from = 0, to = 1; to <= passes.length; to++) {
        const { output } = passes[to - 1];
        if (output === undefined && to - from < passesPerTrip) continue;
        control.signal?.throwIfAborted();
        (await arrays.runPasses(from, to)).forEach((means, array) => {
          entries[array].set(means, (output as number) * means.length);
        });
        from = to;
        control.onProgress?.(to / passes.length);
      }
      return arrays;
    });
    const steps = chains * passes.filter(({ leaps }) => leaps).length;
    const recorder = new Recorder(batch);
    for (const values of entries) recorder.add(values);
    return { tallies: { ...tallies, steps }, ...recorder.parts };
  }
}
