// The stepper of any method that chooses the length of each of its steps.
import { overflowingRates } from "../../../model/failures.js";
import { sumOf } from "../../../numerics/statistics/weights.js";
import type { Stepper, TimeWindow } from "../method.js";
import { Path, type Replicate } from "../path/path.js";
import { Firings } from "./firings.js";
import { TimeVariationLimit } from "./step-size/time-variation.js";

/** The most firings in one leap, so that doubles still count them exactly. */
export const MOST_FIRINGS = 2 ** 50;

/** A step that ends within this share of its length from a stop ends at the stop. */
const SLIVER = 1e-9;

export abstract class AdaptiveLeaper implements Stepper {
  readonly paths: [Path];
  protected readonly path: Path;
  protected readonly firings: Firings;
  /** The sum of the rates at the start of the step. */
  protected total = 0;
  private readonly timeVariation?: TimeVariationLimit;

  constructor(
    protected readonly replicate: Replicate,
    epsilon: number,
    realCounts = false,
  ) {
    this.path = new Path(replicate, { exact: false, realCounts });
    this.paths = [this.path];
    this.firings = new Firings(replicate, this.path);
    if (replicate.program.varying.length > 0)
      this.timeVariation = new TimeVariationLimit(replicate, this.path, epsilon);
  }

  /** Changes the counts by one step, counts it, and gives its length: `longest` at the most. */
  protected abstract step(longest: number): number;

  start(): void {
    this.timeVariation?.reset();
  }

  advance({ cut, iterations }: TimeWindow): void {
    const { path } = this;
    const { clock } = this.replicate;
    for (let iteration = 0; iteration < iterations && !path.interrupted; iteration++) {
      path.updateRates();
      this.total = sumOf(path.rates);
      if (this.total === Infinity) throw overflowingRates(clock.time);
      const left = clock.until(cut);
      const steady = this.timeVariation?.lengthFrom(clock.time) ?? Infinity;
      const { steps } = clock;
      const length = this.step(Math.min(left, steady, MOST_FIRINGS / this.total));
      const hasArrived = length * (1 + SLIVER) >= left;
      if (hasArrived) clock.land(cut);
      else clock.tick(length);
      path.endLeap();
      if (hasArrived) return;
      if (clock.steps === steps) clock.idleIterations++;
    }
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
