// Runs a range of replicates on one thread, and records their values.
import { entryCount, type Job } from "../contract.js";
import { randomIndexOf } from "../points.js";
import { Recorder } from "../recorder.js";
import { emptyTallies, type Summary } from "../summary.js";
import type { ComputedDistribution } from "../../master-equation/solver.js";
import { acceptedMethod } from "./methods.js";
import { EFFORT_PER_WINDOW, TrajectoryDriver } from "./path/trajectory-driver.js";

/** Runs and records the replicates of one job, a range at a time. Pausing changes no number. */
export class Driver {
  private readonly tallies = emptyTallies();
  private readonly trajectory: TrajectoryDriver;
  private readonly entries: Float64Array;
  private readonly observed: Float64Array;
  private recorder!: Recorder;
  /** By replicate, for a method that computes distributions. Such a replicate is a whole point. */
  private readonly distributions = new Map<number, ComputedDistribution[]>();
  private end = 0;
  private replicateIndex = 0;
  /** The next output of the replicate under way; -1 between replicates. */
  private output = -1;

  constructor(private readonly job: Job) {
    this.trajectory = new TrajectoryDriver(job, acceptedMethod(job), this.tallies);
    this.entries = new Float64Array(entryCount(job));
    this.observed = new Float64Array(job.network.observables.length);
  }

  /** Takes up a range of replicates, and drops any that was under way. */
  begin(first: number, count: number): void {
    this.replicateIndex = first;
    this.end = first + count;
    this.output = -1;
    this.distributions.clear();
    this.recorder = new Recorder({ job: this.job, first, count });
    Object.assign(this.tallies, emptyTallies());
  }

  /** Works until the range is done, or until `performance.now()` has passed the deadline. */
  work(deadline: number): Summary | undefined {
    const { trajectory, job } = this;
    while (this.replicateIndex < this.end) {
      if (this.output < 0) this.startReplicate();
      else if (this.output === job.times.length) this.finishReplicate();
      else if (trajectory.approach(job.times[this.output])) this.record();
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
    this.output = 0;
  }

  private record(): void {
    const { entries, observed } = this;
    const offset = this.output++ * observed.length;
    this.trajectory.observe(observed);
    for (let at = 0; at < observed.length; at++) entries[offset + at] = observed[at];
    if (!this.trajectory.distributions) return;
    if (offset === 0) this.distributions.set(this.replicateIndex, []);
    for (const distribution of this.trajectory.distributions)
      this.distributions.get(this.replicateIndex)?.push(distribution);
  }

  private finishReplicate(): void {
    this.recorder.add(this.entries);
    this.replicateIndex++;
    this.output = -1;
  }
}
