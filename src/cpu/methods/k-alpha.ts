import type { KernelNamed } from "../../methods/kernels.js";
import { binomial } from "../../numerics/binomial.js";
import { gamma } from "../../numerics/gamma.js";
import { AdaptiveLeaper, MOST_FIRINGS } from "../leaping/adaptive.js";
import { midpointEstimator } from "../leaping/midpoint.js";
import type { TauSelector } from "../leaping/selector.js";
import { selectorFor } from "../leaping/selectors.js";
import type { Method } from "../method.js";
import type { Unit } from "../path.js";

/** Gillespie's (2001) leap over a fixed number of firings of the fastest reaction. */
class KAlpha extends AdaptiveLeaper {
  private readonly selector: TauSelector;
  private readonly moveRatesToMidpoint?: (length: number) => void;

  constructor(unit: Unit, kernel: KernelNamed<"k-alpha">) {
    super(unit, kernel.epsilon);
    this.selector = selectorFor(unit, this.path, kernel);
    if (kernel.midpoint) this.moveRatesToMidpoint = midpointEstimator(unit, this.path);
  }

  protected step(longest: number): number {
    if (this.total === 0) return longest;
    const { rates } = this.path;
    const fastest = rates.reduce((best, rate, at) => (rate > rates[best] ? at : best), 0);
    const rate = rates[fastest];
    let count = Math.floor(Math.min(rate * this.selector.propose(rates), MOST_FIRINGS));
    for (; count >= 1 && count * this.total >= 2 * rate; count = Math.floor(count / 2)) {
      this.moveRatesToMidpoint?.(Math.min(count / rate, longest));
      const length = this.draw(fastest, count, longest);
      if (length !== undefined && this.accept()) return length;
      this.path.updateRates();
    }
    return this.exactStep(longest);
  }

  /** A leap that would pass `longest` keeps the firings that come before it. */
  private draw(fastest: number, count: number, longest: number): number | undefined {
    const { random } = this.unit;
    const { rates } = this.path;
    if (rates[fastest] === 0) return undefined;
    const whole = gamma(random, count) / rates[fastest];
    const length = Math.min(whole, longest);
    this.firings.drawPoisson(rates, length);
    this.firings.counts[fastest] =
      whole <= longest ? count : binomial(random, count - 1, longest / whole);
    return length;
  }
}

export const kAlpha: Method<KernelNamed<"k-alpha">> = {
  refuses: ["delays", "rate-rules"],
  create: (unit, kernel) => new KAlpha(unit, kernel),
};
