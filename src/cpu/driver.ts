import { cellCount, type Job } from "../methods/batch.js";
import { randomIndexOf } from "../methods/points.js";
import { Recorder } from "../methods/recorder.js";
import { emptyTallies, type Law, type Summary } from "../methods/summary.js";
import { methodOf } from "./methods/index.js";
import { EFFORT_PER_STRETCH, Walk } from "./walk.js";

/** Runs and records the units of one job, a range at a time. Pausing changes no number. */
export class Driver {
  private readonly tallies = emptyTallies();
  private readonly walk: Walk;
  private readonly cells: Float64Array;
  private readonly observed: Float64Array;
  private recorder!: Recorder;
  /** By unit, for a method that computes distributions. Such a unit is a whole point. */
  private readonly laws = new Map<number, Law[]>();
  private end = 0;
  private unitIndex = 0;
  /** The next output of the unit under way; -1 between units. */
  private output = -1;

  constructor(private readonly job: Job) {
    this.walk = new Walk(job, methodOf(job.kernel), this.tallies);
    this.cells = new Float64Array(cellCount(job));
    this.observed = new Float64Array(job.network.observables.length);
  }

  /** Takes up a range of units, and drops any that was under way. */
  begin(first: number, count: number): void {
    this.unitIndex = first;
    this.end = first + count;
    this.output = -1;
    this.laws.clear();
    this.recorder = new Recorder({ job: this.job, first, count });
    Object.assign(this.tallies, emptyTallies());
  }

  /** Works until the range is done, or until `performance.now()` has passed the deadline. */
  work(deadline: number): Summary | undefined {
    const { walk, job } = this;
    while (this.unitIndex < this.end) {
      if (this.output < 0) this.startUnit();
      else if (this.output === job.times.length) this.finishUnit();
      else if (walk.approach(job.times[this.output])) this.record();
      if (walk.effort < EFFORT_PER_STRETCH) continue;
      walk.effort = 0;
      if (performance.now() >= deadline) return undefined;
    }
    const summary: Summary = { tallies: { ...this.tallies }, ...this.recorder.parts };
    for (const [unit, laws] of this.laws) (summary.points?.get(unit) ?? summary).laws = laws;
    return summary;
  }

  private startUnit(): void {
    const { job } = this;
    this.walk.random.reset(job.seed, job.stream, randomIndexOf(job, this.unitIndex));
    this.walk.start(this.unitIndex);
    this.output = 0;
  }

  private record(): void {
    const { cells, observed } = this;
    const offset = this.output++ * observed.length;
    this.walk.observe(observed);
    for (let at = 0; at < observed.length; at++) cells[offset + at] = observed[at];
    if (!this.walk.laws) return;
    if (offset === 0) this.laws.set(this.unitIndex, []);
    for (const law of this.walk.laws) this.laws.get(this.unitIndex)?.push(law);
  }

  private finishUnit(): void {
    this.recorder.add(this.cells);
    this.unitIndex++;
    this.output = -1;
  }
}
