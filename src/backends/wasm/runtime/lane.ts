// The host's side of one lane. Each time the kernel halts the lane, this records outputs, carries out
// events and completions, and sets the lane's next limit.
import { Trait } from "../../../compiler/compiled-model.js";
import { lostDigits } from "../../../compiler/float32/refusals.js";
import { SAME_MOMENT } from "../../../model/analysis/switches/switching-timer.js";
import { RandomStream } from "../../../numerics/random/stream.js";
import { setIndexOf } from "../../contract.js";
import { outOfRange, propensityError } from "../../diagnosis.js";
import { DIVERGENCE_UNITS } from "../../divergence.js";
import { Clock } from "../../host/clock.js";
import { PathControls } from "../../host/controls.js";
import { randomIndexOf } from "../../points.js";
import { FREE_IDLE_ITERATIONS, idleLimit, stepLimit } from "../../step-limit.js";
import { CELLS, type CellTable, FAILURES, type TraceLayout } from "../layout.js";
import { HostPath, type HostProgram } from "./host-path.js";
import type { KernelInstance } from "./instance.js";
import type { WasmJob, WasmProgram } from "./wasm-job.js";

/** The tallies are taken out of their cells after this many steps, long before one could wrap round. */
const MOST_ALLOWANCE = 2 ** 24;

export class Lane {
  replicate = 0;
  /** The replicate's value for each entry. */
  entries!: Float64Array;
  private instance!: KernelInstance;
  /** The lane's place in the first cell of its block, in words and in doubles. */
  private word = 0;
  private double = 0;
  private readonly job: WasmJob;
  private readonly program: WasmProgram;
  private readonly clock = new Clock();
  private readonly random = new RandomStream();
  private readonly paths: HostPath[];
  private readonly observed: Float64Array;
  private readonly controls?: PathControls;
  /** Whether the host can change a path, and does not only read it. */
  private readonly changesPaths: boolean;
  /** The parameter set whose constants the cells hold. */
  private loadedSet = -1;
  /** The stop that the lane is heading for, and the outputs that it has recorded. */
  private stop = 0;
  private outputs = 0;
  /** The time from which the kernel counts, and that at which it must halt. */
  private origin = 0;
  private limit = 0;

  constructor(private readonly host: HostProgram) {
    this.job = host.job;
    this.program = host.job.program;
    this.paths = this.program.paths.map((layout) => new HostPath(host, layout, this.clock));
    this.observed = new Float64Array(this.job.network.observables.length);
    this.changesPaths = !!(this.paths[0].events ?? this.paths[0].delays ?? this.paths[0].drawer);
    const { kernel } = this.job;
    if (kernel.name === "martingale")
      this.controls = new PathControls(kernel, host.formulas, this.paths[0].values);
  }

  get isFinished(): boolean {
    return this.outputs === this.job.times.length;
  }

  /** Leaves the lane idle at a position of an instance. */
  park(instance: KernelInstance, position: number): void {
    this.point(instance, position);
    this.loadedSet = -1;
    instance.integers[this.word + CELLS.isGoing] = 0;
  }

  /** Takes the path under way to another position. */
  moveTo(position: number): void {
    const { word, double, instance } = this;
    const { integers, doubles } = instance;
    const { state, constants } = this.program;
    this.point(instance, position);
    for (const cell of state.narrow) integers[this.word + cell] = integers[word + cell];
    for (const cell of constants.cells) integers[this.word + cell] = integers[word + cell];
    for (const cell of state.wide) doubles[this.double + cell / 2] = doubles[double + cell / 2];
  }

  start(replicate: number, entries: Float64Array): void {
    const { job, program, word, clock } = this;
    const { integers, doubles } = this.instance;
    this.replicate = replicate;
    this.entries = entries;
    this.outputs = clock.steps = clock.idleIterations = 0;
    clock.land(0);
    for (const cell of program.state.narrow) integers[word + cell] = 0;
    for (const cell of program.state.wide) doubles[this.double + cell / 2] = 0;
    const set = setIndexOf(job, replicate);
    if (set !== this.loadedSet) this.load(program.constants, (this.loadedSet = set));
    const { state } = this.random.reset(job.seed, job.stream, randomIndexOf(job, replicate));
    for (let at = 0; at < 4; at++) integers[word + CELLS.generator + 4 * at] = state[at];
    integers[word + CELLS.allowance] = Math.min(job.maxSteps, MOST_ALLOWANCE);
    // Both paths of a pair get one seed, so that their events round alike.
    for (const path of this.paths) path.reset(set, (state[0] >>> 12) * 2 ** 32 + (state[1] >>> 0));
    this.controls?.reset();
    this.stop = program.stops.firsts[set];
    this.passStops();
    if (this.isFinished) return;
    for (const path of this.paths) path.writeState(this.instance, word);
    this.headOn(true);
  }

  /** The kernel has halted the lane. */
  resume(): void {
    const { instance, word, paths, clock } = this;
    const { integers } = instance;
    const hasArrived = integers[word + CELLS.hasArrived] !== 0;
    clock.land(hasArrived ? this.limit : this.timeOfKernel());
    if (this.program.trace) this.passOutputs(this.program.trace);
    const failure = integers[word + CELLS.failure];
    const isForOutputs = !hasArrived && !this.changesPaths && failure === FAILURES.none;
    if (isForOutputs && !this.isFinished) return this.headOn(false);
    for (let at = 0; at < paths.length; at++) paths[at].readCounts(instance, word);
    if (failure !== FAILURES.none && failure !== FAILURES.allowanceSpent) throw this.error(failure);
    if (failure === FAILURES.allowanceSpent && this.isCut()) return;
    if (paths[0].delays ?? paths[0].drawer) this.followFiring();
    if (hasArrived && clock.hasReached(this.program.stops.times[this.stop])) this.passStops();
    else if (this.changesPaths && this.settleBetweenStops(hasArrived)) return;
    if (this.isFinished) return this.finish();
    if (this.changesPaths) for (const path of paths) path.writeState(instance, word);
    this.headOn(hasArrived);
  }

  private point(instance: KernelInstance, position: number): void {
    const block = this.program.start + (position >> 2) * this.program.stride;
    this.instance = instance;
    this.word = block / 4 + (position & 3);
    this.double = block / 8 + (position & 3);
  }

  private load({ cells, rows }: CellTable, row: number): void {
    const { integers } = this.instance;
    for (let at = 0; at < cells.length; at++)
      integers[this.word + cells[at]] = rows[row * cells.length + at];
  }

  private timeOfKernel(): number {
    const { origin, limit, instance, program } = this;
    if (!program.hasGrid)
      return Math.min(limit, origin + instance.doubles[this.double + CELLS.passed / 2]);
    const leapsLeft = instance.integers[this.word + CELLS.leapsLeft];
    return limit - ((limit - origin) * leapsLeft) / program.stops.leaps[this.stop];
  }

  private followFiring(): void {
    const { integers } = this.instance;
    const started = integers[this.word + CELLS.started];
    integers[this.word + CELLS.started] = 0;
    const [{ delays, drawer }] = this.paths;
    const traits = started > 0 ? this.host.formulas.traits[started - 1] : 0;
    if (traits & Trait.delayed) delays?.begin(started - 1);
    if (traits & Trait.bursts) drawer?.completeFiring(started - 1);
    delays?.finishDue();
  }

  /** True if the path has been cut, as one can be that stops for delayed events without end. */
  private settleBetweenStops(hasArrived: boolean): boolean {
    for (const path of this.paths) path.settle();
    if (!hasArrived || !this.paths[0].events) return false;
    return ++this.clock.idleIterations % FREE_IDLE_ITERATIONS === 0 && this.isCut();
  }

  /** Records, from the trace, the outputs that the last burst has run past. */
  private passOutputs({ steps, elapsed, counts, entries: cells }: TraceLayout): void {
    const { word, clock, entries } = this;
    const { integers, reals, doubles } = this.instance;
    const { times, limits, outputs } = this.program.stops;
    const [path] = this.paths;
    const burstStart = doubles[this.double + CELLS.burstStart / 2];
    // What happens at the present time, such as a completion, comes before an output at that time.
    const before = clock.time === this.limit ? clock.time * (1 - SAME_MOMENT) : clock.time;
    for (let step = 0; times[this.stop] < before && times[this.stop] < limits[this.stop];) {
      const since = times[this.stop] - this.origin - burstStart;
      while (step + 1 < steps && reals[word + elapsed + 4 * step] <= since) step++;
      const noted = word + 4 * step;
      if (outputs[this.stop++] < 0) continue;
      if (cells) {
        const offset = this.outputs++ * cells.length;
        for (let at = 0; at < cells.length; at++)
          entries[offset + at] = integers[noted + cells[at]];
        continue;
      }
      for (let at = 0; at < counts.length; at++)
        path.values[counts[at].species] = integers[noted + counts[at].word];
      this.record();
    }
  }

  /** Passes the stop that has been reached, and any others at the same time. */
  private passStops(): void {
    const { stops, signals } = this.program;
    const { paths } = this;
    this.clock.land(stops.times[this.stop]);
    do {
      for (let at = 0; at < paths.length; at++) {
        paths[at].passStop(this.stop);
        paths[at].settle();
      }
      if (this.controls && stops.edges[this.stop]) this.passEdge(this.controls);
      if (stops.outputs[this.stop] >= 0) this.record();
      this.stop++;
    } while (!this.isFinished && stops.leaps[this.stop] === 0);
    this.load(signals, this.stop - 1);
  }

  private passEdge(controls: PathControls): void {
    const { reals } = this.instance;
    const cells = this.program.martingales as number[];
    for (let at = 0; 2 * at < cells.length; at++) {
      controls.martingales[at] = reals[this.word + cells[2 * at]];
      controls.firings[at] = this.take(cells[2 * at + 1]);
      reals[this.word + cells[2 * at]] = 0;
    }
    controls.passEdge();
  }

  private record(): void {
    const { entries, observed, paths } = this;
    const { observables } = this.host;
    const { accounts, variableCount } = this.program;
    for (let at = 0; at < accounts.length; at++) {
      const place = this.host.placeOfVariable(variableCount + at);
      paths[0].values[place] = this.instance.doubles[this.double + accounts[at] / 2];
    }
    const time = this.job.times[this.outputs];
    const offset = this.outputs++ * observed.length;
    observables.all(paths[0].values, time, observed);
    for (let at = 0; at < observed.length; at++) entries[offset + at] = observed[at];
    if (paths.length === 1) return;
    observables.all(paths[1].values, time, observed);
    for (let at = 0; at < observed.length; at++) entries[offset + at] -= observed[at];
  }

  /** Gives the lane back to the kernel. After an arrival, the kernel counts time afresh. */
  private headOn(hasArrived: boolean): void {
    const { word, double, stop, program } = this;
    const { integers, reals, doubles } = this.instance;
    const { times, limits, leaps } = program.stops;
    this.limit = this.changesPaths ? Math.min(limits[stop], this.paths[0].nextDue) : limits[stop];
    if (hasArrived) {
      this.origin = this.clock.time;
      doubles[double + CELLS.passed / 2] = 0;
      integers[word + CELLS.hasArrived] = 0;
      const length = times[stop] - times[stop - 1];
      if (program.hasGrid) {
        integers[word + CELLS.leapsLeft] = leaps[stop];
        reals[word + CELLS.leapLength] = length / leaps[stop];
      } else if (program.hasSmoothSignals) {
        reals[word + CELLS.place] = (2 * (this.origin - times[stop - 1])) / length - 1;
        reals[word + CELLS.panelLength] = length;
      }
    }
    doubles[double + CELLS.limit / 2] = this.limit - this.origin;
    doubles[double + CELLS.output / 2] = times[stop] - this.origin;
    integers[word + CELLS.isGoing] = -1;
  }

  private take(cell: number): number {
    const { integers } = this.instance;
    const count = integers[this.word + cell];
    integers[this.word + cell] = 0;
    return count;
  }

  private takeTallies(): void {
    const { tallies } = this.host;
    const steps = this.take(CELLS.steps);
    this.clock.steps += steps;
    this.clock.idleIterations += this.take(CELLS.refused);
    tallies.steps += steps;
    tallies.clamped += this.take(CELLS.clamped);
    tallies.rejected += this.take(CELLS.rejected);
    tallies.exact += this.take(CELLS.exact);
  }

  private finish(): void {
    this.takeTallies();
    const divergence = this.instance.reals[this.word + CELLS.divergence];
    this.host.tallies.divergence += Math.floor(divergence * DIVERGENCE_UNITS);
  }

  /** Throws if the path is past its limit, unless the job has such a path cut; it is then finished. */
  private isCut(): boolean {
    const { job, clock } = this;
    this.takeTallies();
    const left = job.maxSteps - Math.max(clock.steps, clock.idleIterations - FREE_IDLE_ITERATIONS);
    this.instance.integers[this.word + CELLS.failure] = FAILURES.none;
    this.instance.integers[this.word + CELLS.allowance] = Math.min(left, MOST_ALLOWANCE);
    if (left >= 0) return false;
    if (job.cutFlag === undefined)
      throw (clock.steps > job.maxSteps ? stepLimit : idleLimit)(job, clock.time);
    this.paths[0].values[this.host.placeOfVariable(job.cutFlag)] = 1;
    while (!this.isFinished) this.record();
    this.finish();
    return true;
  }

  private error(failure: number): Error {
    if (failure === FAILURES.lostDigits) return lostDigits(this.program.watched);
    if (failure === FAILURES.outOfRange) return outOfRange(this.clock.time);
    return propensityError(
      this.job.network,
      this.paths.map(({ scope }) => scope),
    );
  }
}
