// The ODE part of a path: the values that rate rules or the rate equations move between its jumps.
import { stalledFlow } from "../../../model/failures.js";
import { stepLimit } from "../../step-limit.js";
import type { Scope } from "../../../model/expression.js";
import type { Interval } from "../../../model/analysis/intervals/interval.js";
import { ErrorControl } from "../../../numerics/ode/error-control.js";
import { OdeSolver } from "../../../numerics/ode/solver.js";
import type { Tolerances } from "../../../numerics/ode/system.js";
import { Crossings } from "./crossings.js";
import { OdePartSystem } from "./ode-part-system.js";
import type { Replicate } from "../path/replicate.js";
import { forcingsOf, PulseFinder } from "./pulses.js";

/** An ODE that is easy to solve would take steps too long to find where its conditions change. */
const LEAST_WATCHED_STEPS = 100;

/** The values of one path that follow differential equations, known one step ahead of the clock. */
export class OdePart {
  readonly system: OdePartSystem;
  /** The bounds from the last `enclose`, by the index of the variable. */
  readonly ranges = new Map<number, Interval & { component: number }>();
  private readonly horizon: number;
  private readonly solver: OdeSolver;
  private readonly state: Float64Array;
  private readonly crossings?: Crossings;
  private readonly pulses: PulseFinder[];
  /** The end of the step that is known, and the first crossing in it. */
  private end = 0;
  private crossing = Infinity;
  private isStarted = false;

  constructor(
    private readonly replicate: Replicate,
    private readonly values: Float64Array,
    scope: Scope,
    tolerances: Tolerances,
  ) {
    const { program, job } = replicate;
    this.horizon = job.times[job.times.length - 1];
    this.system = new OdePartSystem(program, values, (at) => control.undershootOf(at));
    const control = new ErrorControl(this.system, tolerances);
    this.solver = new OdeSolver(this.system, control);
    this.state = new Float64Array(this.system.size);
    this.pulses = program.once(forcingsOf).map((forcing) => new PulseFinder(forcing, scope));
    if (program.dynamics.crossings.length > 0) {
      this.crossings = new Crossings(program, values, (time) => this.moveTo(time));
    }
    this.system.places.forEach((place, component) => {
      const variable = place - program.layout.starts.variable;
      if (variable >= 0) this.ranges.set(variable, { low: NaN, high: NaN, component });
    });
  }

  reset(): void {
    this.solver.reset();
    this.isStarted = false;
    this.crossing = Infinity;
  }

  /** Starts afresh from the path's present values, which have jumped. */
  restart(): void {
    const { system, state } = this;
    for (let at = 0; at < state.length; at++) state[at] = this.values[system.places[at]];
    this.end = system.origin = this.replicate.clock.time;
    this.crossing = Infinity;
    this.isStarted = true;
    this.solver.start(state, this.horizon - this.end);
    if (this.end < this.horizon) system.checkFluxes(this.end);
  }

  /** Takes a step if the last is used up, and gives the time up to which the solution is known. */
  lookAhead(cut: number): number {
    const { clock } = this.replicate;
    if (clock.time >= this.horizon) return Infinity;
    if (
      this.end <= clock.time ||
      (clock.hasReached(this.end) && this.end < Math.min(cut, this.horizon))
    ) {
      const from = this.end;
      this.step(Math.min(cut, this.horizon));
      this.crossing = this.crossings?.find(from, this.end) ?? Infinity;
      this.moveTo(clock.time);
    }
    return Math.max(clock.time, Math.min(this.end, this.crossing));
  }

  isAtCrossing(): boolean {
    return this.replicate.clock.hasReached(this.crossing);
  }

  setMarkers(isCrossing: boolean): void {
    this.crossings?.setMarkers(isCrossing ? this.crossing : undefined);
  }

  /** Writes the values at the clock's time into the path. */
  moveToNow(): void {
    if (this.isStarted)
      this.moveTo(this.isAtCrossing() ? this.crossing : this.replicate.clock.time);
  }

  /** The method moves the values from here on, until the next `restart`. */
  release(): void {
    this.isStarted = false;
  }

  /** Moves released values from the clock's time to `length` later. No condition may change in between. */
  solveFor(length: number): void {
    const end = Math.min(this.replicate.clock.time + length, this.horizon);
    this.restart();
    while (this.end < end) this.step(end);
    this.moveTo(end);
    this.release();
  }

  /** A time at which a function of time in the equations lies far from its values at both ends; else `to`. */
  firstPulse(from: number, to: number): number {
    let first = to;
    for (const pulses of this.pulses) first = Math.min(first, pulses.find(from, to));
    return first;
  }

  enclose(from: number, to: number): void {
    const { origin } = this.system;
    for (const range of this.ranges.values()) {
      this.solver.output.enclose(from - origin, to - origin, range.component, range);
    }
  }

  private moveTo(time: number): void {
    const { places, origin } = this.system;
    for (let at = 0; at < places.length; at++) {
      this.values[places[at]] = this.solver.output.valueAt(time - origin, at);
    }
  }

  private step(cut: number): void {
    const { clock, job } = this.replicate;
    const { origin } = this.system;
    const { output } = this.solver;
    let limit = cut;
    if (this.crossings) limit = Math.min(limit, this.end + this.horizon / LEAST_WATCHED_STEPS);
    const farthest = Math.min(limit, this.end + this.solver.longestNextStep);
    const pulse = farthest > this.end ? this.firstPulse(this.end, farthest) : farthest;
    if (pulse < farthest) limit = pulse;
    if (limit - origin > output.to && !this.solver.advance(limit - origin))
      throw stalledFlow(this.end);
    this.end = output.to >= limit - origin ? limit : origin + output.to;
    this.replicate.tallies.solverSteps++;
    if (++clock.steps > job.maxSteps) throw stepLimit(job, clock.time);
  }
}
