import { cellCount, type Job } from "../methods/batch.js";
import { emptyTallies, type Summary } from "../methods/summary.js";
import { MomentTree } from "../numerics/moments.js";
import { methodOf } from "./methods/index.js";
import { EFFORT_PER_STRETCH, Walk } from "./walk.js";

/** Runs and records the units of one job, a range at a time. Pausing changes no number. */
export class Driver {
  private readonly tallies = emptyTallies();
  private readonly walk: Walk;
  private readonly cells: Float64Array;
  private readonly observed: Float64Array;
  private tree = new MomentTree();
  private samples = new Float64Array(0);
  private first = 0;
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
    this.first = this.unitIndex = first;
    this.end = first + count;
    this.output = -1;
    this.tree = new MomentTree();
    this.samples = new Float64Array(this.job.record === "samples" ? count * this.cells.length : 0);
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
    const samples = job.record === "samples" ? [{ first: this.first, values: this.samples }] : [];
    return { tallies: { ...this.tallies }, moments: this.tree.nodes, samples };
  }

  private startUnit(): void {
    this.walk.random.reset(this.job.seed, this.job.stream, this.unitIndex);
    this.walk.start(this.unitIndex);
    this.output = 0;
  }

  private record(): void {
    const { cells, observed } = this;
    const offset = this.output++ * observed.length;
    this.walk.observe(observed);
    for (let at = 0; at < observed.length; at++) cells[offset + at] = observed[at];
  }

  private finishUnit(): void {
    const { cells, unitIndex } = this;
    const { record } = this.job;
    if (record === "samples") this.samples.set(cells, (unitIndex - this.first) * cells.length);
    else this.tree.addUnit(unitIndex, cells, record === "kurtosis");
    this.unitIndex++;
    this.output = -1;
  }
}
