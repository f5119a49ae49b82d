// Runs batches of Array-RQMC, in which a replicate is an array of chains.
import { beyondRange } from "../../../compiler/float32/refusals.js";
import type { ArrayKernel } from "../../../methods/population/array/definition.js";
import { arrayPlanOf } from "../../../methods/population/array/plan.js";
import { type Batch, type BatchControl, type BatchLimits, entryCount } from "../../contract.js";
import { Recorder } from "../../recorder.js";
import type { Summary } from "../../summary.js";
import { type Device, MOST_BINDING_BYTES } from "../device/device.js";
import type { GpuProgram } from "../printer/gpu-program.js";
import { ARRAY_BINDINGS, ArrayBatch, wordsPerChain } from "./array-batch.js";
import { type ArraySchedule, passesOf } from "./passes.js";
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
    const words = Math.max(wordsPerChain(program), program.sampleWords, sortWords);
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
    const pipeline = await device.pipeline(program.shader.code, ARRAY_BINDINGS);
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
