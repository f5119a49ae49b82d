// Hybrid tau-leaping: Trigo Trindade and Zygalakis, "A hybrid tau-leap for simulating chemical
// kinetics with applications to parameter estimation" (2024). With normal noise: Duncan, Erban and
// Zygalakis, J. Comput. Phys. 326, 398 (2016).
// 1. Split each propensity by a blending function into an exact part and a leaping part. The
//    leaping `share` rises from 0 to 1 as the reaction's species cross the `band`.
// 2. If nothing leaps, take an exact step.
// 3. Otherwise draw the wait for an exact firing, and leap until then or for one step, if that is
//    less.
// 4. If the wait came first, add that exact firing.
// Unless `asPublished`, a leap that would gain nothing gives way to a run of exact steps.
import type { KernelNamed } from "../../kernels.js";
import { packLists } from "../../../model/analysis/dependencies.js";
import { participantsOf } from "../../../model/analysis/kinetics/reaction-groups.js";
import { AdaptiveLeaper, NO_LEAP } from "../../../backends/javascript/leaping/adaptive.js";
import { steppedBy } from "../../../backends/javascript/method.js";

/** A step of fixed length costs this share of one that must be chosen. */
const STEP_COST = 1 / 2;

class Hybrid extends AdaptiveLeaper<KernelNamed<"hybrid">> {
  private readonly participants = packLists(
    this.replicate.program.network.reactions.map(participantsOf),
  );
  /** The species that take part in any reaction. */
  private readonly blended = Int32Array.from(new Set(this.participants.items));
  private readonly exact = new Float64Array(this.path.rates.length);
  private readonly leaping = new Float64Array(this.path.rates.length);
  /** The parts of normal draws not yet fired. Whole firings keep every conservation law. */
  private readonly remainders = new Float64Array(this.path.rates.length);
  private exactTotal = 0;

  override start(replicateIndex: number): void {
    super.start(replicateIndex);
    this.remainders.fill(0);
  }

  protected step(longest: number): number {
    const { random } = this.replicate;
    const { kernel } = this;
    if (this.total === 0) return longest;
    if (this.isAboveBand()) {
      if (this.gainsNothing((this.total * kernel.step) / STEP_COST)) return NO_LEAP;
      return this.leap(this.path.rates, Math.min(kernel.step, longest));
    }
    const leapingShare = this.blend();
    const usual = leapingShare === 0 ? 0 : Math.min(kernel.mixedStep, 1 / this.exactTotal);
    if (this.gainsNothing(this.total * usual)) return NO_LEAP;
    if (leapingShare === 0) return this.exactStep(longest);
    const limit = Math.min(kernel.mixedStep, longest);
    const wait = this.exactTotal > 0 ? random.exponential() / this.exactTotal : Infinity;
    if (wait < limit) this.path.react(this.pick(this.exact, this.exactTotal), 1);
    return this.leap(this.leaping, Math.min(wait, limit));
  }

  private leap(rates: Float64Array, length: number): number {
    if (this.kernel.noise === "poisson") this.firings.drawPoisson(rates, length);
    else this.drawNormal(rates, length);
    this.firings.apply();
    this.replicate.clock.steps++;
    return length;
  }

  /** Whether every reaction leaps in full. */
  private isAboveBand(): boolean {
    const { blended } = this;
    const { values } = this.path;
    const high = this.kernel.band[1];
    for (let at = 0; at < blended.length; at++) if (values[blended[at]] < high) return false;
    return true;
  }

  /** Splits the rates, and gives the share that leaps, on average over the reactions. */
  private blend(): number {
    const { starts, items } = this.participants;
    const { values, rates } = this.path;
    const low = this.kernel.band[0];
    const high = this.kernel.band[1];
    let shares = (this.exactTotal = 0);
    for (let reaction = 0; reaction < rates.length; reaction++) {
      let share = 1;
      for (let at = starts[reaction]; at < starts[reaction + 1]; at++) {
        share *= Math.max(0, Math.min((values[items[at]] - low) / (high - low), 1));
      }
      this.leaping[reaction] = share * rates[reaction];
      this.exactTotal += this.exact[reaction] = (1 - share) * rates[reaction];
      shares += share;
    }
    return shares / rates.length;
  }

  private drawNormal(rates: Float64Array, length: number): void {
    const { remainders } = this;
    const { counts } = this.firings;
    for (let at = 0; at < counts.length; at++) {
      const mean = rates[at] * length;
      if (mean > 0)
        remainders[at] += mean + Math.sqrt(mean) * this.replicate.random.zigguratNormal();
      counts[at] = mean > 0 ? Math.round(remainders[at]) : 0;
      remainders[at] -= counts[at];
    }
  }
}

export const hybrid = steppedBy<"hybrid">(Hybrid);
