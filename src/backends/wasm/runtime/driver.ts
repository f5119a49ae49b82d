// Runs a range of replicates in the lanes of one kernel. A lane whose path has ended takes the next
// replicate, and the values are recorded in the order of the replicates.
import { ManyleapError } from "../../../model/errors.js";
import { entryCount } from "../../contract.js";
import { Recorder } from "../../recorder.js";
import { emptyTallies, type Summary } from "../../summary.js";
import type { RangeDriver } from "../../threads/local-thread.js";
import { LANES, RESERVED } from "../layout.js";
import { HostProgram } from "./host-path.js";
import { type KernelInstance, returnInstance, takeInstance } from "./instance.js";
import { Lane } from "./lane.js";
import type { WasmJob } from "./wasm-job.js";

/** Finished replicates wait for a slower one before them, up to so many values and so many replicates. */
const [MOST_WAITING_VALUES, MOST_WAITING] = [2 ** 22, 2 ** 14];

/** The rounds of one call, times the reactions: about a quarter of a millisecond. */
const EFFORT_PER_CALL = 2048;
const CALLS_BETWEEN_LOOKS_AT_CLOCK = 32;

export class LaneDriver implements RangeDriver {
  private readonly tallies = emptyTallies();
  /** The first `inUse` have a path. They stay together, so that the kernel can skip idle vectors. */
  private readonly lanes: Lane[];
  private inUse = 0;
  private instance?: KernelInstance;
  private recorder!: Recorder;
  /** A ring with the outcomes of the replicates from `recorded` up to `next`, as far as they are in. */
  private readonly outcomes: (Float64Array | ManyleapError | undefined)[];
  private readonly spareEntries: Float64Array[] = [];
  private recorded = 0;
  private next = 0;
  private end = 0;

  constructor(private readonly job: WasmJob) {
    const host = new HostProgram(job, this.tallies);
    this.lanes = Array.from({ length: LANES }, () => new Lane(host));
    const length = Math.min(MOST_WAITING, Math.ceil(MOST_WAITING_VALUES / entryCount(job)));
    this.outcomes = new Array(length);
  }

  begin(first: number, count: number): void {
    const instance = (this.instance ??= takeInstance(this.job.program));
    this.lanes.forEach((lane, position) => lane.park(instance, position));
    if (this.recorded < this.next) this.outcomes.fill(undefined);
    this.inUse = 0;
    this.recorded = this.next = first;
    this.end = first + count;
    this.recorder = new Recorder({ job: this.job, first, count });
    Object.assign(this.tallies, emptyTallies());
  }

  work(deadline: number): Summary | undefined {
    const { program, network } = this.job;
    const instance = this.instance as KernelInstance;
    const rounds = Math.ceil(EFFORT_PER_CALL / (network.reactions.length + 1));
    for (let calls = 1; ; calls++) {
      while (this.inUse < LANES && this.startIn(this.lanes[this.inUse])) this.inUse++;
      if (this.inUse === 0) break;
      const lanes = (1 << this.inUse) - 1;
      instance.integers[RESERVED.end] = program.start + ((this.inUse + 3) >> 2) * program.stride;
      const going = instance.advance(lanes, rounds);
      // From the last lane down, since one that is left without a path changes places with the last.
      for (let halted = lanes & ~going; halted !== 0;) {
        const position = 31 - Math.clz32(halted);
        halted ^= 1 << position;
        this.resume(position);
      }
      const isTimeToLook = going === lanes || calls % CALLS_BETWEEN_LOOKS_AT_CLOCK === 0;
      if (isTimeToLook && performance.now() >= deadline) return undefined;
    }
    returnInstance(program, instance);
    this.instance = undefined;
    return { tallies: { ...this.tallies }, ...this.recorder.parts };
  }

  /** False if no replicate is left for the lane, or none may start yet. */
  private startIn(lane: Lane): boolean {
    while (this.next < this.end && this.next - this.recorded < this.outcomes.length) {
      const entries = this.spareEntries.pop() ?? new Float64Array(entryCount(this.job));
      let failure: ManyleapError | undefined;
      try {
        lane.start(this.next++, entries);
        if (!lane.isFinished) return true;
      } catch (error) {
        failure = this.failureOf(lane, error);
      }
      this.enter(lane.replicate, failure ?? entries);
    }
    return false;
  }

  private resume(position: number): void {
    const { lanes } = this;
    const lane = lanes[position];
    let failure: ManyleapError | undefined;
    try {
      lane.resume();
      if (!lane.isFinished) return;
    } catch (error) {
      failure = this.failureOf(lane, error);
    }
    this.enter(lane.replicate, failure ?? lane.entries);
    if (this.startIn(lane)) return;
    const last = --this.inUse;
    lanes[last].moveTo(position);
    [lanes[position], lanes[last]] = [lanes[last], lane];
    lane.park(this.instance as KernelInstance, last);
  }

  /** Earlier replicates run on, so that the error is that of the first to fail, in any lanes. */
  private failureOf(lane: Lane, error: unknown): ManyleapError {
    if (!(error instanceof ManyleapError)) throw error;
    this.end = Math.min(this.end, lane.replicate);
    return error;
  }

  private enter(replicate: number, outcome: Float64Array | ManyleapError): void {
    const { outcomes } = this;
    outcomes[replicate % outcomes.length] = outcome;
    for (; this.recorded < this.next; this.recorded++) {
      const first = outcomes[this.recorded % outcomes.length];
      if (!first) return;
      if (first instanceof ManyleapError) throw first;
      outcomes[this.recorded % outcomes.length] = undefined;
      this.recorder.add(first);
      this.spareEntries.push(first);
    }
  }
}
