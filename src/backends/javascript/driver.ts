// Runs a range of replicates on one thread, and records their values.
import { entryCount, type Job } from "../contract.js";
import { randomIndexOf } from "../points.js";
import { Recorder } from "../recorder.js";
import { emptyTallies, type Summary } from "../summary.js";
import type { ComputedDistribution } from "../../master-equation/solver.js";
import { acceptedMethod } from "./methods.js";
import type { Outputs } from "./path/outputs.js";
import { EFFORT_PER_WINDOW, TrajectoryDriver } from "./path/trajectory-driver.js";

/** Runs and records the replicates of one job, a range at a time. Pausing changes no number. */
export class Driver {
  private readonly tallies = emptyTallies();
  private readonly trajectory: TrajectoryDriver;
  private readonly outputs: Outputs;
  private readonly observed: Float64Array;
  private recorder!: Recorder;
  /** By replicate, for a method that computes distributions. Such a replicate is a whole point. */
  private readonly distributions = new Map<number, ComputedDistribution[]>();
  private end = 0;
  private replicateIndex = 0;
  private isUnderWay = false;

  constructor(private readonly job: Job) {
    const entries = new Float64Array(entryCount(job));
    this.outputs = { times: Float64Array.from(job.times), entries, next: 0, target: 0 };
    this.trajectory = new TrajectoryDriver(job, acceptedMethod(job), this.tallies, this.outputs);
    this.observed = new Float64Array(job.network.observables.length);
  }

  /** Takes up a range of replicates, and drops any that was under way. */
  begin(first: number, count: number): void {
    this.replicateIndex = first;
    this.end = first + count;
    this.isUnderWay = false;
    this.distributions.clear();
    this.recorder = new Recorder({ job: this.job, first, count });
    Object.assign(this.tallies, emptyTallies());
  }

  /** Works until the range is done, or until `performance.now()` has passed the deadline. */
  work(deadline: number): Summary | undefined {
    const { trajectory, job } = this;
    while (this.replicateIndex < this.end) {
      if (!this.isUnderWay) this.startReplicate();
      else if (this.outputs.next === job.times.length) this.finishReplicate();
      else if (trajectory.approachOutput()) this.record();
      if (trajectory.effort < EFFORT_PER_WINDOW) continue;
      trajectory.effort = 0;
      if (performance.now() >= deadline) return undefined;
    }
    const summary: Summary = { tallies: { ...this.tallies }, ...this.recorder.parts };
    for (const [replicate, distributions] of this.distributions)
      (summary.points?.get(replicate) ?? summary).distributions = distributions;
    return summary;
  }

  private startReplicate(): void {
    const { job } = this;
    this.trajectory.random.reset(job.seed, job.stream, randomIndexOf(job, this.replicateIndex));
    this.trajectory.start(this.replicateIndex);
    this.outputs.next = 0;
    this.isUnderWay = true;
  }

  private record(): void {
    const { observed } = this;
    const { entries } = this.outputs;
    const offset = this.outputs.next++ * observed.length;
    this.trajectory.observe(observed);
    for (let at = 0; at < observed.length; at++) entries[offset + at] = observed[at];
    if (!this.trajectory.distributions) return;
    if (offset === 0) this.distributions.set(this.replicateIndex, []);
    for (const distribution of this.trajectory.distributions)
      this.distributions.get(this.replicateIndex)?.push(distribution);
  }

  private finishReplicate(): void {
    this.recorder.add(this.outputs.entries);
    this.replicateIndex++;
    this.isUnderWay = false;
  }
}
