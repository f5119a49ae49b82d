import { cellCount, type Job, rowIndexOf } from "../methods/batch.js";
import { stepLimit } from "../methods/failures.js";
import { emptyTallies, type Summary } from "../methods/summary.js";
import { isSameMoment } from "../model/switching.js";
import { MomentTree } from "../numerics/moments.js";
import { RandomStream } from "../numerics/random.js";
import { Clock } from "./clock.js";
import type { Stepper, Stretch } from "./method.js";
import { methodOf } from "./methods/index.js";
import type { Unit } from "./path.js";
import { acceptedProgram } from "./refusals.js";

/** Work between two looks at the wall clock, in steps times the size of the network. */
const EFFORT_PER_SLICE = 2 ** 18;

/** Settling a path may mean a search or a matrix, so few go by between two looks. */
const SETTLING_EFFORT = EFFORT_PER_SLICE / 8;

/** Runs the units of one job, a range at a time. It can pause anywhere without changing a number. */
export class Driver {
  private readonly unit: Unit;
  private readonly stepper: Stepper;
  private readonly size: number;
  private readonly turns: number;
  private readonly stretch: Stretch = { until: 0.5, cut: 0.5, turns: 0 };
  private readonly cells: Float64Array;
  private readonly observed: Float64Array;
  private tree = new MomentTree();
  private samples = new Float64Array(0);
  private first = 0;
  private end = 0;
  private unitIndex = 0;
  /** The next output of the unit under way; -1 between units. */
  private output = -1;
  private effort = 0;

  constructor(private readonly job: Job) {
    const program = acceptedProgram(job);
    const { reactions, species, observables } = job.network;
    this.unit = {
      job,
      program,
      clock: new Clock(),
      random: new RandomStream(),
      tallies: emptyTallies(),
    };
    this.stepper = methodOf(job.kernel).create(this.unit, job.kernel);
    this.size = 8 + reactions.length + species.length + observables.length;
    this.turns = Math.ceil(EFFORT_PER_SLICE / this.size);
    this.cells = new Float64Array(cellCount(job));
    this.observed = new Float64Array(observables.length);
  }

  /** Takes up a range of units, and drops any that was under way. */
  begin(first: number, count: number): void {
    this.first = this.unitIndex = first;
    this.end = first + count;
    this.output = -1;
    this.tree = new MomentTree();
    this.samples = new Float64Array(this.job.record === "samples" ? count * this.cells.length : 0);
    Object.assign(this.unit.tallies, emptyTallies());
  }

  /** Works until the range is done, or until `performance.now()` has passed the deadline. */
  work(deadline: number): Summary | undefined {
    while (this.unitIndex < this.end) {
      if (this.output < 0) this.startUnit();
      else this.advance();
      this.settle();
      if (this.effort < EFFORT_PER_SLICE) continue;
      this.effort = 0;
      if (performance.now() >= deadline) return undefined;
    }
    const samples =
      this.job.record === "samples" ? [{ first: this.first, values: this.samples }] : [];
    return { tallies: { ...this.unit.tallies }, moments: this.tree.nodes, samples };
  }

  private startUnit(): void {
    const { job, stepper, unitIndex } = this;
    this.unit.clock.reset();
    this.unit.random.reset(job.seed, job.stream, unitIndex);
    for (let at = 0; at < stepper.paths.length; at++) {
      const row = stepper.rowOf?.(unitIndex, at) ?? rowIndexOf(job, unitIndex);
      stepper.paths[at].reset(row, unitIndex);
    }
    stepper.start?.(unitIndex);
    this.output = 0;
  }

  private advance(): void {
    const { job, stretch } = this;
    const { clock } = this.unit;
    const output = job.times[this.output];
    let until = output;
    let cut = output;
    for (const { agenda } of this.stepper.paths) {
      until = Math.min(until, agenda.nextStop);
      cut = Math.min(cut, agenda.nextCut);
    }
    stretch.until = isSameMoment(output, until) ? output : until;
    stretch.cut = isSameMoment(output, cut) ? output : cut;
    stretch.turns = Math.max(1, Math.min(this.turns, job.maxSteps + 1 - clock.steps));
    const before = clock.steps;
    this.stepper.advance(stretch);
    this.effort += this.size * (1 + clock.steps - before);
    if (clock.steps > job.maxSteps) throw stepLimit(job.maxSteps, clock.time);
  }

  private settle(): void {
    const { times } = this.job;
    let hasChanged = false;
    for (const path of this.stepper.paths) hasChanged = path.settle() || hasChanged;
    if (hasChanged) {
      this.stepper.refresh?.();
      this.effort += SETTLING_EFFORT;
    }
    while (this.output < times.length && this.unit.clock.until(times[this.output]) <= 0)
      this.record();
    if (this.output === times.length) this.finishUnit();
  }

  private record(): void {
    const { cells, observed } = this;
    const { paths } = this.stepper;
    const offset = this.output * observed.length;
    const time = this.job.times[this.output++];
    for (let which = 0; which < paths.length; which++) {
      paths[which].checkCounts();
      this.unit.program.observables.all(paths[which].values, time, observed);
      for (let at = 0; at < observed.length; at++) {
        cells[offset + at] = which === 0 ? observed[at] : cells[offset + at] - observed[at];
      }
    }
  }

  private finishUnit(): void {
    const { cells, unitIndex } = this;
    const { record } = this.job;
    if (record === "samples") this.samples.set(cells, (unitIndex - this.first) * cells.length);
    else this.tree.addUnit(unitIndex, cells, record === "kurtosis");
    this.unit.tallies.steps += this.unit.clock.steps;
    this.unitIndex++;
    this.output = -1;
  }
}
