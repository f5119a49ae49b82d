import type { KernelNamed } from "../../kernels.js";
import { binomial } from "../../../numerics/distributions/binomial.js";
import { gamma } from "../../../numerics/distributions/gamma.js";
import { AdaptiveLeaper, MOST_FIRINGS } from "../../../backends/javascript/leaping/adaptive.js";
import type { TauSelector } from "../../../backends/javascript/leaping/selector.js";
import { selectorFor } from "../../../backends/javascript/leaping/selectors.js";
import type { JavaScriptMethod } from "../../../backends/javascript/method.js";
import type { Replicate } from "../../../backends/javascript/path/path.js";

/**
 * R-leaping (Auger, Chatelain and Koumoutsakos 2006) fixes the number of firings and draws their
 * time. A leap that would pass an output keeps only the firings that come before it.
 */
class RLeap extends AdaptiveLeaper {
  private readonly selector: TauSelector;

  constructor(
    replicate: Replicate,
    private readonly kernel: KernelNamed<"r-leap">,
  ) {
    super(replicate, kernel.epsilon);
    this.selector = selectorFor(replicate, this.path, kernel);
  }

  protected step(longest: number): number {
    const { total, firings } = this;
    const { random } = this.replicate;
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

export const rLeap: JavaScriptMethod<KernelNamed<"r-leap">> = {
  create: (replicate, kernel) => new RLeap(replicate, kernel),
};
