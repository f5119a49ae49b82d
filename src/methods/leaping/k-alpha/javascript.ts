// The k_α-leap: Gillespie, J. Chem. Phys. 115, 1716 (2001).
// 1. Take the fastest reaction α (`fastest`), and the number k_α (`count`) of its firings that fit
//    into the step that ε allows.
// 2. Draw the time τ of those firings from Gamma(k_α) / a_α.
// 3. Fire every other reaction Poisson(a_j τ) times.
// 4. If a count would be negative, halve k_α. Take an exact step once a leap would gain nothing.
// Unless `asPublished`, a leap that would gain nothing gives way to a run of exact steps.
import type { KernelNamed } from "../../kernels.js";
import { binomial } from "../../../numerics/distributions/binomial.js";
import { erlang } from "../../../numerics/distributions/gamma.js";
import {
  AdaptiveLeaper,
  MOST_FIRINGS,
  NO_LEAP,
} from "../../../backends/javascript/leaping/adaptive.js";
import { midpointEstimator } from "../../../backends/javascript/leaping/midpoint.js";
import { selectorFor } from "../../../backends/javascript/leaping/step-size/selectors.js";
import { steppedBy } from "../../../backends/javascript/method.js";

class KAlpha extends AdaptiveLeaper<KernelNamed<"k-alpha">> {
  private readonly selector = selectorFor(this.replicate, this.path, this.kernel);
  private readonly moveRatesToMidpoint = midpointEstimator(this.replicate, this.path);

  protected step(longest: number): number {
    if (this.total === 0) return longest;
    const { rates } = this.path;
    const proposal = this.selector.propose(rates);
    if (this.gainsNothing(this.total * proposal)) return NO_LEAP;
    let fastest = 0;
    for (let at = 1; at < rates.length; at++) if (rates[at] > rates[fastest]) fastest = at;
    const rate = rates[fastest];
    let count = Math.floor(Math.min(rate * proposal, MOST_FIRINGS));
    for (; count >= 1 && count * this.total >= 2 * rate; count = Math.floor(count / 2)) {
      if (this.kernel.midpoint) this.moveRatesToMidpoint(Math.min(count / rate, longest));
      const length = this.draw(fastest, count, longest);
      if (length !== undefined && this.accept()) return length;
      this.path.updateRates();
    }
    return this.exactStep(longest);
  }

  /** A leap that would pass `longest` keeps the firings that come before it. */
  private draw(fastest: number, count: number, longest: number): number | undefined {
    const { random } = this.replicate;
    const { rates } = this.path;
    if (rates[fastest] === 0) return undefined;
    const whole = erlang(random, count) / rates[fastest];
    const length = Math.min(whole, longest);
    this.firings.drawPoisson(rates, length);
    this.firings.counts[fastest] =
      whole <= longest ? count : binomial(random, count - 1, longest / whole);
    return length;
  }
}

export const kAlpha = steppedBy<"k-alpha">(KAlpha);
