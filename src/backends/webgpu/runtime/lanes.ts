// The host's side of shaders/driver.wgsl: one batch, a lane for each replicate.
import { type Batch, type BatchControl, setIndexOf } from "../../contract.js";
import { randomIndexOf } from "../../points.js";
import { addTallies, emptyTallies } from "../../summary.js";
import { wordOfReal } from "../../../compiler/float32/constants.js";
import type { Allocate, Device, Dispatch, Readback } from "../device/device.js";
import { MOST_DISPATCHES } from "../device/packing.js";
import { countTrip } from "../device/traffic.js";
import type { GpuProgram } from "../printer/gpu-program.js";
import { FailedLane } from "./diagnosis.js";
import type { Pace } from "../device/pace.js";
import { parameterWords } from "./parameter-words.js";
import {
  blankReport,
  type LaneCounts,
  type Report,
  reportOf,
  warpsOf,
  WORK_WORDS,
} from "./report.js";
import { longWords, tickWords } from "../../../compiler/timetable/ticks.js";

export const DRIVER_BINDINGS: GPUBufferBindingType[] = [
  "uniform",
  "read-only-storage",
  "read-only-storage",
  "storage",
  "storage",
  "storage",
  "storage",
];

/** The outputs from `start` up to `end`. */
export interface Window {
  start: number;
  end: number;
}

export interface LaneSetting {
  device: Device;
  program: GpuProgram;
  pipeline: GPUComputePipeline;
  pace: Pace;
  /** How many outputs the buffer of samples has room for. */
  windowLength: number;
  /** For each lane, the room in each ring of delayed firings, and the bytes of them all. */
  queue: { length: number; bytes: number };
}

const LAUNCH_WORDS = 26;
const NONE = 0xffffffff;

/** One dispatch of a round trip. */
interface Turn {
  window: Window;
  budget: number;
  index: number;
  isLast: boolean;
}

export class Lanes {
  readonly tallies = emptyTallies();
  readonly samples: GPUBuffer;
  /** For each dispatch of a round trip. */
  private readonly launches: GPUBuffer[] = [];
  private laneWords: GPUBuffer;
  private readonly work: GPUBuffer;
  /** The counts and rates of a network in tables, or else the delayed firings. */
  private readonly state: GPUBuffer;
  private readonly buffers: GPUBuffer[];
  private hasBegun = false;
  /** Where the list of unfinished lanes starts. Two lists take turns. */
  private list = NONE;
  private listed: LaneCounts = [0, 0];

  constructor(
    private readonly setting: LaneSetting,
    private readonly batch: Batch,
    private readonly allocate: Allocate,
  ) {
    const { program, windowLength, queue } = setting;
    const { job, first, count } = batch;
    const parameterSets = parameterWords(
      program,
      setIndexOf(job, first),
      setIndexOf(job, first + count - 1),
    );
    this.laneWords = allocate(4 * count * program.shader.words);
    this.samples = allocate(4 * count * windowLength * program.sampleWords);
    this.work = allocate(4 * (WORK_WORDS + this.firstList + 2 * count));
    const table = program.tables?.words ?? program.recipe.table;
    this.state = allocate(count * (program.tables?.stateBytes ?? queue.bytes));
    this.buffers = [
      allocate(program.timetableWords),
      allocate(parameterSets),
      this.laneWords,
      this.samples,
      this.work,
      this.state,
      ...(table ? [allocate(table)] : []),
    ];
  }

  /** Runs every lane until it has recorded the window, or until one has failed. The dispatches `first` precede that. */
  async fill(
    window: Window,
    control: BatchControl,
    first: Dispatch[] = [],
  ): Promise<FailedLane | undefined> {
    const { pace } = this.setting;
    const { count, job } = this.batch;
    const reached = job.times[window.end - 1] / job.times[job.times.length - 1] || 0;
    let budget = pace.firstBudget(count);
    const sums = { paths: count, steps: 0, laneSteps: 0 };
    [this.list, this.listed] = [NONE, [count, 0]];
    for (let lanes = count, age = 0; lanes > 0;) {
      control.signal?.throwIfAborted();
      const started = performance.now();
      const budgets = pace.packing.budgets(budget, age, lanes);
      const report = await this.roundTrip(window, { lanes, budgets }, first.splice(0));
      if (report.failedLane !== undefined) return this.readLane(report.failedLane);
      const seconds = (performance.now() - started) / 1000;
      const spent = budgets.reduce((sum, part) => sum + part);
      const last = { budget: spent, lanes, isFull: lanes === count, steps: report.steps, seconds };
      lanes = report.unfinished;
      age += spent;
      budget = pace.nextBudget(last, lanes);
      sums.steps += report.steps;
      sums.laneSteps += report.laneSteps;
      pace.packing.note(sums);
      addTallies(this.tallies, report);
      control.onProgress?.((report.progress + (count - lanes) * reached) / count);
    }
    return undefined;
  }

  /** Takes the lanes' state from another buffer from now on, and gives the one that held it. */
  swapWords(buffer: GPUBuffer): GPUBuffer {
    const old = this.laneWords;
    this.buffers[this.buffers.indexOf(old)] = this.laneWords = buffer;
    return old;
  }

  private async roundTrip(
    window: Window,
    { lanes, budgets }: { lanes: number; budgets: number[] },
    first: Dispatch[],
  ): Promise<Report> {
    const { device, pipeline } = this.setting;
    const dispatches = budgets.map((budget, index) => {
      const launch = (this.launches[index] ??= this.allocate(4 * LAUNCH_WORDS, "uniform"));
      const isLast = index === budgets.length - 1;
      device.write(launch, this.launchWords({ window, budget, index, isLast }));
      [this.hasBegun, this.list] = [true, this.nextList];
      return { pipeline, buffers: [launch, ...this.buffers], invocations: lanes };
    });
    device.write(this.work, blankReport(this.listed, budgets.length));
    const parts = [{ buffer: this.work, bytes: 4 * WORK_WORDS }];
    const bytes = await device.submit([...first, ...dispatches], parts);
    const report = reportOf(new Uint32Array(bytes), budgets.length);
    this.listed = report.left;
    countTrip(device.traffic, report);
    return report;
  }

  private get firstList(): number {
    return MOST_DISPATCHES * warpsOf(this.batch.count);
  }

  private get nextList(): number {
    return this.firstList + (this.list === this.firstList ? this.batch.count : 0);
  }

  private launchWords({ window, budget, index, isLast }: Turn): Uint32Array {
    const { job, first, count } = this.batch;
    const { tickLength } = this.setting.program;
    // A set with more replicates than the batch is shortened to fit a word. It still ends at the same lane.
    const replicatesPerSet = Math.min(job.replicatesPerSet ?? Infinity, count);
    const replicatesLeftInSet = job.replicatesPerSet
      ? job.replicatesPerSet - (first % job.replicatesPerSet)
      : count;
    return Uint32Array.of(
      ...longWords(job.seed),
      ...longWords(randomIndexOf(job, first)),
      ...longWords(Math.min(job.maxSteps, 2 ** 62)),
      ...tickWords(job.times[job.times.length - 1], tickLength),
      job.stream,
      count,
      Math.max(0, replicatesPerSet - replicatesLeftInSet),
      replicatesPerSet,
      wordOfReal(tickLength),
      wordOfReal(1 / tickLength),
      job.times.length,
      this.setting.queue.length,
      Number(!this.hasBegun),
      budget,
      window.start,
      window.end,
      index,
      Number(isLast),
      this.list,
      this.nextList,
      this.setting.pace.packing.stride,
      index * warpsOf(this.listed[0] + this.listed[1]),
    );
  }

  private async readLane(lane: number): Promise<FailedLane> {
    const { device, program } = this.setting;
    const wordsIn = (buffer: GPUBuffer, length: number): Readback[] =>
      Array.from({ length }, (_, word) => ({
        buffer,
        offset: 4 * (word * this.batch.count + lane),
        bytes: 4,
      }));
    const parts = [
      ...wordsIn(this.laneWords, program.shader.words),
      ...wordsIn(this.state, program.tables?.countWords ?? 0),
    ];
    const words = new Uint32Array(await device.submit([], parts));
    return new FailedLane(program, this.batch.first + lane, words);
  }
}
