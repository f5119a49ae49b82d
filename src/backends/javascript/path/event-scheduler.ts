// Schedules and carries out all that interrupts a path's firings.
import { Trait } from "../../../compiler/compiled-model.js";
import type { Job } from "../../contract.js";
import { checkSwitches } from "../../../model/analysis/switches/switch-limit.js";
import { Switchboard, type SwitchScope } from "../../../model/analysis/switches/switching.js";
import { type Phase, SAME_MOMENT } from "../../../model/analysis/switches/switching-timer.js";
import { DEFAULT_TOLERANCES, type Tolerances } from "../../../numerics/ode/system.js";
import { PropensityBounds } from "./propensity-bounds.js";
import type { Clock } from "./clock.js";
import { Delays } from "./delays.js";
import { Events, type EventsState } from "./events.js";
import { OdePart } from "../ode-part/ode-part.js";
import type { Replicate } from "./replicate.js";
import type { Program } from "../compile/program.js";

export interface PathOptions {
  /** Whether firings come one by one, with `fire`, and not in leaps at frozen rates. */
  exact: boolean;
  /** Whether counts need not be whole. */
  realCounts?: boolean;
  /** For the ODE part. */
  tolerances?: Tolerances;
}

export interface SchedulerState {
  nextSwitch: number;
  switchedAt: number;
  events?: EventsState;
  /** For each delayed reaction, when its firings will finish. */
  completions?: number[][];
}

/** All that happens to one path besides its firings: switches, events, completions and its ODE part. */
export class EventScheduler {
  /** The next switch, event or completion. Leaps are cut there. */
  nextCut = Infinity;
  /** The next cut or, if that is sooner, the end of an ODE step or of a window of bounds. */
  nextStop = Infinity;
  readonly odePart?: OdePart;
  private readonly program: Program;
  private readonly clock: Clock;
  private readonly horizon: number;
  readonly scope: SwitchScope;
  private readonly switchboard: Switchboard;
  private readonly events?: Events;
  readonly delays?: Delays;
  private readonly bounds?: PropensityBounds;
  private nextSwitch = 0;
  /** When the switches were last set. */
  private switchedAt = -Infinity;
  private switchCount = 0;
  private readonly job: Job;

  constructor(
    replicate: Replicate,
    values: Float64Array,
    { exact, realCounts = false, tolerances = DEFAULT_TOLERANCES }: PathOptions,
  ) {
    const { program, clock, job } = replicate;
    const { starts } = program.layout;
    this.program = program;
    this.clock = clock;
    this.job = job;
    this.horizon = job.times[job.times.length - 1];
    this.scope = {
      species: values.subarray(0, starts.variable),
      variable: values.subarray(starts.variable, starts.parameter),
      parameter: values.subarray(starts.parameter, starts.hoisted),
      time: 0,
    };
    this.switchboard = new Switchboard(program.dynamics.switches, program.network.variables.length);
    if (program.triggers.count > 0) this.events = new Events(replicate, values, !realCounts);
    if (program.delayed.length > 0) this.delays = new Delays(program, values, clock);
    if (program.fluxes.count > 0) {
      this.odePart = new OdePart(replicate, {
        values,
        scope: this.scope,
        tolerances,
        horizon: this.horizon,
      });
    }
    if (exact && program.varying.length > 0) {
      this.bounds = new PropensityBounds(program, this.horizon, this.odePart);
    }
  }

  reset(eventSeed: number): void {
    this.nextSwitch = 0;
    this.switchCount = 0;
    this.switchedAt = -Infinity;
    this.events?.reset(eventSeed);
    this.delays?.reset();
    this.odePart?.reset();
    this.bounds?.reset();
  }

  save(): SchedulerState {
    const { nextSwitch, switchedAt } = this;
    return {
      nextSwitch,
      switchedAt,
      events: this.events?.save(),
      completions: this.delays?.save(),
    };
  }

  /** Follows a `reset`. */
  restore({ nextSwitch, switchedAt, events, completions }: SchedulerState): void {
    this.nextSwitch = nextSwitch;
    this.switchedAt = switchedAt;
    if (events) this.events?.restore(events);
    if (completions) this.delays?.restore(completions);
  }

  /** Does what is due now and looks ahead again; false if there was no need. */
  settle(isInterrupted: boolean): boolean {
    const { clock, odePart } = this;
    odePart?.moveToNow();
    if (!isInterrupted && !clock.hasReached(this.nextStop)) return false;
    this.scope.time = clock.time;
    const isCrossing = odePart?.isAtCrossing() ?? false;
    const hasJumped = isInterrupted || isCrossing || clock.hasReached(this.nextCut);
    if (hasJumped) this.jump(isCrossing);
    const nextEvent = Math.min(this.events?.next ?? Infinity, this.delays?.next ?? Infinity);
    this.nextCut = Math.min(this.nextSwitch, nextEvent);
    if (hasJumped) odePart?.restart();
    this.nextStop = Math.min(this.nextCut, odePart?.lookAhead(this.nextCut) ?? Infinity);
    return true;
  }

  /** After `settle`: puts bounds in place of the rates that move, if the path is exact. */
  raiseRates(rates: Float64Array): void {
    if (!this.bounds || this.clock.time >= this.horizon) return;
    this.nextStop = this.bounds.raise(rates, this.scope, Math.min(this.nextStop, this.horizon));
  }

  /** Takes note of a firing that has traits, and says whether the driver must look at the path. */
  noteFiring(reaction: number, traits: number): boolean {
    const finish = traits & Trait.delayed ? this.delays?.begin(reaction) : undefined;
    if (finish !== undefined && finish < this.nextCut) return true;
    if (traits & Trait.unsettles) return true;
    return (traits & Trait.mayTrigger) !== 0 && (this.events?.haveChanged() ?? false);
  }

  /** Whether the driver must look at the path, now that any of its counts may have changed. */
  isUpsetByLeap(): boolean {
    if (this.program.switchesReadState || this.odePart) return true;
    return this.events?.haveChanged() ?? false;
  }

  /** A moment has two phases, so that `time == c` and `time > c` both fire at c. */
  private jump(isCrossing: boolean): void {
    const { clock, odePart } = this;
    this.delays?.finishDue();
    const isSwitchDue = clock.hasReached(this.nextSwitch);
    if (isSwitchDue) checkSwitches(this.switchCount++, clock.time, this.job);
    const maySwitch = isSwitchDue || this.program.switchesReadState;
    // A moment that has been left must not be entered again, or its events would fire twice.
    const isNewMoment = isSwitchDue || (maySwitch && !isNear(clock.time, this.switchedAt));
    if (this.events && (isNewMoment || isCrossing)) {
      odePart?.setMarkers(isCrossing);
      this.runEvents(isNewMoment ? "at" : undefined);
      odePart?.setMarkers(false);
    }
    this.runEvents(maySwitch ? "after" : undefined);
    if (!maySwitch) return;
    this.switchedAt = clock.time;
    this.nextSwitch = this.switchboard.next(this.scope, this.horizon);
  }

  /** Without a phase the switches keep their values. */
  private runEvents(phase?: Phase): void {
    do {
      if (phase) this.switchboard.set(this.scope, phase);
    } while (this.events?.executeNext());
  }
}

/** Whether two times could both be the same moment as a third. */
function isNear(time: number, earlier: number): boolean {
  return time - earlier <= 2 * SAME_MOMENT * time;
}
