// Walks through time on the host, in f64, and lists the moments at which every path must stop.
import { endlessEvents } from "../../backends/failures.js";
import { type LeapGrid, type LeapRun, leapRuns } from "../../methods/leaping/grid.js";
import { checkSwitches, exceedsSwitches } from "../../backends/switch-limit.js";
import { evaluator, type Expression } from "../../model/expression.js";
import { type ParameterSet, startingScope } from "../../model/network.js";
import { Switchboard, switchHolder, type SwitchScope } from "../../model/analysis/switching.js";
import type { Phase } from "../../model/analysis/switching-timer.js";
import type { DeviceNetwork } from "../device-network.js";
import { beyondRange } from "../../backends/webgpu/refusals.js";
import { PanelFitter, type PolynomialFit } from "./panels.js";
import { TimedEvents } from "./timed-events.js";

/** As in shaders/path/timetable.wgsl. Several stops can share a time. */
export interface Stop {
  time: number;
  /** The equal leaps that lead here; without a grid, 1 unless no time passes. */
  leaps: number;
  output?: number;
  event?: number;
  /** Each signal's value on leaving the stop. */
  signals: number[];
  /** The smooth signals from here to the next stop, if time passes. */
  fits?: PolynomialFit[];
  /** The network's variables; only the scheduled ones are kept up. */
  variables: Float64Array;
}

export interface StopSchedule {
  network: DeviceNetwork;
  times: readonly number[];
  maxSteps: number;
  /** As in the job: set if a path that is too long is cut, and does not fail the run. */
  cutFlag?: number;
  /** For a method with a fixed step. */
  grid?: LeapGrid;
}

/** As in shaders/path/events.wgsl. */
const MOST_EVENTS_AT_ONE_TIME = 10_000;

const tooManyStops = (): Error =>
  beyondRange("The number of output times, timed events and changes of rate");

class TrajectoryDriver {
  readonly stops: Stop[] = [];
  private readonly scope: SwitchScope;
  private readonly signals: Expression[];
  private readonly events: TimedEvents;
  private readonly board: Switchboard;
  private readonly fitter?: PanelFitter;
  private variables: Float64Array;
  private leaps = 0;
  private switchCount = 0;

  constructor(
    private readonly course: StopSchedule,
    parameterSet: ParameterSet,
    private readonly mostStops: number,
  ) {
    const { network, times } = course;
    const start = startingScope(network.source, parameterSet);
    const { switches, hold } = switchHolder(start.variable.length);
    const { signals } = network.signals;
    this.signals = signals.map(({ source }) => hold(source));
    this.events = new TimedEvents(network, hold);
    this.board = new Switchboard(switches, start.variable.length);
    this.variables = start.variable;
    this.scope = { ...start, variable: new Float64Array(start.variable.length + switches.length) };
    this.scope.variable.set(start.variable);
    const smooth = this.signals.filter((_, at) => signals[at].isSmooth);
    if (smooth.length > 0)
      this.fitter = new PanelFitter(smooth, this.scope, times[times.length - 1]);
  }

  run(): void {
    const { scope } = this;
    this.passMoment(true);
    this.course.times.forEach((time, output) => {
      while (scope.time < time) {
        const nextSwitch = this.board.next(scope, time);
        this.travel(Math.min(nextSwitch, time));
        if (nextSwitch <= time) this.countSwitch();
        this.passMoment(nextSwitch <= time);
      }
      if (this.last.output !== undefined) this.addStop(this.signalValues());
      this.last.output = output;
    });
  }

  /** Each switch takes a search, so a table that would grow far too long is given up early. */
  private countSwitch(): void {
    const { times, maxSteps, cutFlag } = this.course;
    const { time } = this.scope;
    const count = ++this.switchCount;
    if (cutFlag === undefined) checkSwitches(count, time, this.course);
    // A table cannot cut a path, so that is left to the CPU.
    if (exceedsSwitches(count, time, times[times.length - 1], Math.min(maxSteps, this.mostStops)))
      throw tooManyStops();
  }

  private get last(): Stop {
    return this.stops[this.stops.length - 1];
  }

  /** A moment has two phases, so that `time == c` and `time > c` both fire at c. */
  private passMoment(maySwitch: boolean): void {
    if (maySwitch && this.course.network.events.length > 0) this.settle("at");
    this.settle("after");
  }

  private settle(phase: Phase): void {
    this.board.set(this.scope, phase);
    const signals = this.signalValues();
    const isNew = this.stops.length === 0 || this.last.time < this.scope.time;
    if (isNew || signals.some((value, at) => value !== this.last.signals[at]))
      this.addStop(signals);
    for (let turn = 0; turn < MOST_EVENTS_AT_ONE_TIME; turn++) {
      const event = this.events.carryOutNext(this.scope);
      if (event === undefined) return;
      this.variables = this.scope.variable.slice(0, this.variables.length);
      this.board.set(this.scope, phase);
      this.addStop(this.signalValues(), event);
    }
    throw endlessEvents(this.scope.time);
  }

  /** Adds the stops on the way to `goal`, and leaves that one to be added. */
  private travel(goal: number): void {
    for (const { end, leaps, fits } of this.legs(this.scope.time, goal)) {
      this.last.fits = fits;
      this.scope.time = end;
      this.leaps = leaps;
      if (end < goal) this.addStop(this.signalValues());
    }
  }

  private *legs(from: number, to: number): Generator<LeapRun & { fits?: PolynomialFit[] }> {
    const { fitter } = this;
    const { grid } = this.course;
    if (!fitter) return yield* grid ? leapRuns(from, to, grid) : [{ end: to, leaps: 1 }];
    if (!grid) {
      for (const panel of fitter.cover(from, to)) yield { ...panel, leaps: 1 };
      return;
    }
    for (const { end, leaps } of leapRuns(from, to, grid)) {
      const length = (end - this.scope.time) / leaps;
      for (let left = leaps - 1; left >= 0; left--) {
        yield { ...fitter.single(this.scope.time, end - left * length), leaps: 1 };
      }
    }
  }

  private signalValues(): number[] {
    return this.signals.map(evaluator(this.scope));
  }

  private addStop(signals: number[], event?: number): void {
    const { scope, leaps, variables } = this;
    if (this.stops.push({ time: scope.time, leaps, event, signals, variables }) > this.mostStops) {
      throw tooManyStops();
    }
    this.leaps = 0;
  }
}

export function stopsOf(
  course: StopSchedule,
  parameterSet: ParameterSet,
  mostStops: number,
): Stop[] {
  const walk = new TrajectoryDriver(course, parameterSet, mostStops);
  walk.run();
  return walk.stops;
}
