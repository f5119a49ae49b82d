// Coupled implicit leaps for a finite difference: Morshed, Ingalls and Ilie (2018),
// doi:10.1049/iet-syb.2017.0048. The network holds the nominal and the perturbed model, so reaction
// j has its twin at j + `half`. Counts are real.
// 1. Class each pair of twins as fast (in partial equilibrium), critical, or neither.
// 2. Choose the step by ε from the last class, and cut it at the next critical firing.
// 3. Draw a shared Poisson count at the lesser propensity of two twins, and one for the excess.
// 4. Solve the implicit leap by Newton's method. Unlike in the paper, a critical firing is coupled
//    too.
// 5. If that fails or leaves a count below -1/2, halve the step.
import { unsolvedLeap } from "../../../model/failures.js";
import type { KernelNamed } from "../../kernels.js";
import { reversiblePairsOf } from "../../../model/analysis/kinetics/reaction-groups.js";
import { poisson } from "../../../numerics/distributions/poisson.js";
import { AdaptiveLeaper } from "../../../backends/javascript/leaping/adaptive.js";
import { isBalanced } from "../../../backends/javascript/leaping/stiff/groups.js";
import { Newton } from "../../../backends/javascript/leaping/stiff/newton.js";
import { SpeciesSelector } from "../../../backends/javascript/leaping/step-size/species-selector.js";
import { steppedBy } from "../../../backends/javascript/method.js";
import type { Replicate } from "../../../backends/javascript/path/path.js";
import { FEW_FIRINGS } from "../../leaping/step-control.js";

const MOST_ATTEMPTS = 60;

class CoupledImplicit extends AdaptiveLeaper {
  private readonly half = this.path.rates.length / 2;
  private readonly newton = new Newton(this.replicate, this.path);
  private readonly selector: SpeciesSelector;
  private readonly pairs = reversiblePairsOf(this.replicate.program.network.reactions);
  /** 1 for a reaction that leaps, and 0 for a critical one. */
  private readonly leaps = new Float64Array(this.path.rates.length);
  private readonly slowRates = new Float64Array(this.path.rates.length);
  /** For each pair of twins, the larger rate if they are critical. */
  private readonly critical = new Float64Array(this.half);
  /** The implicit step leaves a product at 0 a little below it. That part is carried here. */
  private readonly debts = new Float64Array(this.replicate.program.network.species.length);
  private readonly counts = this.path.values.subarray(0, this.debts.length);

  constructor(replicate: Replicate, { epsilon }: KernelNamed<"coupled-implicit">) {
    super(replicate, { epsilon, asPublished: true }, true);
    this.selector = new SpeciesSelector(replicate, this.path, epsilon);
  }

  override start(replicateIndex: number): void {
    super.start(replicateIndex);
    this.debts.fill(0);
  }

  protected step(longest: number): number {
    const criticalTotal = this.classify();
    let proposal = Math.min(this.selector.propose(this.slowRates), longest);
    this.newton.begin();
    for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      const wait = this.replicate.random.exponential() / criticalTotal;
      const length = Math.min(proposal, wait);
      if (this.solve(length)) {
        if (wait <= proposal) this.addCriticalFiring(criticalTotal);
        if (this.commit()) return length;
      }
      this.replicate.tallies.rejected++;
      proposal = length / 2;
    }
    throw unsolvedLeap(this.replicate.clock.time);
  }

  /** Gives the total of the critical rates. */
  private classify(): number {
    const { half, leaps, slowRates, critical, pairs } = this;
    const { rates } = this.path;
    const isFast = new Uint8Array(half);
    pairs.slice(0, pairs.length / 2).forEach((pair, at) => {
      if (![pair, pairs[at + pairs.length / 2]].every((each) => isBalanced(each, rates))) return;
      for (const reaction of [...pair.forward, ...pair.backward]) isFast[reaction] = 1;
    });
    let total = 0;
    for (let at = 0; at < half; at++) {
      const isCritical = !isFast[at] && this.limitOfTwins(at) < FEW_FIRINGS;
      for (const twin of [at, at + half]) {
        leaps[twin] = Number(!isCritical);
        slowRates[twin] = isCritical || isFast[at] ? 0 : rates[twin];
      }
      critical[at] = isCritical ? Math.max(this.rateOf(at), this.rateOf(at + half)) : 0;
      total += critical[at];
    }
    return total;
  }

  private limitOfTwins(reaction: number): number {
    const { firings, half } = this;
    return Math.min(firings.limitOf(reaction, 0.5), firings.limitOf(reaction + half, 0.5));
  }

  /** A critical reaction cannot fire where that would leave a count below -1/2. */
  private rateOf(reaction: number): number {
    return this.firings.limitOf(reaction, 0.5) >= 1 ? this.path.rates[reaction] : 0;
  }

  private solve(length: number): boolean {
    const { half, leaps, newton } = this;
    const { counts } = this.firings;
    const { rates } = this.path;
    const { random } = this.replicate;
    for (let at = 0; at < half; at++) {
      const shared = Math.min(rates[at], rates[at + half]);
      const joint = poisson(random, leaps[at] * shared * length);
      for (const twin of [at, at + half]) {
        const own = poisson(random, leaps[at] * (rates[twin] - shared) * length);
        counts[twin] = leaps[at] * (joint + own - length * newton.before[twin]);
      }
    }
    if (!newton.solve(counts, length, leaps)) return false;
    for (let at = 0; at < counts.length; at++) counts[at] += leaps[at] * length * newton.after[at];
    return true;
  }

  private addCriticalFiring(total: number): void {
    const reaction = this.pick(this.critical, total);
    const height = this.replicate.random.uniform() * this.critical[reaction];
    for (const twin of [reaction, reaction + this.half]) {
      this.firings.counts[twin] += Number(height < this.rateOf(twin));
    }
  }

  private commit(): boolean {
    const { counts, debts } = this;
    const before = counts.slice();
    this.firings.apply();
    if (counts.some((count, at) => count + debts[at] < -0.5)) {
      counts.set(before);
      return false;
    }
    counts.forEach((count, at) => {
      counts[at] = Math.max(0, count + debts[at]);
      debts[at] = Math.min(0, count + debts[at]);
    });
    this.replicate.clock.steps++;
    return true;
  }
}

export const coupledImplicit = steppedBy<"coupled-implicit">(CoupledImplicit);
