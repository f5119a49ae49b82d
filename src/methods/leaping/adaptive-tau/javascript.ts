// Tau-leaping with step selection: Cao, Gillespie and Petzold, J. Chem. Phys. 124, 044109 (2006),
// doi:10.1063/1.2159468.
// 1. Call a reaction critical if it can fire fewer than n_c (`kernel.critical`) times.
// 2. Choose τ' (`proposal`) so that the other reactions change no propensity by more than about ε.
// 3. If τ' holds too few firings, take a run of exact steps instead.
// 4. Draw the wait τ'' (`wait`) for a critical reaction. Leap by the shorter of the two, with
//    Poisson counts for the other reactions, and one critical firing if τ'' came first.
// 5. If a count would be negative, halve τ' and go back to 3.
// Unless `asPublished`, a leap that would gain nothing gives way to a run of exact steps.
import type { KernelNamed } from "../../kernels.js";
import { AdaptiveLeaper, NO_LEAP } from "../../../backends/javascript/leaping/adaptive.js";
import { selectorFor } from "../../../backends/javascript/leaping/step-size/selectors.js";
import { steppedBy } from "../../../backends/javascript/method.js";
import type { Replicate } from "../../../backends/javascript/path/path.js";
import { exactFallbackOf } from "../step-control.js";

class AdaptiveTau extends AdaptiveLeaper<KernelNamed<"adaptive-tau">> {
  private readonly selector = selectorFor(this.replicate, this.path, this.kernel);
  /** The fallback of the paper, for which the critical reactions do not count. */
  private readonly published = exactFallbackOf(this.kernel.rule);
  /** The rates of the leaping and of the critical reactions. Each is 0 in the other array. */
  private readonly leaping = new Float64Array(this.path.rates.length);
  private readonly critical = new Float64Array(this.path.rates.length);

  constructor(replicate: Replicate, kernel: KernelNamed<"adaptive-tau">) {
    super(replicate, kernel);
    if (kernel.asPublished) this.fallback = this.published;
  }

  protected step(longest: number): number {
    const { total, kernel } = this;
    if (total === 0) return longest;
    const criticalTotal = this.sortOutCritical();
    let proposal = this.selector.propose(this.leaping);
    const expected = total * Math.min(proposal, 1 / criticalTotal);
    if (!kernel.asPublished && this.gainsNothing(expected)) return NO_LEAP;
    while (proposal * total >= this.published.leastFirings) {
      proposal = Math.min(proposal, longest);
      const wait =
        criticalTotal > 0 ? this.replicate.random.exponential() / criticalTotal : Infinity;
      const length = Math.min(proposal, wait);
      this.firings.drawPoisson(this.leaping, length);
      if (wait <= proposal) this.firings.counts[this.pick(this.critical, criticalTotal)] = 1;
      if (this.accept()) return length;
      proposal /= 2;
    }
    return NO_LEAP;
  }

  /** Fills `leaping` and `critical`, and gives the total of the critical rates. */
  private sortOutCritical(): number {
    const { rates } = this.path;
    let total = 0;
    for (let reaction = 0; reaction < rates.length; reaction++) {
      const isCritical = this.firings.isScarce(reaction, this.kernel.critical);
      total += this.critical[reaction] = isCritical ? rates[reaction] : 0;
      this.leaping[reaction] = isCritical ? 0 : rates[reaction];
    }
    return total;
  }
}

export const adaptiveTau = steppedBy<"adaptive-tau">(AdaptiveTau);
