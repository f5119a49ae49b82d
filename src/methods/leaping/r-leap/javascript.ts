// R-leaping: Auger, Chatelain and Koumoutsakos, J. Chem. Phys. 125, 084103 (2006),
// doi:10.1063/1.2218339.
// 1. Choose the number of firings L (`count`) by ε, and cap it by θ so that few leaps use a species
//    up.
// 2. Draw their time from Gamma(L) / a_0 (`total`). A leap that would pass an output keeps only the
//    firings that come before it.
// 3. Share the firings among the reactions by a multinomial draw.
// 4. If a count would be negative, halve L. At L = 1, take an exact step.
// Unless `asPublished`, a leap that would gain nothing gives way to a run of exact steps.
import type { KernelNamed } from "../../kernels.js";
import { binomial } from "../../../numerics/distributions/binomial.js";
import { erlang } from "../../../numerics/distributions/gamma.js";
import {
  AdaptiveLeaper,
  MOST_FIRINGS,
  NO_LEAP,
} from "../../../backends/javascript/leaping/adaptive.js";
import { selectorFor } from "../../../backends/javascript/leaping/step-size/selectors.js";
import { steppedBy } from "../../../backends/javascript/method.js";

class RLeap extends AdaptiveLeaper<KernelNamed<"r-leap">> {
  private readonly selector = selectorFor(this.replicate, this.path, this.kernel);

  protected step(longest: number): number {
    const { total, firings } = this;
    const { random } = this.replicate;
    if (total === 0) return longest;
    const accurate = total * this.selector.propose(this.path.rates, 1 / total);
    const most = Math.min(accurate, firings.cap(total, this.kernel.theta), MOST_FIRINGS);
    if (this.gainsNothing(most)) return NO_LEAP;
    for (let count = Math.floor(most); count > 1; count = Math.floor(count / 2)) {
      const whole = erlang(random, count) / total;
      firings.split(whole <= longest ? count : binomial(random, count - 1, longest / whole));
      if (this.accept()) return Math.min(whole, longest);
    }
    return this.exactStep(longest);
  }
}

export const rLeap = steppedBy<"r-leap">(RLeap);
