// The stepper of any method that chooses the length of each of its steps.
import {
  DEFAULT_EPSILON,
  type ExactFallback,
  fallbackByCost,
  NO_FALLBACK,
} from "../../../methods/leaping/step-control.js";
import { overflowingRates } from "../../../model/failures.js";
import type { Stepper, TimeWindow } from "../method.js";
import { Path, type Replicate } from "../path/path.js";
import { ExactRuns } from "./exact-runs.js";
import { Firings } from "./firings.js";
import { FrozenRates } from "./frozen-rates.js";
import { TimeVariationLimit } from "./step-size/time-variation.js";

/** The most firings in one leap, so that doubles still count them exactly. */
export const MOST_FIRINGS = 2 ** 50;

/** A step that ends within this share of its length from a stop ends at the stop. */
const SLIVER = 1e-9;

/** What `step` gives in place of a length, if it has taken no step since a leap would gain nothing. */
export const NO_LEAP = -1;

interface LeapSettings {
  epsilon?: number;
  asPublished?: boolean;
}

export abstract class AdaptiveLeaper<
  Kernel extends LeapSettings = LeapSettings,
> implements Stepper {
  readonly paths: [Path];
  protected readonly path: Path;
  protected readonly firings: Firings;
  protected readonly exactRuns: ExactRuns;
  protected fallback: ExactFallback;
  /** The sum of the rates at the start of the step. */
  protected total = 0;
  private readonly frozenRates: FrozenRates;
  private readonly timeVariation?: TimeVariationLimit;
  /** The fewest firings in the time for which the rates hold still, if leaps are to be taken. */
  private readonly leastWhileSteady: number;

  constructor(
    protected readonly replicate: Replicate,
    protected readonly kernel: Kernel,
    realCounts = false,
  ) {
    const { epsilon = DEFAULT_EPSILON, asPublished } = kernel;
    this.exactRuns = new ExactRuns(replicate);
    // Exact steps need whole counts, so a method with real ones must never give way to them.
    this.path = realCounts
      ? new Path(replicate, { exact: false, realCounts })
      : this.exactRuns.path;
    this.paths = [this.path];
    this.firings = new Firings(replicate, this.path);
    this.frozenRates = new FrozenRates(replicate, this.path);
    this.fallback = asPublished ? NO_FALLBACK : fallbackByCost(this.path.rates.length);
    this.leastWhileSteady = this.fallback.leastFirings;
    if (replicate.program.varying.length > 0)
      this.timeVariation = new TimeVariationLimit(replicate, this.path, epsilon);
  }

  /**
   * Changes the counts by one step, counts it, and gives its length: `longest` at the most. Whether
   * it gives `NO_LEAP` must not depend on a draw that it goes on to use.
   */
  protected abstract step(longest: number): number;

  start(replicateIndex: number): void {
    this.exactRuns.start(replicateIndex);
    this.timeVariation?.reset();
  }

  refresh(): void {
    this.exactRuns.refresh();
  }

  advance(timeWindow: TimeWindow): void {
    if (this.exactRuns.left > 0) return this.runExactly(timeWindow);
    const { path, frozenRates } = this;
    const { clock } = this.replicate;
    const { cut, iterations } = timeWindow;
    for (let iteration = 0; iteration < iterations && !path.interrupted; iteration++) {
      frozenRates.update();
      const total = frozenRates.total[0];
      if (total === Infinity) throw overflowingRates(clock.time);
      this.total = total;
      const left = clock.until(cut);
      let longest = left * total > MOST_FIRINGS ? MOST_FIRINGS / total : left;
      if (this.timeVariation) {
        const steady = this.timeVariation.lengthFrom(clock.time);
        if (steady * total < this.leastWhileSteady) return this.giveWay(timeWindow);
        longest = Math.min(longest, steady);
      }
      const { steps } = clock;
      const length = this.step(longest);
      if (length === NO_LEAP) return this.giveWay(timeWindow);
      const hasArrived = length * (1 + SLIVER) >= left;
      if (hasArrived) clock.land(cut);
      else clock.tick(length);
      path.endLeap();
      if (hasArrived) return;
      if (clock.steps === steps) clock.idleIterations++;
    }
  }

  private giveWay(timeWindow: TimeWindow): void {
    this.exactRuns.begin(this.fallback.steps);
    if (!this.path.interrupted) this.runExactly(timeWindow);
  }

  protected runExactly(timeWindow: TimeWindow): void {
    this.exactRuns.advance(timeWindow, timeWindow.until);
  }

  /** Whether a leap with so many firings to expect must give way to exact steps. */
  protected gainsNothing(firings: number): boolean {
    return firings < this.fallback.leastFirings;
  }

  /** One step of the direct method. A wait that passes `longest` is thrown away. */
  protected exactStep(longest: number): number {
    const { random, clock, tallies } = this.replicate;
    const wait = random.exponential() / this.total;
    if (wait > longest) return longest;
    this.path.react(this.pick(this.path.rates, this.total), 1);
    clock.steps++;
    tallies.exact++;
    return wait;
  }

  /** Picks a reaction in proportion to its rate, and never one whose rate is 0. */
  protected pick(rates: Float64Array, total: number): number {
    let left = this.replicate.random.uniform() * total;
    let reaction = 0;
    while (reaction + 1 < rates.length && (left -= rates[reaction]) >= 0) reaction++;
    while (rates[reaction] === 0) reaction--;
    return reaction;
  }

  /** Applies the firings and counts the step, unless they leave a count negative. */
  protected accept(): boolean {
    const isAccepted = this.firings.tryToApply();
    if (isAccepted) this.replicate.clock.steps++;
    return isAccepted;
  }
}
