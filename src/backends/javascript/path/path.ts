// One sample path: its counts and propensities, and the operations by which a method moves it.
import { Trait } from "../../../compiler/compiled-model.js";
import { SAME_MOMENT } from "../../../model/analysis/switches/switching-timer.js";
import { badPropensity, explosion } from "../../../model/failures.js";
import { ownSpeciesCount, parameterSetWidth } from "../../../model/network.js";
import { EventScheduler, type PathOptions, type SchedulerState } from "./event-scheduler.js";
import type { Clock } from "../../host/clock.js";
import type { Formulas } from "../../../compiler/float64/formulas.js";
import type { Program } from "../../../compiler/float64/program.js";
import type { Replicate } from "./replicate.js";

export type { Replicate };

export interface PathState {
  values: Float64Array;
  scheduler: SchedulerState;
}

const NONE = new Int32Array(0);

export const LARGEST_COUNT = 2 ** 53;

/** The state of one path, and the moves that a method may make on it. */
export class Path {
  /** Laid out by the program, with the counts first. */
  readonly values: Float64Array;
  /**
   * The propensities. On a path that is `exact`, one that moves between firings stands here as an
   * upper bound, and `fire` thins it.
   */
  readonly rates: Float64Array;
  /** The reactions whose rates the last `fire` or `commit` computed again. */
  touched: Int32Array = NONE;
  /** Set when the driver has to look at the path before the method goes on. */
  interrupted = false;
  readonly scheduler: EventScheduler;
  readonly hasRealCounts: boolean;
  private readonly program: Program;
  private readonly clock: Clock;
  private readonly hoisted: Float64Array;
  /** What `updateSome` computes. */
  private readonly rateFormulas: Formulas;

  constructor(
    private readonly replicate: Replicate,
    options: PathOptions,
  ) {
    const { layout, propensities } = replicate.program;
    this.program = replicate.program;
    this.clock = replicate.clock;
    this.values = new Float64Array(layout.size);
    this.hoisted = this.values.subarray(layout.starts.hoisted);
    this.rates = new Float64Array(propensities.count);
    this.hasRealCounts = options.realCounts ?? false;
    this.scheduler = new EventScheduler(replicate, this.values, options);
    this.rateFormulas = this.scheduler.bounds?.ceilings ?? propensities;
  }

  /** For the driver: goes back to the start of a parameter set of the job. */
  reset(setIndex: number, eventSeed: number): void {
    const { values } = this;
    const { network, layout, hoisted } = this.program;
    const { parameterSets } = this.replicate.job;
    const { parameter } = layout.starts;
    const [parameters, width] = [network.parameters.length, parameterSetWidth(network)];
    values.fill(0, width - parameters, parameter);
    for (let at = 0; at < width; at++) {
      values[at < parameters ? parameter + at : at - parameters] =
        parameterSets[setIndex * width + at];
    }
    hoisted.all(values, 0, this.hoisted);
    this.scheduler.reset(eventSeed);
    this.interrupted = true;
  }

  save(): PathState {
    return { values: this.values.slice(), scheduler: this.scheduler.save() };
  }

  restore({ values, scheduler }: PathState, eventSeed: number): void {
    this.values.set(values);
    this.scheduler.reset(eventSeed);
    this.scheduler.restore(scheduler);
    this.interrupted = true;
  }

  /** Writes the value of each observable. */
  observe(out: Float64Array): void {
    this.checkCounts();
    this.program.observables.all(this.values, this.clock.time, out);
  }

  /** For the driver: carries out the events, switches and completions that are due now, and says whether the rates may have changed. */
  settle(): boolean {
    if (!this.scheduler.settle(this.interrupted)) return false;
    this.interrupted = false;
    this.updateRates();
    this.scheduler.raiseRates(this.rates);
    return true;
  }

  /** Sets every rate to its propensity at this moment. */
  updateRates(): void {
    const { rates } = this;
    this.program.propensities.all(this.values, this.clock.time, rates);
    for (let reaction = 0; reaction < rates.length; reaction++) {
      const rate = rates[reaction];
      if (rate > 0 && rate < Infinity) continue;
      // A law such as P (P - 1) is -0 at P = 0, and a wait at that rate would be minus infinity.
      rates[reaction] = rate === 0 ? 0 : Math.abs(this.nearlyZeroRate(reaction, rate));
    }
  }

  /** A reaction's propensity at this moment, where `rates` may hold only a bound on it. */
  rateNow(reaction: number): number {
    if ((this.program.traits[reaction] & Trait.varies) === 0) return this.rates[reaction];
    const rate = this.varyingRate(reaction);
    const bound = this.rates[reaction];
    if (rate < bound && this.scheduler.bounds?.charge(1 - rate / bound)) this.interrupted = true;
    return rate;
  }

  /** Like `rateNow` for a reaction that varies, but no candidate is counted as wasted. */
  varyingRate(reaction: number): number {
    this.scheduler.odePart?.moveToNow();
    const rate = this.program.propensities.one(this.values, this.clock.time, reaction);
    return rate >= 0 && rate < Infinity ? rate : this.nearlyZeroRate(reaction, rate);
  }

  /**
   * For a method that fires each varying reaction for certain at its lower bound, and whose clock
   * shows the time of a candidate drawn from the distances to the upper bounds.
   */
  tryDoubtful(): void {
    const { bounds } = this.scheduler;
    if (!bounds) return;
    const reaction = bounds.chooseDoubtful(this.replicate.random.uniform());
    if (bounds.charge(1)) this.interrupted = true;
    if (reaction >= 0 && bounds.height < this.varyingRate(reaction)) {
      this.clock.steps++;
      this.commit(reaction);
    } else this.clock.idleIterations++;
  }

  /** An exact method's move, once the clock shows the time of a candidate drawn from `rates`. */
  fire(reaction: number): void {
    const isThinned =
      (this.program.traits[reaction] & Trait.varies) !== 0 &&
      this.replicate.random.uniform() * this.rates[reaction] >= this.rateNow(reaction);
    if (isThinned) {
      this.touched = NONE;
      this.clock.idleIterations++;
      return;
    }
    this.clock.steps++;
    this.commit(reaction);
  }

  /** One firing for certain, with all that follows from it. The caller counts the step. */
  commit(reaction: number, dependents = this.program.dependents): void {
    this.react(reaction, 1);
    if (this.noteFiring(reaction)) this.touched = NONE;
    else this.updateSome(dependents.of(reaction));
  }

  /** Follows the change of counts by one firing, and says whether that has interrupted the path. */
  noteFiring(reaction: number): boolean {
    const traits = this.program.traits[reaction];
    if (traits === 0 || !this.scheduler.noteFiring(reaction, traits)) return false;
    return (this.interrupted = true);
  }

  /** For a method that `completesDelays`: finishes those that are due. It computes no rate. */
  completeDelays(): void {
    this.scheduler.delays?.finishDue();
    if (this.scheduler.isUpsetBy(this.program.model.completionTraits)) this.interrupted = true;
  }

  /** A leap's move: changes the counts by a number of firings, and nothing else. */
  react(reaction: number, firings: number): void {
    const { values } = this;
    const { starts, items, amounts } = this.program.changes;
    for (let at = starts[reaction], end = starts[reaction + 1]; at < end; at++) {
      values[items[at]] += firings * amounts[at];
    }
  }

  /** Once the clock shows a leap's end: resets negative counts to 0, and looks at the triggers. */
  endLeap(): void {
    const { values } = this;
    let isClamped = false;
    for (let species = this.program.layout.starts.variable - 1; species >= 0; species--) {
      if (values[species] < 0) {
        values[species] = 0;
        // A normal draw may take a count of firings below 0, which does the path no harm.
        isClamped ||= species < ownSpeciesCount(this.program.network);
      } else if (!(values[species] <= LARGEST_COUNT)) this.checkCounts();
    }
    if (isClamped) this.replicate.tallies.clamped++;
    if (this.scheduler.isUpsetByLeap()) this.interrupted = true;
  }

  /** Throws if a count has grown past the whole numbers that a double holds. */
  checkCounts(): void {
    if (this.program.regime === "flow") return;
    const { species } = this.program.network;
    for (let at = 0; at < species.length; at++) {
      if (!(this.values[at] <= LARGEST_COUNT)) throw explosion(species[at].name, this.clock.time);
    }
  }

  /** Sets some rates to their propensities. Only on an `exact` path may one vary, and gets its bound. */
  updateSome(touched: Int32Array): void {
    const { rates } = this;
    this.touched = touched;
    this.rateFormulas.some(this.values, 0, rates, touched);
    for (let at = 0; at < touched.length; at++) {
      const rate = rates[touched[at]];
      if (rate > 0 && rate < Infinity) continue;
      // As in updateRates, -0 becomes 0.
      rates[touched[at]] = rate === 0 ? 0 : this.badRate(touched[at], rate);
    }
  }

  /** A bad bound need not mean a bad law. Settling looks at the law, and bounds it afresh. */
  private badRate(reaction: number, rate: number): number {
    const isBound = this.scheduler.bounds && this.program.traits[reaction] & Trait.varies;
    if (!isBound) this.refuse(reaction, rate);
    this.interrupted = true;
    return 0;
  }

  /** A law that starts or ends at 0 now, or that reads a value of the ODE part near 0, may be just below it. */
  private nearlyZeroRate(reaction: number, rate: number): number {
    const { program, values, clock } = this;
    if (this.hasRealCounts && this.isSoundAtWholeCounts(reaction)) return 0;
    if (rate < 0 && program.traits[reaction] & Trait.varies) {
      const near = (shift: number): number =>
        program.propensities.one(values, clock.time * (1 + shift * SAME_MOMENT), reaction);
      if (near(-2) >= 0 || near(2) >= 0) return 0;
    }
    const tolerated = this.scheduler.odePart?.system.withoutNoise(() =>
      program.propensities.one(values, clock.time, reaction),
    );
    return tolerated !== undefined && tolerated >= 0 && tolerated < Infinity
      ? tolerated
      : this.refuse(reaction, rate);
  }

  /** A law may dip below 0 between whole counts, as P (P - 1) does. */
  private isSoundAtWholeCounts(reaction: number): boolean {
    const { layout, propensities } = this.program;
    const whole = this.values.map((x, at) => (at < layout.starts.variable ? Math.round(x) : x));
    const rate = propensities.one(whole, this.clock.time, reaction);
    return rate >= 0 && rate < Infinity;
  }

  private refuse(reaction: number, rate: number): never {
    this.checkCounts();
    throw badPropensity(this.program.network.reactions[reaction].name, rate, this.clock.time);
  }
}
