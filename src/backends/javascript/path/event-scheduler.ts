// Schedules and carries out all that interrupts a path's firings.
import { Trait } from "../../../compiler/compiled-model.js";
import type { Job } from "../../contract.js";
import { checkSwitches } from "../../../model/analysis/switches/switch-limit.js";
import { SwitchRecord } from "../../../model/analysis/switches/switch-record.js";
import { Switchboard, type SwitchScope } from "../../../model/analysis/switches/switching.js";
import { type Phase, SAME_MOMENT } from "../../../model/analysis/switches/switching-timer.js";
import { DEFAULT_TOLERANCES, type Tolerances } from "../../../numerics/ode/system.js";
import { PropensityBounds } from "./propensity-bounds.js";
import type { Clock } from "../../host/clock.js";
import { Delays } from "../../host/delays.js";
import { Events, type EventsState } from "../../host/events.js";
import { FiringDrawer } from "../../host/firing-draws.js";
import { Enclosure } from "../ode-part/enclosure.js";
import { OdePart } from "../ode-part/ode-part.js";
import type { Replicate } from "./replicate.js";
import type { Program } from "../../../compiler/float64/program.js";

export interface PathOptions {
  /** Whether firings come one by one, with `fire`, and not in leaps at frozen rates. */
  exact: boolean;
  /** Whether counts need not be whole. */
  realCounts?: boolean;
  /** For the ODE part. */
  tolerances?: Tolerances;
  /** The method stops at the completions of delayed reactions itself, and calls `completeDelays`. */
  completesDelays?: boolean;
  /** The method moves the ODE part itself while the path's `Enclosure` is active. */
  stepsOdePart?: boolean;
  /** The thinned candidates that a window of bounds may hold: as many as cost the method a new one. */
  allowance?: number;
}

export interface SchedulerState {
  nextSwitch: number;
  switchedAt: number;
  /** The place in the record of switches, if they read no state. */
  moment?: number;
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
  readonly enclosure?: Enclosure;
  readonly events?: Events;
  readonly delays?: Delays;
  readonly drawer?: FiringDrawer;
  /** Only on an exact path. */
  readonly bounds?: PropensityBounds;
  readonly scope: SwitchScope;
  private readonly program: Program;
  private readonly clock: Clock;
  private readonly horizon: number;
  private readonly switches?: Switchboard | SwitchRecord;
  private readonly completesDelays: boolean;
  /** Whether the last `settle` started the ODE part afresh. */
  private hasRestarted = false;
  private nextSwitch = 0;
  /** When the switches were last set. */
  private switchedAt = -Infinity;
  private switchCount = 0;
  private readonly job: Job;

  constructor(replicate: Replicate, values: Float64Array, options: PathOptions) {
    const { exact, realCounts = false, tolerances = DEFAULT_TOLERANCES } = options;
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
    this.completesDelays = options.completesDelays ?? false;
    this.switches = switchesOf(program, this.horizon);
    if (program.triggers.count > 0) this.events = new Events(replicate, values, !realCounts);
    this.drawer = FiringDrawer.of(program, values, clock);
    if (program.delayed.length > 0) this.delays = new Delays(program, values, clock, this.drawer);
    if (program.fluxes.count > 0)
      this.odePart = new OdePart(replicate, values, this.scope, tolerances);
    const { odePart, scope, horizon } = this;
    if (odePart && options.stepsOdePart)
      this.enclosure = new Enclosure(program, odePart, { values, scope, horizon });
    if (exact && (program.varying.length > 0 || this.enclosure)) {
      // A new window computes every rate again.
      const { allowance = 1 + program.propensities.count / 4 } = options;
      const ranges = odePart?.ranges;
      this.bounds = new PropensityBounds(program, { values, horizon, allowance, ranges });
    }
  }

  reset(eventSeed: number): void {
    this.switches?.reset(this.scope);
    this.enclosure?.reset();
    this.nextSwitch = 0;
    this.switchCount = 0;
    this.switchedAt = -Infinity;
    this.events?.reset(eventSeed);
    this.drawer?.reset(eventSeed);
    this.delays?.reset();
    this.odePart?.reset();
    this.bounds?.reset();
  }

  save(): SchedulerState {
    const { nextSwitch, switchedAt } = this;
    return {
      nextSwitch,
      switchedAt,
      moment: this.switches instanceof SwitchRecord ? this.switches.moment : undefined,
      events: this.events?.save(),
      completions: this.delays?.save(),
    };
  }

  /** Follows a `reset`. */
  restore({ nextSwitch, switchedAt, moment = 0, events, completions }: SchedulerState): void {
    if (this.switches instanceof SwitchRecord) this.switches.moment = moment;
    this.nextSwitch = nextSwitch;
    this.switchedAt = switchedAt;
    if (events) this.events?.restore(events);
    if (completions) this.delays?.restore(completions);
  }

  /** Does what is due now and looks ahead again; false if there was no need. */
  settle(isInterrupted: boolean): boolean {
    const { clock, odePart, enclosure, completesDelays } = this;
    odePart?.moveToNow();
    const isUpset = isInterrupted || (completesDelays && clock.hasReached(this.nextCompletion));
    if (!isUpset && !clock.hasReached(this.nextStop)) return false;
    this.scope.time = clock.time;
    const isCrossing = odePart?.isAtCrossing() ?? false;
    const hasJumped = isUpset || isCrossing || clock.hasReached(this.nextCut);
    if (hasJumped) this.jump(isCrossing);
    const completion = completesDelays ? Infinity : this.nextCompletion;
    this.nextCut = Math.min(this.nextSwitch, this.events?.next ?? Infinity, completion);
    this.nextStop = this.nextCut;
    this.hasRestarted = hasJumped || enclosure?.isActive === true;
    if (this.hasRestarted) odePart?.restart();
    if (!enclosure) this.lookAhead();
    return true;
  }

  /** After `settle`: puts bounds in place of the rates that move, if the path is exact. */
  raiseRates(rates: Float64Array): void {
    const { bounds, enclosure, odePart, horizon } = this;
    if (!bounds || this.clock.time >= horizon) return;
    const end =
      enclosure && this.hasRestarted
        ? enclosure.open(rates, bounds, Math.min(this.nextCut, horizon))
        : undefined;
    if (end !== undefined) {
      odePart?.release();
      this.nextStop = end;
    } else {
      if (enclosure) this.lookAhead();
      if (this.program.varying.length === 0) return;
      this.nextStop = bounds.openWindow(this.scope, Math.min(this.nextStop, horizon), odePart);
    }
    bounds.raise(rates);
  }

  /** Takes note of a firing that has traits, and says whether the driver must look at the path. */
  noteFiring(reaction: number, traits: number): boolean {
    if (traits & Trait.bursts) this.drawer?.completeFiring(reaction);
    const finish = traits & Trait.delayed ? this.delays?.begin(reaction) : undefined;
    if (finish !== undefined && finish < this.nextCut && !this.completesDelays) return true;
    return this.isUpsetBy(traits);
  }

  /** Whether the driver must look at the path, after a change of counts that has these traits. */
  isUpsetBy(traits: number): boolean {
    if (traits & Trait.unsettles) return true;
    if (traits & Trait.steers && !this.enclosure?.isActive) return true;
    if (traits & Trait.rescales && !this.bounds) return true;
    if ((traits & Trait.mayTrigger) === 0 || !this.events) return false;
    this.odePart?.moveToNow();
    return this.events.haveChanged();
  }

  /** Whether the driver must look at the path, now that any of its counts may have changed. */
  isUpsetByLeap(): boolean {
    if (this.program.switchesReadState || this.odePart) return true;
    return this.events?.haveChanged() ?? false;
  }

  private get nextCompletion(): number {
    return this.delays?.next ?? Infinity;
  }

  private lookAhead(): void {
    if (this.odePart) this.nextStop = Math.min(this.nextCut, this.odePart.lookAhead(this.nextCut));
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
    this.nextSwitch = this.switches?.next(this.scope, this.horizon) ?? Infinity;
  }

  /** Without a phase the switches keep their values. */
  private runEvents(phase?: Phase): void {
    do {
      if (phase) this.switches?.set(this.scope, phase);
    } while (this.events?.executeNext());
  }
}

function switchesOf(program: Program, horizon: number): Switchboard | SwitchRecord | undefined {
  const { switches } = program.dynamics;
  const firstVariable = program.network.variables.length;
  if (switches.length === 0) return undefined;
  if (program.switchesReadState) return new Switchboard(switches, firstVariable);
  const isReadAtMoments = program.triggers.count > 0;
  return new SwitchRecord(switches, { firstVariable, horizon, isReadAtMoments });
}

/** Whether two times could both be the same moment as a third. */
function isNear(time: number, earlier: number): boolean {
  return time - earlier <= 2 * SAME_MOMENT * time;
}
