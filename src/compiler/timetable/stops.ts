// Walks through time on the host, in f64, and lists the moments at which every path must stop.
import { endlessEvents } from "../../model/failures.js";
import { checkSwitches, exceedsSwitches } from "../../model/analysis/switches/switch-limit.js";
import { evaluator, type Expression } from "../../model/expression.js";
import { type ParameterSet, startingScope } from "../../model/network.js";
import {
  Switchboard,
  switchHolder,
  type SwitchScope,
  withSwitches,
} from "../../model/analysis/switches/switching.js";
import {
  isSameMoment,
  type Phase,
  SAME_MOMENT,
} from "../../model/analysis/switches/switching-timer.js";
import type { Float32Network } from "../float32/network.js";
import { beyondRange } from "../float32/refusals.js";
import { PanelFitter, type PolynomialFit } from "./panels.js";
import { RuleSolution } from "./rules.js";
import { TimedEvents } from "./timed-events.js";

/** As in shaders/path/timetable.wgsl. Several stops can share a time. */
export interface Stop {
  time: number;
  /** The equal leaps that lead here; without a grid, 1 unless no time passes. */
  leaps: number;
  output?: number;
  /** It is the last stop at one of the request's `edges`. */
  isEdge?: boolean;
  event?: number;
  /** Each signal's value on leaving the stop. */
  signals: number[];
  /** The smooth signals from here to the next stop, if time passes. */
  fits?: PolynomialFit[];
  /** The network's variables; only the scheduled ones are kept up. */
  variables: Float64Array;
}

/** The time up to `end`, which is crossed in `leaps` equal leaps. */
interface Span {
  end: number;
  leaps: number;
  fits?: PolynomialFit[];
}

export interface TimetableRequest {
  network: Float32Network;
  times: readonly number[];
  /** The times at which the kernel needs a stop, if they are more than the output times. */
  edges?: readonly number[];
  maxSteps: number;
  /** As in the job: set if a path that is too long is cut, and does not fail the run. */
  cutFlag?: number;
  /** For a method with a fixed step: the runs of equal leaps from one time to another. */
  leapRuns?: (from: number, to: number) => Pick<Span, "end" | "leaps">[];
}

/** As in shaders/path/events.wgsl. */
const MOST_EVENTS_AT_ONE_TIME = 10_000;

const BEYOND_HORIZON = 4 * SAME_MOMENT;

const tooManyStops = (): Error =>
  beyondRange("The number of output times, timed events and changes of rate");

/** Finds the stops of one parameter set. */
export class StopFinder {
  private readonly stops: Stop[] = [];
  private readonly scope: SwitchScope;
  private readonly signals: Expression[];
  private readonly events: TimedEvents;
  private readonly board: Switchboard;
  private readonly fitter?: PanelFitter;
  private readonly rules?: RuleSolution;
  private variables: Float64Array;
  private leaps = 0;
  private switchCount = 0;

  constructor(
    private readonly request: TimetableRequest,
    parameterSet: ParameterSet,
    private readonly mostStops: number,
  ) {
    const { network, times } = request;
    const start = startingScope(network.source, parameterSet);
    const { variables } = network.source;
    const rules = variables.some(({ rate }) => rate) ? new RuleSolution(variables) : undefined;
    const variable = new Float64Array(rules?.end ?? variables.length);
    variable.set(start.variable);
    const holder = switchHolder(variable.length);
    const hold = (formula: Expression): Expression =>
      holder.hold(rules?.follow(formula) ?? formula);
    rules?.holdSwitches(holder.hold);
    const { signals } = network.signals;
    this.signals = signals.map(({ source }) => hold(source));
    this.events = new TimedEvents(network.model, hold);
    this.variables = start.variable;
    ({ scope: this.scope, board: this.board } = withSwitches(
      { ...start, variable },
      holder.switches,
    ));
    (this.rules = rules)?.attach(this.scope);
    const smooth = this.signals.filter((_, at) => signals[at].isSmooth);
    if (smooth.length > 0)
      this.fitter = new PanelFitter(smooth, this.scope, times[times.length - 1]);
  }

  run(): Stop[] {
    const { scope } = this;
    this.passMoment(true);
    const { times, edges } = this.request;
    let output = 0;
    for (const time of edges ?? times) {
      while (scope.time < time) {
        const goal = this.goalTowards(time);
        const nextSwitch = this.board.next(scope, goal);
        this.advanceTo(Math.min(nextSwitch, goal));
        if (nextSwitch <= goal) this.countSwitch();
        this.passMoment(nextSwitch <= goal);
      }
      if (this.last.output !== undefined) this.addStop(this.signalValues());
      if (time === times[output]) this.last.output = output++;
      if (edges) this.last.isEdge = true;
    }
    return this.stops;
  }

  /** The output time, or the end of the solver's step if that comes clearly before it. */
  private goalTowards(time: number): number {
    const validUntil = this.rules?.validUntil ?? Infinity;
    return validUntil < time && !isSameMoment(time, validUntil) ? validUntil : time;
  }

  /** Each switch takes a search, so a table that would grow far too long is given up early. */
  private countSwitch(): void {
    const { times, maxSteps, cutFlag } = this.request;
    const { time } = this.scope;
    const count = ++this.switchCount;
    if (cutFlag === undefined) checkSwitches(count, time, this.request);
    // A table cannot cut a path, so that is left to the CPU.
    if (exceedsSwitches(count, time, times[times.length - 1], Math.min(maxSteps, this.mostStops)))
      throw tooManyStops();
  }

  private get last(): Stop {
    return this.stops[this.stops.length - 1];
  }

  /** A moment has two phases, so that `time == c` and `time > c` both fire at c. */
  private passMoment(maySwitch: boolean): void {
    if (maySwitch && this.request.network.events.length > 0) this.settle("at");
    this.settle("after", maySwitch);
  }

  /** A switch or an event may change a rate rule or its variable, so the solver then starts afresh. */
  private setSwitches(phase: Phase, mayJump: boolean): void {
    const { board, scope, rules } = this;
    board.set(scope, phase);
    if (!rules || phase === "at") return;
    // The last step reaches a little past the horizon, so that the moment after it has values too.
    const horizon = this.request.times[this.request.times.length - 1] * (1 + BEYOND_HORIZON);
    if (mayJump && horizon > 0) rules.restart(horizon);
    else if (rules.validUntil <= scope.time * (1 + SAME_MOMENT)) rules.step(horizon);
    board.set(scope, phase);
  }

  private settle(phase: Phase, mayJump = true): void {
    this.setSwitches(phase, mayJump);
    const signals = this.signalValues();
    const isNew = this.stops.length === 0 || this.last.time < this.scope.time;
    if (isNew || signals.some((value, at) => value !== this.last.signals[at]))
      this.addStop(signals);
    for (let executed = 0; executed < MOST_EVENTS_AT_ONE_TIME; executed++) {
      const event = this.events.carryOutNext(this.scope);
      if (event === undefined) return;
      this.variables = this.scope.variable.slice(0, this.variables.length);
      this.rules?.freezeIfSet();
      this.setSwitches(phase, true);
      this.addStop(this.signalValues(), event);
    }
    throw endlessEvents(this.scope.time);
  }

  /** Adds the stops on the way to `goal`, and leaves that one to be added. */
  private advanceTo(goal: number): void {
    for (const { end, leaps, fits } of this.spans(this.scope.time, goal)) {
      this.last.fits = fits;
      this.scope.time = end;
      this.leaps = leaps;
      if (this.rules) {
        this.rules.update();
        this.variables = this.scope.variable.slice(0, this.variables.length);
      }
      if (end < goal) this.addStop(this.signalValues());
    }
  }

  private *spans(from: number, to: number): Generator<Span> {
    const { fitter } = this;
    const { leapRuns } = this.request;
    if (!fitter) return yield* leapRuns?.(from, to) ?? [{ end: to, leaps: 1 }];
    if (!leapRuns) {
      for (const panel of fitter.cover(from, to)) yield { ...panel, leaps: 1 };
      return;
    }
    for (const { end, leaps } of leapRuns(from, to)) {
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
