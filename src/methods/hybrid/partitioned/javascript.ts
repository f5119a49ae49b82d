// Partitioned leaping: Harris and Clancy, "A 'partitioned leaping' approach for multiscale modeling
// of chemical reaction dynamics" (2006).
// 1. Choose the step τ (`length`) by ε.
// 2. Class each reaction by its mean firings a_j τ as exact, Poisson, normal or deterministic.
// 3. If an exact reaction is due within τ, shorten τ to its time and go back to 2.
// 4. Draw each reaction's firings by its class. If a count would be negative, halve τ.
import type { KernelNamed } from "../../kernels.js";
import { poisson } from "../../../numerics/distributions/poisson.js";
import { AdaptiveLeaper } from "../../../backends/javascript/leaping/adaptive.js";
import { PropensitySelector } from "../../../backends/javascript/leaping/step-size/propensity-selector.js";
import type { TauSelector } from "../../../backends/javascript/leaping/step-size/selector.js";
import { SpeciesSelector } from "../../../backends/javascript/leaping/step-size/species-selector.js";
import type { JavaScriptMethod } from "../../../backends/javascript/method.js";
import type { Replicate } from "../../../backends/javascript/path/path.js";

const NONE = -1;

class Partitioned extends AdaptiveLeaper {
  private readonly selector: TauSelector;
  /** What is left of each reaction's wait, in its own time. It runs only while that is exact. */
  private readonly clocks = new Float64Array(this.path.rates.length);
  private readonly isExact = new Uint8Array(this.path.rates.length);
  /** The exact reaction that ends the step. */
  private firing = NONE;

  constructor(
    replicate: Replicate,
    private readonly kernel: KernelNamed<"partitioned">,
  ) {
    const { epsilon, rule } = kernel;
    super(replicate, epsilon);
    this.selector =
      rule === "species"
        ? new SpeciesSelector(replicate, this.path, epsilon, "atWorst")
        : new PropensitySelector(replicate, this.path, epsilon, "derivative");
  }

  override start(): void {
    super.start();
    for (let at = 0; at < this.clocks.length; at++)
      this.clocks[at] = this.replicate.random.exponential();
  }

  protected step(longest: number): number {
    if (this.total === 0) return longest;
    this.isExact.fill(0);
    let length = Math.min(this.selector.propose(this.path.rates), longest);
    for (; ; length /= 2) {
      length = this.partition(length, longest);
      this.draw(length);
      if (this.accept()) break;
    }
    const { clocks, isExact, firing } = this;
    for (let at = 0; at < clocks.length; at++) {
      if (isExact[at]) clocks[at] = Math.max(0, clocks[at] - this.path.rates[at] * length);
    }
    if (firing !== NONE) clocks[firing] = this.replicate.random.exponential();
    if (!isExact.includes(0)) this.replicate.tallies.exact++;
    return length;
  }

  /** Shortens the step to the first exact firing, which makes more reactions exact, and so on. */
  private partition(proposal: number, longest: number): number {
    const { clocks, isExact } = this;
    const { rates } = this.path;
    this.firing = NONE;
    for (let length = proposal; ;) {
      let [first, soonest] = [NONE, Infinity];
      for (let at = 0; at < rates.length; at++) {
        if (rates[at] * length <= this.kernel.thresholds[0]) isExact[at] = 1;
        if (isExact[at] && clocks[at] / rates[at] < soonest) {
          [first, soonest] = [at, clocks[at] / rates[at]];
        }
      }
      if (!isExact.includes(0)) {
        this.firing = soonest <= longest ? first : NONE;
        return Math.min(soonest, longest);
      }
      if (soonest >= length) return length;
      [this.firing, length] = [first, soonest];
    }
  }

  private draw(length: number): void {
    const { counts } = this.firings;
    const { random } = this.replicate;
    const [, normalFrom, steadyFrom = Infinity] = this.kernel.thresholds;
    for (let at = 0; at < counts.length; at++) {
      const mean = this.path.rates[at] * length;
      if (this.isExact[at]) counts[at] = Number(at === this.firing);
      else if (mean < normalFrom) counts[at] = poisson(random, mean);
      else if (mean >= steadyFrom) counts[at] = Math.round(mean);
      else counts[at] = Math.max(0, Math.round(mean + Math.sqrt(mean) * random.normal()));
    }
  }
}

export const partitioned: JavaScriptMethod<KernelNamed<"partitioned">> = {
  create: (replicate, kernel) => new Partitioned(replicate, kernel),
};
