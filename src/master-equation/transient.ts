// Moves a distribution through time, on a set of states that follows the probability (Munsky and
// Khammash 2006). Each step may lose its share of the tolerance.
//
// Uniformization costs a pass over the states for each event of the fastest one. Once it has spent
// several times what an implicit step would, such steps are tried, and they go on while they cost
// less. All of this goes by counted work.
import { Chain } from "./chain.js";
import { type StateMasses, resettled, UNEXPANDED, type Workspace } from "./generator.js";
import { ImplicitSteps, MOST_TERMS, USUAL_TERMS } from "./implicit-step.js";
import { ORDERING_PRICE } from "./ordering.js";
import { frontierOf, pad, padAround } from "./padding.js";
import { jumpCost, uniformStep } from "./uniformization.js";

/** Each probability may be off by `relative` of itself, and beyond that all together by `absolute`. */
export interface Tolerance {
  absolute: number;
  relative: number;
}

/** About this much work is done in one call of `advance`. */
const WORK_PER_CALL = 1e6;

/** The mean jumps in a step of uniformization. More waste less on the Poisson tail. */
const JUMPS = { least: 32, first: 128, most: 2048 };

/** How far the chain's rate lies above the fastest exit, and how far a step that fails raises it. */
const RATE_MARGIN = { least: 1.05, most: 2, raised: 1.4 };

/** An implicit step cancels digits, so it cannot be held to a smaller relative error. */
const LEAST_RELATIVE_ERROR = 5e-13;

/** Half of the tolerance is shared out by time. This many steps share half of the rest. */
const EARLY_STEPS = 32;

/** No implicit step costs less than this for each state, with its ordering. */
const LEAST_IMPLICIT_PRICE = ORDERING_PRICE + 450;

/** Uniformization spends this many implicit steps' work before the first is tried. */
const FIRST_PATIENCE = 3;

/** In implicit steps: how far they may fall behind uniformization at first, and after a good run. */
const CREDIT = { first: 3, most: 8 };

/** Implicit steps lengthen as a distribution settles, so a forecast takes this many to reach any horizon. */
const FORECAST_STEPS = 30;
/** Growth often ends, so a forecast allows for no more of it than this factor. */
const MOST_FORECAST_GROWTH = 8;

/** Jumps are quicker over states in order. Sorting pays for so many new states, before a step of so many jumps. */
const SORTING = { states: 4096, growth: 1.15, jumps: 256 };

const SURVEY_PRICE = { step: 3000, state: 6 };

export class Transient {
  /** The errors so far, in the sense of `Tolerance`. The absolute one is mostly dropped probability. */
  readonly error = { absolute: 0, relative: 0, rounding: 0 };
  private readonly workspace: Workspace;
  private timeLeft: number;
  private steps = 0;
  private step?: Generator<void, number>;
  /** States with less mass than this are being dropped. */
  private cutoff: number;
  /** The states above the cutoff, and the fastest exit among them. */
  private live = 1;
  private fastest = 0;
  /** The states that were last put in order. */
  private sorted = 0;
  /** The last two moments at which the live states had doubled. */
  private doublings = [0, 0].map((time) => ({ live: 1, time }));
  private jumps = JUMPS.first;
  private chain?: Chain;
  private implicit?: ImplicitSteps;
  /** The length of the next implicit step. It is 0 while uniformization is in use. */
  private implicitLength = 0;
  /** The work by which the implicit steps are ahead of uniformization. */
  private credit = 0;
  private patience = FIRST_PATIENCE;
  /** The work of uniformization since implicit steps were last considered, and their price for each state then. */
  private waited = 0;
  private implicitPrice = LEAST_IMPLICIT_PRICE;

  /** The tolerance is to last for the time `horizon`. */
  constructor(
    public distribution: StateMasses,
    private readonly tolerance: Tolerance,
    private readonly horizon: number,
  ) {
    this.workspace = distribution.generator.workspace;
    this.timeLeft = horizon;
    this.cutoff = 1e-6 * tolerance.absolute;
  }

  /** Works for a bounded while on a step of `span` at most. Gives its length once it is done, and else 0. */
  advance(span: number): number {
    const pause = this.workspace.work + WORK_PER_CALL;
    this.step ??= this.takeStep(span);
    for (;;) {
      const { done, value } = this.step.next();
      if (done) {
        this.step = undefined;
        return value;
      }
      if (this.workspace.work >= pause) return 0;
    }
  }

  /** Between two steps, goes on from another distribution, as after an event. */
  restart(distribution: StateMasses): void {
    this.distribution = distribution;
    this.implicitLength = this.waited = 0;
  }

  /** Whether the work of the whole workspace has passed `mostCost`, or is bound to. */
  willExceed(mostCost: number): boolean {
    const { work } = this.workspace;
    // An early forecast is rough, so it must pass the limit by more.
    return work + this.forecast > mostCost * Math.sqrt(mostCost / work);
  }

  /** The work still to come, at the present rates, if the states go on growing as a power of the time. */
  private get forecast(): number {
    const { generator } = this.distribution;
    const uniform = this.fastest * this.timeLeft * jumpCost(generator, generator.expanded);
    const steady = Math.min(uniform, FORECAST_STEPS * this.implicitPrice * generator.size);
    const [earlier, later] = this.doublings;
    const elapsed = this.horizon - this.timeLeft;
    const power = Math.log(this.live / earlier.live) / Math.log(elapsed / earlier.time);
    const growth = later.time > 0 ? (this.horizon / elapsed) ** (power / 2) : 1;
    return steady * (Math.min(MOST_FORECAST_GROWTH, growth) || 1);
  }

  private *takeStep(span: number): Generator<void, number> {
    const earlier = this.fastest;
    this.survey();
    if (this.implicitLength === 0) yield* this.considerImplicit(span);
    const length =
      (this.implicitLength > 0 && (yield* this.stepImplicitly(span))) ||
      (yield* this.stepUniformly(span, earlier > 0 ? this.fastest / earlier : Infinity));
    // A burst that is left out leaves probability in one state, and fails to bring it to another.
    this.error.absolute += 2 * this.workspace.leftOutRate * length;
    this.timeLeft -= length;
    this.steps++;
    return length;
  }

  /** The share of the tolerance for the next step. The shares of all steps add up to under 1. */
  private shareFor(length: number): number {
    const turn = this.steps + EARLY_STEPS;
    return (length / this.horizon + EARLY_STEPS / (turn * (turn + 1))) / 2;
  }

  /** Finds the live states and their fastest exit, and forgets the others once they are most of the set. */
  private survey(): void {
    const { generator, masses } = this.distribution;
    let [live, fastest] = [0, 0];
    for (let state = 0; state < masses.length; state++) {
      if (masses[state] <= this.cutoff) continue;
      if (generator.exits[state] === UNEXPANDED) generator.expand(state);
      fastest = Math.max(fastest, generator.exits[state]);
      live++;
    }
    [this.live, this.fastest] = [live, fastest];
    if (live >= 2 * this.doublings[1].live)
      this.doublings = [this.doublings[1], { live, time: this.horizon - this.timeLeft }];
    this.workspace.work += SURVEY_PRICE.step + SURVEY_PRICE.state * generator.size;
    const isSparse = generator.expanded > 256 + (this.implicitLength > 0 ? 4 : 2) * live;
    const isScattered =
      this.implicitLength === 0 &&
      live > SORTING.states + SORTING.growth * this.sorted &&
      Math.min(this.jumps, fastest * this.timeLeft) >= SORTING.jumps;
    if (isSparse || isScattered) this.shrink();
  }

  /** Counts as a step of no length, for its share of the tolerance. */
  private shrink(): void {
    const allowance = this.shareFor(0) * this.tolerance.absolute;
    const cutoff = Math.min(this.cutoff, allowance / this.distribution.masses.length);
    const { dropped, ...distribution } = resettled(this.distribution, cutoff);
    this.distribution = distribution;
    this.sorted = distribution.generator.size;
    this.error.absolute += dropped;
    this.steps++;
    const { generator, masses } = distribution;
    for (let state = 0; state < masses.length; state++)
      if (masses[state] > this.cutoff) generator.expand(state);
  }

  /** The work of uniformization for each unit of time. */
  private get uniformPrice(): number {
    return RATE_MARGIN.raised * this.fastest * jumpCost(this.distribution.generator, this.live);
  }

  /** `growth` is the factor by which the last step raised the fastest exit. */
  private *stepUniformly(span: number, growth: number): Generator<void, number> {
    const { generator, masses } = this.distribution;
    const before = this.workspace.work;
    const chain = this.chain?.generator === generator ? this.chain : new Chain(generator);
    this.chain = chain;
    if (growth < 1.15) this.jumps = Math.min(JUMPS.most, 2 * this.jumps);
    const margin = Math.min(RATE_MARGIN.most, RATE_MARGIN.least * Math.max(1, growth));
    // Where nothing can move, any rate serves.
    for (let rate = margin * this.fastest || 1 / span; ;) {
      const length = span / Math.ceil((span * rate) / this.jumps) || this.jumps / rate;
      const allowance = this.shareFor(length) * this.tolerance.absolute;
      const step = yield* uniformStep(chain, masses, { rate, length, allowance });
      if (typeof step === "number") {
        this.fastest = step;
        rate = RATE_MARGIN.raised * step;
        this.jumps = Math.max(JUMPS.least, 0.75 * this.jumps);
        continue;
      }
      this.distribution = { generator, masses: step.masses };
      this.cutoff = step.cutoff;
      this.error.absolute += step.lost;
      this.error.rounding += Number.EPSILON * (32 + 4 * rate * length);
      this.waited += this.workspace.work - before;
      return length;
    }
  }

  private implicitSteps(): ImplicitSteps {
    const { generator } = this.distribution;
    if (!this.implicit?.fits(generator)) this.implicit = new ImplicitSteps(generator);
    this.implicitPrice = ORDERING_PRICE + this.implicit.stepCost / generator.size;
    return this.implicit;
  }

  /** Starts implicit steps if their turn has come, at a length at which they would just pay. */
  private *considerImplicit(span: number): Generator<void, void> {
    const { generator } = this.distribution;
    const { size } = generator;
    const isDue = (): boolean =>
      this.waited >= this.patience * this.implicitPrice * size &&
      this.implicitPrice * size < this.uniformPrice * Math.min(span, this.timeLeft / 4);
    if (!isDue()) return;
    yield* padAround(generator, frontierOf(this.distribution).states);
    const { stepCost } = this.implicitSteps();
    if (!isDue()) return;
    this.implicitLength = (2 * stepCost) / this.uniformPrice;
    this.credit = CREDIT.first * stepCost;
  }

  /** Gives 0, and goes back to uniformization, once implicit steps have fallen behind it. */
  private *stepImplicitly(span: number): Generator<void, number> {
    const { workspace, tolerance } = this;
    const { generator } = this.distribution;
    for (let charged = workspace.work; ; charged = workspace.work) {
      const steps = this.implicitSteps();
      const length = span / Math.max(1, Math.ceil(span / this.implicitLength - 0.1));
      const saving = length * this.uniformPrice;
      if (!(steps.stepCost < this.credit + saving)) break;
      const share = this.shareFor(length);
      const absolute = (share * tolerance.absolute) / 2;
      const relative = Math.max(LEAST_RELATIVE_ERROR, share * tolerance.relative);
      const step = yield* steps.step(this.distribution.masses, { length, absolute, relative });
      if (!step) {
        this.implicitLength = length / 3;
        this.credit -= workspace.work - charged;
        continue;
      }
      const { masses, terms } = step;
      const frontier = frontierOf({ generator, masses });
      const { expanded } = generator;
      yield* pad({ generator, masses }, frontier, {
        allowed: absolute,
        length,
        isAcyclic: steps.isAcyclic,
      });
      this.credit -= workspace.work - charged;
      if (frontier.mass > absolute) {
        // It is full, or its rate laws fail there. Uniformization will say so if that matters.
        if (generator.expanded === expanded) break;
        continue;
      }
      for (const state of frontier.states) masses[state] = 0;
      this.distribution = { generator, masses };
      this.cutoff = absolute / (16 * generator.size);
      this.error.absolute += step.error + frontier.mass;
      this.error.relative += relative;
      this.credit = Math.min(this.credit + saving, CREDIT.most * steps.stepCost);
      const factor = Math.min(4, (USUAL_TERMS / terms) ** 1.5);
      if (terms > (USUAL_TERMS + MOST_TERMS) / 2) this.implicitLength = factor * length;
      else if (factor > 1.2) this.implicitLength = Math.max(this.implicitLength, factor * length);
      return length;
    }
    this.implicit = undefined;
    this.implicitLength = this.waited = 0;
    this.patience *= 2;
    this.shrink();
    return 0;
  }
}
