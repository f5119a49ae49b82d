// The loop that owns a replicate's time. It cuts the time into windows at outputs, events and
// switches, lets the method advance through each, and keeps to the limit on steps.
import { isSameMoment, SAME_MOMENT } from "../../../model/analysis/switches/switching-timer.js";
import { type Job, setIndexOf } from "../../contract.js";
import { ExplosionError, SwitchLimitError } from "../../../model/failures.js";
import { FREE_IDLE_ITERATIONS, idleLimit, stepLimit } from "../../step-limit.js";
import type { Tallies } from "../../summary.js";
import type { ComputedDistribution } from "../../../master-equation/solver.js";
import { RandomStream } from "../../../numerics/random/stream.js";
import { Clock } from "../../host/clock.js";
import type { JavaScriptMethod, Stepper, TimeWindow } from "../method.js";
import { noOutputs, type Outputs } from "./outputs.js";
import type { PathState, Replicate } from "./path.js";
import { programOf } from "../../../compiler/float64/program.js";

/** The most work in one time window, in iterations times the size of the network: about a millisecond. */
export const EFFORT_PER_WINDOW = 2 ** 18;

/** Settling a path may mean a search or a matrix. */
const SETTLING_EFFORT = EFFORT_PER_WINDOW / 8;

/** A method's iteration need not count as a step, so no time window is taken to be free. */
const LEAST_EFFORT = EFFORT_PER_WINDOW / 128;

/** All that the future of a trajectory driver depends on, but for its random numbers. Plain data. */
export interface TrajectoryState {
  time: number;
  steps: number;
  paths: PathState[];
  method?: unknown;
}

/** Takes the paths of one replicate through time: the method moves them between their stops. */
export class TrajectoryDriver {
  /** Seed it before `start`. */
  readonly random = new RandomStream();
  /** A measure of the work done, for a caller that has to pause now and then, and may reset it. */
  effort = 0;
  private readonly clock = new Clock();
  private readonly replicate: Replicate;
  private readonly stepper: Stepper;
  private readonly size: number;
  private readonly timeWindow: TimeWindow = { until: NaN, cut: NaN, iterations: 0 };
  private readonly secondValues: Float64Array;
  /** Whether paths make draws or break ties, for which each start needs a seed that is surely new. */
  private readonly needsFreshSeed: boolean;
  private talliedSteps = 0;

  constructor(
    private readonly job: Job,
    method: JavaScriptMethod,
    tallies: Tallies,
    private readonly outputs: Outputs = noOutputs(),
  ) {
    const { reactions, species, variables, observables, events } = job.network;
    const program = programOf(job.network, method.regime ?? "jumps");
    this.replicate = { job, program, clock: this.clock, outputs, random: this.random, tallies };
    this.stepper = method.create(this.replicate, job.kernel);
    this.size =
      this.stepper.iterationEffort ?? 8 + reactions.length + species.length + observables.length;
    this.secondValues = new Float64Array(observables.length);
    this.needsFreshSeed =
      events.some(({ priority }) => priority) || variables.some(({ isDrawn }) => isDrawn);
  }

  /** Starts at time 0, from the replicate's parameter set of the job. */
  start(replicateIndex: number): void {
    const { job, stepper } = this;
    const eventSeed = this.rewind(0, 0);
    const setIndex = setIndexOf(job, replicateIndex);
    for (let at = 0; at < stepper.paths.length; at++) stepper.paths[at].reset(setIndex, eventSeed);
    stepper.start?.(replicateIndex);
    this.settle();
  }

  /** Call it where `approach` has arrived. */
  save(): TrajectoryState {
    const { time, steps } = this.clock;
    const { stepper } = this;
    return {
      time,
      steps,
      paths: stepper.paths.map((path) => path.save()),
      method: stepper.save?.(),
    };
  }

  /** Goes on from a saved state, which may be used again, with the next random numbers. */
  resume({ time, steps, paths, method }: TrajectoryState, replicateIndex: number): void {
    const eventSeed = this.rewind(time, steps);
    this.stepper.paths.forEach((path, at) => path.restore(paths[at], eventSeed));
    this.stepper.start?.(replicateIndex);
    this.stepper.restore?.(method);
    this.settle();
  }

  /** Goes one bounded time window on; true once the output `outputs.next` is to be observed. */
  approachOutput(): boolean {
    const { outputs, stepper } = this;
    const { times } = outputs;
    let target = outputs.next;
    if (stepper.recordsInPassing) {
      // The last output that comes clearly before the path's next stop, if any does.
      const stop = stepper.paths[0].scheduler.nextStop * (1 - 4 * SAME_MOMENT);
      if (times[times.length - 1] < stop) target = times.length - 1;
      for (let beyond = times.length; beyond - target > 1;) {
        const middle = (target + beyond) >> 1;
        if (times[middle] < stop) target = middle;
        else beyond = middle;
      }
      // An output at this very moment is observed first, since the method might pass it unseen.
      if (this.clock.until(times[outputs.next]) <= 0) target = outputs.next;
    }
    outputs.target = target;
    return this.approach(times[target]);
  }

  /** Goes one bounded time window towards `time`; true once all is done that happens by then. */
  approach(time: number): boolean {
    const { job, stepper, replicate } = this;
    if (job.cutFlag === undefined || stepper.paths.length === 0) return this.goTowards(time);
    const { values } = stepper.paths[0];
    const flag = replicate.program.layout.starts.variable + job.cutFlag;
    try {
      return values[flag] === 1 || this.goTowards(time);
    } catch (error) {
      const isTooLong = error instanceof SwitchLimitError || this.isPastLimit();
      if (!isTooLong && !(error instanceof ExplosionError)) throw error;
      replicate.tallies.steps += this.clock.steps - this.talliedSteps;
      this.talliedSteps = this.clock.steps;
      this.effort = EFFORT_PER_WINDOW;
      // Counts that have exploded could not be observed.
      values.fill(0, 0, replicate.program.layout.starts.variable);
      values[flag] = 1;
      return true;
    }
  }

  private goTowards(time: number): boolean {
    const { clock } = this;
    if (clock.until(time) <= 0) return true;
    this.plan(time);
    const { steps } = clock;
    this.stepper.advance(this.timeWindow);
    const hasArrived = clock.until(time) <= 0;
    // A replicate without paths has trajectory drivers of its own, which keep to the limit.
    if (clock.steps === steps && !hasArrived && this.stepper.paths.length > 0)
      clock.idleIterations++;
    if (this.isPastLimit()) {
      throw (clock.steps > this.job.maxSteps ? stepLimit : idleLimit)(this.job, clock.time);
    }
    this.settle();
    return hasArrived;
  }

  private isPastLimit(): boolean {
    const { steps, idleIterations } = this.clock;
    return Math.max(steps, idleIterations - FREE_IDLE_ITERATIONS) > this.job.maxSteps;
  }

  /** Writes the replicate's value for each observable, at the present time. */
  observe(out: Float64Array): void {
    const { stepper, secondValues } = this;
    if (stepper.observe) return stepper.observe(out);
    stepper.paths[0].observe(out);
    if (stepper.paths.length === 1) return;
    stepper.paths[1].observe(secondValues);
    for (let at = 0; at < out.length; at++) out[at] -= secondValues[at];
  }

  /** Those that go with the last `observe`, if the method computes distributions. */
  get distributions(): readonly ComputedDistribution[] | undefined {
    return this.stepper.distributions;
  }

  /** Gives a seed for draws, for ties between events and for their rounding, which coupled paths share. */
  private rewind(time: number, steps: number): number {
    this.clock.land(time);
    this.clock.steps = this.talliedSteps = steps;
    this.clock.idleIterations = 0;
    if (this.needsFreshSeed) return Math.floor(this.random.uniform() * 2 ** 52);
    // The seed is only ever a key for Philox, so the stream's own state serves without a draw.
    const { state } = this.random;
    return (state[0] >>> 12) * 2 ** 32 + (state[1] >>> 0);
  }

  /** Stops that rounding alone has set apart are one stop, so that no sliver lies between them. */
  private plan(target: number): void {
    const { timeWindow } = this;
    const { paths } = this.stepper;
    let until = target;
    let cut = target;
    for (let at = 0; at < paths.length; at++) {
      until = Math.min(until, paths[at].scheduler.nextStop);
      cut = Math.min(cut, paths[at].scheduler.nextCut);
    }
    timeWindow.cut = isSameMoment(target, cut) ? target : cut;
    timeWindow.until =
      until === cut || isSameMoment(timeWindow.cut, until) ? timeWindow.cut : until;
    const allowed = this.job.maxSteps + 1 - this.clock.steps;
    timeWindow.iterations = Math.ceil(Math.min(EFFORT_PER_WINDOW / this.size, allowed)) | 0;
  }

  private settle(): void {
    const { stepper, clock } = this;
    let hasChanged = false;
    for (let at = 0; at < stepper.paths.length; at++) {
      if (stepper.paths[at].settle()) hasChanged = true;
    }
    if (hasChanged) stepper.refresh?.();
    const steps = clock.steps - this.talliedSteps;
    this.talliedSteps = clock.steps;
    this.replicate.tallies.steps += steps;
    this.effort += this.size * steps + (hasChanged ? SETTLING_EFFORT : LEAST_EFFORT);
  }
}
