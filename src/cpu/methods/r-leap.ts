import type { KernelNamed } from "../../methods/kernels.js";
import { binomial } from "../../numerics/binomial.js";
import { gamma } from "../../numerics/gamma.js";
import { AdaptiveLeaper, MOST_FIRINGS } from "../leaping/adaptive.js";
import type { TauSelector } from "../leaping/selector.js";
import { selectorFor } from "../leaping/selectors.js";
import type { Method } from "../method.js";
import type { Unit } from "../path.js";

/**
 * R-leaping (Auger, Chatelain and Koumoutsakos 2006) fixes the number of firings and draws their
 * time. A leap that would pass an output keeps only the firings that come before it.
 */
class RLeap extends AdaptiveLeaper {
  private readonly selector: TauSelector;

  constructor(
    unit: Unit,
    private readonly kernel: KernelNamed<"r-leap">,
  ) {
    super(unit, kernel.epsilon);
    this.selector = selectorFor(unit, this.path, kernel);
  }

  protected step(longest: number): number {
    const { total, firings } = this;
    const { random } = this.unit;
    if (total === 0) return longest;
    const accurate = total * this.selector.propose(this.path.rates, 1 / total);
    const most = Math.min(accurate, firings.cap(total, this.kernel.theta), MOST_FIRINGS);
    for (let count = Math.floor(most); count > 1; count = Math.floor(count / 2)) {
      const whole = gamma(random, count) / total;
      firings.split(whole <= longest ? count : binomial(random, count - 1, longest / whole));
      if (this.accept()) return Math.min(whole, longest);
    }
    return this.exactStep(longest);
  }
}

export const rLeap: Method<KernelNamed<"r-leap">> = {
  refuses: ["delays", "rate-rules"],
  create: (unit, kernel) => new RLeap(unit, kernel),
};
