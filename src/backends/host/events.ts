// Triggers, queues and executes the events of a model.
import { isSameMoment } from "../../model/analysis/switches/switching-timer.js";
import { badAssignment, badDelay, endlessEvents } from "../../model/failures.js";
import { RandomStream } from "../../numerics/random/stream.js";
import type { Clock } from "./clock.js";
import type { Tallies } from "../summary.js";
import type { Program } from "../../compiler/float64/program.js";
import { EventDrawer } from "./event-draws.js";
import { roundCounts } from "./rounding.js";

interface Pending {
  event: number;
  due: number;
  /** Present if the event takes its values from the time of its trigger. */
  assigned?: Float64Array;
  /** What the event has drawn so far. Another triggering may overwrite its variables. */
  drawn?: number[];
}

export interface EventsState {
  wasTrue: Uint8Array;
  pending: Pending[];
  roundings: Uint32Array;
}

const MOST_EXECUTIONS_AT_ONE_MOMENT = 100_000;

/** One path's events, as section 4.12 of SBML Level 3 Version 2 defines them. */
export class Events {
  /** Breaks ties of priority. It is a stream apart, so that coupled paths break them alike. */
  private readonly ties = new RandomStream();
  private readonly draws = new RandomStream();
  private readonly drawer?: EventDrawer;
  private seed = 0;
  /** How often each event has rounded counts, or found them whole. */
  private readonly roundings: Uint32Array;
  private readonly program: Program;
  private readonly clock: Clock;
  /** Each trigger's value when `executeNext` last looked. */
  readonly wasTrue: Uint8Array;
  private readonly triggers: Float64Array;
  private pending: Pending[] = [];
  private moment = 0;
  private executions = 0;

  constructor(
    private readonly replicate: { program: Program; clock: Clock; tallies: Tallies },
    private readonly values: Float64Array,
    private readonly wholeCounts: boolean,
    private readonly triggerFormulas = replicate.program.triggers,
  ) {
    ({ program: this.program, clock: this.clock } = replicate);
    const { count } = replicate.program.triggers;
    this.wasTrue = new Uint8Array(count);
    this.triggers = new Float64Array(count);
    this.roundings = new Uint32Array(count);
    if (this.program.network.events.some(({ draws }) => draws))
      this.drawer = new EventDrawer(this.program, values, this.clock);
  }

  reset(seed: number): void {
    this.seed = seed;
    this.ties.reset(seed, 0, 0);
    this.roundings.fill(0);
    this.drawer?.reset(seed);
    this.program.network.events.forEach(
      (event, at) => (this.wasTrue[at] = Number(event.initialValue)),
    );
    this.pending.length = 0;
    this.moment = 0;
    this.executions = 0;
  }

  save(): EventsState {
    return {
      wasTrue: this.wasTrue.slice(),
      pending: [...this.pending],
      roundings: this.roundings.slice(),
    };
  }

  restore({ wasTrue, pending, roundings }: EventsState): void {
    this.roundings.set(roundings);
    this.wasTrue.set(wasTrue);
    this.pending = [...pending];
  }

  /** When the next event that is already triggered will be executed. */
  get next(): number {
    let first = Infinity;
    for (const { due } of this.pending) first = Math.min(first, due);
    return first;
  }

  /** Whether any trigger has changed since `executeNext` last looked. */
  haveChanged(): boolean {
    const { triggers, wasTrue } = this;
    this.triggerFormulas.all(this.values, this.clock.time, triggers);
    for (let event = 0; event < triggers.length; event++) {
      if ((triggers[event] !== 0) !== (wasTrue[event] === 1)) return true;
    }
    return false;
  }

  /** Looks at the triggers, and executes the first of the events that are due; false if none is. */
  executeNext(): boolean {
    if (this.haveChanged()) this.followTriggers();
    const chosen = this.choose();
    if (chosen < 0) return false;
    const [{ event, assigned, drawn }] = this.pending.splice(chosen, 1);
    if (drawn) this.drawer?.restore(event, drawn);
    this.execute(event, assigned);
    return true;
  }

  /** What an event keeps from the time of its trigger, which is now. */
  capture(event: number): Float64Array | undefined {
    const { useValuesFromTriggerTime } = this.program.network.events[event];
    this.drawer?.draw(event, "atTrigger");
    return useValuesFromTriggerTime ? this.valuesOf(event) : undefined;
  }

  execute(event: number, captured: Float64Array | undefined): void {
    this.countExecution();
    this.drawer?.draw(event, "atExecution");
    this.assign(event, this.withFactors(event, captured ?? this.valuesOf(event)));
  }

  private followTriggers(): void {
    this.program.network.events.forEach(({ persistent }, event) => {
      const isTrue = Number(this.triggers[event] !== 0);
      if (isTrue === this.wasTrue[event]) return;
      this.wasTrue[event] = isTrue;
      if (isTrue) this.schedule(event);
      else if (!persistent) this.pending = this.pending.filter((entry) => entry.event !== event);
    });
  }

  private schedule(event: number): void {
    const { name } = this.program.network.events[event];
    const { time } = this.clock;
    const assigned = this.capture(event);
    const delay = this.program.eventDelays.one(this.values, time, event);
    if (!(delay >= 0)) throw badDelay(name, delay, time);
    this.pending.push({ event, due: time + delay, assigned, drawn: this.drawer?.save(event) });
  }

  /** Equal priorities are equally likely. Events without one come last, in order of triggering. */
  private choose(): number {
    let chosen = -1;
    let highest = -Infinity;
    let tied = 0;
    let last = -1;
    for (let at = 0; at < this.pending.length; at++) {
      const { event, due, drawn } = this.pending[at];
      if (!this.clock.hasReached(due)) continue;
      if (this.program.network.events[event].comesLast) {
        if (last < 0) last = at;
        continue;
      }
      if (drawn)
        this.pending[at] = { ...this.pending[at], drawn: this.drawer?.forPriority(event, drawn) };
      const value = this.program.priorities.one(this.values, this.clock.time, event);
      const priority = Number.isNaN(value) ? -Infinity : value;
      if (chosen < 0 || priority > highest) [chosen, highest, tied] = [at, priority, 1];
      else if (priority === highest && priority > -Infinity && this.ties.uniform() * ++tied < 1) {
        chosen = at;
      }
    }
    return chosen < 0 ? last : chosen;
  }

  private countExecution(): void {
    const { time } = this.clock;
    if (!isSameMoment(time, this.moment)) [this.moment, this.executions] = [time, 0];
    if (++this.executions > MOST_EXECUTIONS_AT_ONE_MOMENT) throw endlessEvents(time);
  }

  private valuesOf(event: number): Float64Array {
    const formulas = this.program.assignments[event];
    const assigned = new Float64Array(formulas.count);
    formulas.all(this.values, this.clock.time, assigned);
    return assigned;
  }

  private withFactors(event: number, assigned: Float64Array): Float64Array {
    const factors = this.program.assignmentFactors[event];
    if (!factors) return assigned;
    return assigned.map((value, at) => value * factors.one(this.values, this.clock.time, at));
  }

  private assign(event: number, assigned: Float64Array): void {
    const { network, layout, regime } = this.program;
    const { name, assignments } = network.events[event];
    assignments.forEach(({ target }, at) => {
      const value = assigned[at];
      const isCount = target.kind === "species" && regime === "jumps";
      const isValid = isCount ? value >= -0.5 && value < Infinity : !Number.isNaN(value);
      if (!isValid) throw badAssignment(name, this.clock.time);
      if (isCount) assigned[at] = Math.max(0, value);
    });
    const values = this.wholeCounts ? this.rounded(event, assigned) : assigned;
    assignments.forEach(({ target }, at) => (this.values[layout.placeOfSlot(target)] = values[at]));
  }

  /** An event's nth execution draws the same uniform on every path of a replicate. */
  private rounded(event: number, assigned: Float64Array): Float64Array {
    const { network, layout } = this.program;
    const { assignments, rounding } = network.events[event];
    if (!rounding) return assigned;
    const { members, stream } = rounding;
    const execution = this.roundings[event]++;
    const values = members.map(({ assignment, scale }) => scale * assigned[assignment]);
    if (values.every(Number.isInteger)) return assigned;
    const sizes = members.map(({ assignment, scale }, at) => {
      const before = scale * this.values[layout.placeOfSlot(assignments[assignment].target)];
      return Math.max(1, Math.abs(before), Math.abs(values[at]));
    });
    const uniform = this.draws.reset(this.seed, stream, execution, 1).uniform();
    const { counts, isRounded } = roundCounts(rounding, { values, sizes }, uniform);
    if (isRounded) this.replicate.tallies.rounded++;
    const whole = assigned.slice();
    members.forEach(({ assignment, scale }, at) => (whole[assignment] = counts[at] / scale));
    return whole;
  }
}
