// Partitioned leaping: Harris and Clancy, "A 'partitioned leaping' approach for multiscale modeling
// of chemical reaction dynamics" (2006).
// 1. Choose the step τ (`length`) by ε.
// 2. Class each reaction by its mean firings a_j τ as exact, Poisson, normal or deterministic.
// 3. If an exact reaction is due within τ, shorten τ to its time and go back to 2.
// 4. Draw each reaction's firings by its class. If a count would be negative, halve τ.
// Unless `asPublished`, a leap that would gain nothing gives way to a run of exact steps.
import type { KernelNamed } from "../../kernels.js";
import { AdaptiveLeaper, NO_LEAP } from "../../../backends/javascript/leaping/adaptive.js";
import { PropensitySelector } from "../../../backends/javascript/leaping/step-size/propensity-selector.js";
import { SpeciesSelector } from "../../../backends/javascript/leaping/step-size/species-selector.js";
import { steppedBy } from "../../../backends/javascript/method.js";

const NONE = -1;

class Partitioned extends AdaptiveLeaper<KernelNamed<"partitioned">> {
  private readonly selector =
    this.kernel.rule === "species"
      ? new SpeciesSelector(this.replicate, this.path, this.kernel.epsilon, "atWorst")
      : new PropensitySelector(this.replicate, this.path, this.kernel.epsilon, "derivative");
  /** What is left of each reaction's wait, in its own time. It runs only while that is exact. */
  private readonly clocks = new Float64Array(this.path.rates.length);
  private readonly isExact = new Uint8Array(this.path.rates.length);
  private exactCount = 0;
  /** The rates of the Poisson reactions, and 0 for the others. */
  private readonly poissonRates = new Float64Array(this.path.rates.length);
  /** The exact reaction that ends the step. */
  private firing = NONE;

  override start(replicateIndex: number): void {
    super.start(replicateIndex);
    for (let at = 0; at < this.clocks.length; at++)
      this.clocks[at] = this.replicate.random.exponential();
  }

  protected step(longest: number): number {
    if (this.total === 0) return longest;
    const proposal = this.selector.propose(this.path.rates);
    if (this.gainsNothing(this.total * this.usualLength(proposal))) return NO_LEAP;
    for (let at = 0; at < this.isExact.length; at++) this.isExact[at] = 0;
    this.exactCount = 0;
    let length = Math.min(proposal, longest);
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
    if (this.exactCount === isExact.length) this.replicate.tallies.exact++;
    return length;
  }

  /** What `partition` would leave of a step, were each exact firing to come after its mean wait. */
  private usualLength(proposal: number): number {
    const { rates } = this.path;
    for (let length = proposal; ;) {
      let exactTotal = 0;
      for (let at = 0; at < rates.length; at++) {
        if (rates[at] * length <= this.kernel.thresholds[0]) exactTotal += rates[at];
      }
      if (!(1 / exactTotal < length)) return length;
      length = 1 / exactTotal;
    }
  }

  /** Shortens the step to the first exact firing, which makes more reactions exact, and so on. */
  private partition(proposal: number, longest: number): number {
    const { clocks, isExact } = this;
    const { rates } = this.path;
    this.firing = NONE;
    for (let length = proposal; ;) {
      let first = NONE;
      let soonest = Infinity;
      for (let at = 0; at < rates.length; at++) {
        if (!isExact[at] && rates[at] * length <= this.kernel.thresholds[0]) {
          isExact[at] = 1;
          this.exactCount++;
        }
        if (isExact[at] && clocks[at] / rates[at] < soonest) {
          first = at;
          soonest = clocks[at] / rates[at];
        }
      }
      if (this.exactCount === isExact.length) {
        this.firing = soonest <= longest ? first : NONE;
        return Math.min(soonest, longest);
      }
      if (soonest >= length) return length;
      this.firing = first;
      length = soonest;
    }
  }

  private draw(length: number): void {
    const { counts } = this.firings;
    const { random } = this.replicate;
    const { isExact, poissonRates } = this;
    const { rates } = this.path;
    const normalFrom = this.kernel.thresholds[1];
    const steadyFrom = this.kernel.thresholds.at(2) ?? Infinity;
    for (let at = 0; at < counts.length; at++) {
      poissonRates[at] = !isExact[at] && rates[at] * length < normalFrom ? rates[at] : 0;
    }
    this.firings.drawPoisson(poissonRates, length);
    for (let at = 0; at < counts.length; at++) {
      const mean = rates[at] * length;
      if (isExact[at]) counts[at] = Number(at === this.firing);
      else if (mean < normalFrom) continue;
      else if (mean >= steadyFrom) counts[at] = Math.round(mean);
      else counts[at] = Math.max(0, Math.round(mean + Math.sqrt(mean) * random.zigguratNormal()));
    }
  }
}

export const partitioned = steppedBy<"partitioned">(Partitioned);
