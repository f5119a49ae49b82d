// S-leaping: Lipková, Arampatzis, Chatelain, Menze and Koumoutsakos, "S-Leaping" (2019).
// 1. Choose the step τ (`length`) by ε, as tau-leaping does.
// 2. Draw the number of firings L (`count`) from Poisson(a_0 τ). If it is 0, add one exact step.
// 3. Cap L by θ, and share it among the reactions by a multinomial draw, as R-leaping does.
// 4. If a count would be negative, halve τ and go back to 2.
// Unless `asPublished`, a leap that would gain nothing gives way to a run of exact steps.
import type { KernelNamed } from "../../kernels.js";
import { beta } from "../../../numerics/distributions/binomial.js";
import { poisson } from "../../../numerics/distributions/poisson.js";
import { AdaptiveLeaper, NO_LEAP } from "../../../backends/javascript/leaping/adaptive.js";
import { SpeciesSelector } from "../../../backends/javascript/leaping/step-size/species-selector.js";
import { steppedBy } from "../../../backends/javascript/method.js";

export class SLeap extends AdaptiveLeaper<KernelNamed<"s-leap" | "implicit-s-leap">> {
  protected readonly selector = new SpeciesSelector(this.replicate, this.path, this.kernel.epsilon);

  protected step(longest: number): number {
    const { total, firings } = this;
    const { random } = this.replicate;
    const cap = firings.cap(total, this.kernel.theta);
    const proposal = this.selector.propose(this.path.rates);
    if (this.gainsNothing(Math.min(total * proposal, cap))) return NO_LEAP;
    for (let length = Math.min(proposal, longest); ; length /= 2) {
      const count = poisson(random, total * length);
      if (count === 0) return length + this.exactStep(longest - length);
      firings.split(Math.min(count, cap));
      if (!this.accept()) continue;
      // The paper draws a fresh gamma time, which forgets that more firings lay within the step.
      return count > cap ? length * beta(random, cap, count - cap + 1) : length;
    }
  }
}

export const sLeap = steppedBy<"s-leap">(SLeap);
