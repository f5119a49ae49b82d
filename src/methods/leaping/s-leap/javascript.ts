import type { KernelNamed } from "../../kernels.js";
import { beta } from "../../../numerics/distributions/binomial.js";
import { poisson } from "../../../numerics/distributions/poisson.js";
import { AdaptiveLeaper } from "../../../backends/javascript/leaping/adaptive.js";
import { SpeciesSelector } from "../../../backends/javascript/leaping/species-selector.js";
import type { JavaScriptMethod } from "../../../backends/javascript/method.js";
import type { Replicate } from "../../../backends/javascript/path/path.js";

/** S-leaping (Lipková et al. 2019) fixes the time, draws the number of firings, and splits it. */
export class SLeap extends AdaptiveLeaper {
  protected readonly selector: SpeciesSelector;
  private readonly theta: number;

  constructor(replicate: Replicate, { epsilon, theta }: { epsilon: number; theta: number }) {
    super(replicate, epsilon);
    this.selector = new SpeciesSelector(replicate, this.path, epsilon);
    this.theta = theta;
  }

  protected step(longest: number): number {
    const { total, firings, theta } = this;
    const { random } = this.replicate;
    const cap = firings.cap(total, theta);
    for (let length = Math.min(this.selector.propose(this.path.rates), longest); ; length /= 2) {
      const count = poisson(random, total * length);
      if (count === 0) return length + this.exactStep(longest - length);
      firings.split(Math.min(count, cap));
      if (!this.accept()) continue;
      // The paper draws a fresh gamma time, which forgets that more firings lay within the step.
      return count > cap ? length * beta(random, cap, count - cap + 1) : length;
    }
  }
}

export const sLeap: JavaScriptMethod<KernelNamed<"s-leap">> = {
  create: (replicate, kernel) => new SLeap(replicate, kernel),
};
