// The host's side of shaders/driver.wgsl: one batch, a lane for each replicate.
import { type Batch, type BatchControl, setIndexOf } from "../../contract.js";
import { randomIndexOf } from "../../points.js";
import { addTallies, emptyTallies, type Tallies } from "../../summary.js";
import { wordOfReal } from "../../../compiler/float32/constants.js";
import { type Allocate, type Device, type Dispatch, WORKGROUP_SIZE } from "../device/device.js";
import type { GpuProgram } from "../printer/gpu-program.js";
import { FailedLane } from "./diagnosis.js";
import type { Pace } from "../device/pace.js";
import { parameterWords } from "./parameter-words.js";
import { longOfWords, longWords, tickWords } from "../../../compiler/timetable/ticks.js";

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

const LAUNCH_WORDS = 20;
const REPORT_WORDS = 32;
const MOST_REPORTS = 32;

interface Report extends Tallies {
  unfinished: number;
  /** The sum of the unfinished lanes' shares of the horizon. */
  progress: number;
  failedLane?: number;
}

function joinReports(words: Uint32Array): Report {
  const parts = Array.from({ length: words.length / REPORT_WORDS }, (_, at) =>
    words.subarray(at * REPORT_WORDS),
  );
  const total = (word: number): number => parts.reduce((sum, part) => sum + part[word], 0);
  const tally = (at: number): number => longOfWords(total(2 * at), total(2 * at + 1));
  const failed = Math.max(...parts.map((part) => part[16]));
  return {
    steps: tally(0),
    clamped: tally(1),
    rejected: tally(2),
    bounded: tally(3),
    exact: tally(4),
    solverSteps: 0,
    rounded: tally(5),
    divergence: tally(6),
    unfinished: total(14),
    progress: total(15) / 256,
    failedLane: failed === 0 ? undefined : ~failed >>> 0,
  };
}

export class Lanes {
  readonly tallies = emptyTallies();
  readonly samples: GPUBuffer;
  private readonly launch: GPUBuffer;
  private laneWords: GPUBuffer;
  private readonly reports: GPUBuffer;
  private readonly buffers: GPUBuffer[];
  private hasBegun = false;

  constructor(
    private readonly setting: LaneSetting,
    private readonly batch: Batch,
    allocate: Allocate,
  ) {
    const { program, windowLength, queue } = setting;
    const { job, first, count } = batch;
    const parameterSets = parameterWords(
      program,
      setIndexOf(job, first),
      setIndexOf(job, first + count - 1),
    );
    this.launch = allocate(4 * LAUNCH_WORDS, "uniform");
    this.laneWords = allocate(4 * count * program.shader.words);
    this.samples = allocate(4 * count * windowLength * program.sampleWords);
    const workgroups = Math.ceil(count / WORKGROUP_SIZE);
    this.reports = allocate(4 * REPORT_WORDS * Math.min(workgroups, MOST_REPORTS));
    const table = program.tables?.words ?? program.recipe.table;
    this.buffers = [
      this.launch,
      allocate(program.timetableWords),
      allocate(parameterSets),
      this.laneWords,
      this.samples,
      this.reports,
      allocate(count * (program.tables?.stateBytes ?? queue.bytes)),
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
    for (let lanes = count; lanes > 0;) {
      control.signal?.throwIfAborted();
      const started = performance.now();
      const report = await this.dispatch(window, budget, first.splice(0));
      if (report.failedLane !== undefined) return this.readLane(report.failedLane);
      const seconds = (performance.now() - started) / 1000;
      const last = { budget, lanes, isFull: lanes === count, steps: report.steps, seconds };
      lanes = report.unfinished;
      budget = pace.nextBudget(last, lanes);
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

  private async dispatch(window: Window, budget: number, first: Dispatch[]): Promise<Report> {
    const { device, pipeline } = this.setting;
    device.write(this.launch, this.launchWords(window, budget));
    device.write(this.reports, new Uint32Array(this.reports.size / 4));
    this.hasBegun = true;
    const bytes = await device.submit(
      [...first, { pipeline, buffers: this.buffers, invocations: this.batch.count }],
      [{ buffer: this.reports, bytes: this.reports.size }],
    );
    return joinReports(new Uint32Array(bytes));
  }

  private launchWords(window: Window, budget: number): Uint32Array {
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
    );
  }

  private async readLane(lane: number): Promise<FailedLane> {
    const { device, program } = this.setting;
    const parts = Array.from({ length: program.shader.words }, (_, word) => ({
      buffer: this.laneWords,
      offset: 4 * (word * this.batch.count + lane),
      bytes: 4,
    }));
    const words = new Uint32Array(await device.submit([], parts));
    return new FailedLane(program, this.batch.first + lane, words);
  }
}
