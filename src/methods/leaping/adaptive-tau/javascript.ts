// Tau-leaping with step selection: Cao, Gillespie and Petzold, J. Chem. Phys. 124, 044109 (2006),
// doi:10.1063/1.2159468.
// 1. Call a reaction critical if it can fire fewer than n_c (`kernel.critical`) times.
// 2. Choose τ' (`proposal`) so that the other reactions change no propensity by more than about ε.
// 3. If τ' holds too few firings, take a run of exact steps instead.
// 4. Draw the wait τ'' (`wait`) for a critical reaction. Leap by the shorter of the two, with
//    Poisson counts for the other reactions, and one critical firing if τ'' came first.
// 5. If a count would be negative, halve τ' and go back to 3.
import type { KernelNamed } from "../../kernels.js";
import { AdaptiveLeaper } from "../../../backends/javascript/leaping/adaptive.js";
import type { TauSelector } from "../../../backends/javascript/leaping/step-size/selector.js";
import { selectorFor } from "../../../backends/javascript/leaping/step-size/selectors.js";
import type { JavaScriptMethod } from "../../../backends/javascript/method.js";
import type { Replicate } from "../../../backends/javascript/path/path.js";
import { type ExactFallback, exactFallbackOf } from "../step-control.js";

class AdaptiveTau extends AdaptiveLeaper {
  private readonly selector: TauSelector;
  private readonly fallback: ExactFallback;
  /** The rates of the leaping and of the critical reactions. Each is 0 in the other array. */
  private readonly leaping: Float64Array;
  private readonly critical: Float64Array;
  private exactStepsLeft = 0;

  constructor(
    replicate: Replicate,
    private readonly kernel: KernelNamed<"adaptive-tau">,
  ) {
    super(replicate, kernel.epsilon);
    this.selector = selectorFor(replicate, this.path, kernel);
    this.fallback = exactFallbackOf(kernel.rule);
    this.leaping = new Float64Array(this.path.rates.length);
    this.critical = new Float64Array(this.path.rates.length);
  }

  override start(): void {
    super.start();
    this.exactStepsLeft = 0;
  }

  protected step(longest: number): number {
    if (this.exactStepsLeft === 0) {
      const length = this.total > 0 ? this.leap(longest) : longest;
      if (length !== undefined) return length;
      this.exactStepsLeft = this.fallback.steps;
    }
    this.exactStepsLeft--;
    return this.exactStep(longest);
  }

  /** Undefined if a leap would hold too few firings to be worth taking. */
  private leap(longest: number): number | undefined {
    const criticalTotal = this.sortOutCritical();
    let proposal = this.selector.propose(this.leaping);
    while (proposal * this.total >= this.fallback.leastFirings) {
      proposal = Math.min(proposal, longest);
      const wait = this.replicate.random.exponential() / criticalTotal;
      const length = Math.min(proposal, wait);
      this.firings.drawPoisson(this.leaping, length);
      if (wait <= proposal) this.firings.counts[this.pick(this.critical, criticalTotal)] = 1;
      if (this.accept()) return length;
      proposal /= 2;
    }
    return undefined;
  }

  /** Fills `leaping` and `critical`, and gives the total of the critical rates. */
  private sortOutCritical(): number {
    const { rates } = this.path;
    let total = 0;
    for (let reaction = 0; reaction < rates.length; reaction++) {
      const isCritical = this.firings.limitOf(reaction) < this.kernel.critical;
      total += this.critical[reaction] = isCritical ? rates[reaction] : 0;
      this.leaping[reaction] = isCritical ? 0 : rates[reaction];
    }
    return total;
  }
}

export const adaptiveTau: JavaScriptMethod<KernelNamed<"adaptive-tau">> = {
  create: (replicate, kernel) => new AdaptiveTau(replicate, kernel),
};
