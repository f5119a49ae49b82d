// Adaptive S-leaping, which is implicit where the network is stiff: Lipková, Arampatzis, Chatelain,
// Menze and Koumoutsakos, "S-Leaping" (2019).
// 1. Choose an explicit step by ε, and an implicit one that ignores the reversible pairs in partial
//    equilibrium.
// 2. Unless the implicit step is far longer, take a plain S-leap.
// 3. Draw the firings as S-leaping does, and keep their departures from the mean (`noise`).
// 4. Solve for the state at the end of the leap by Newton's method, and round the firings.
// 5. If that fails or leaves a count negative, halve the step.
import { reversiblePairsOf } from "../../../model/analysis/kinetics/reaction-groups.js";
import { poisson } from "../../../numerics/distributions/poisson.js";
import { isBalanced } from "../../../backends/javascript/leaping/stiff/groups.js";
import { Newton } from "../../../backends/javascript/leaping/stiff/newton.js";
import { steppedBy } from "../../../backends/javascript/method.js";
import { SLeap } from "../s-leap/javascript.js";

/** An implicit step must be this many times longer than the explicit one. */
const LEAST_GAIN = 100;

/** An implicit leap costs about as much as this many explicit ones. */
const IMPLICIT_COST = 8;

class ImplicitSLeap extends SLeap {
  private readonly newton = new Newton(this.replicate, this.path);
  private readonly pairs = reversiblePairsOf(this.replicate.program.network.reactions);
  private readonly slowRates = new Float64Array(this.path.rates.length);
  private readonly noise = new Float64Array(this.path.rates.length);

  protected override step(longest: number): number {
    const explicit = this.selector.propose(this.path.rates);
    const implicit = this.selector.propose(this.ratesWithoutBalancedPairs());
    const isDear = this.gainsNothing((this.total * implicit) / IMPLICIT_COST);
    if (isDear || !(implicit > LEAST_GAIN * explicit)) return super.step(longest);
    this.newton.begin();
    for (let length = Math.min(implicit, longest); length > explicit; length /= 2) {
      if (!this.draw(length)) this.replicate.tallies.rejected++;
      else if (this.accept()) return length;
    }
    return super.step(longest);
  }

  private ratesWithoutBalancedPairs(): Float64Array {
    const { slowRates } = this;
    slowRates.set(this.path.rates);
    for (const pair of this.pairs) {
      if (!isBalanced(pair, slowRates)) continue;
      for (const reaction of pair.forward) slowRates[reaction] = 0;
      for (const reaction of pair.backward) slowRates[reaction] = 0;
    }
    return slowRates;
  }

  private draw(length: number): boolean {
    const { noise, newton, total } = this;
    const { counts } = this.firings;
    const { rates } = this.path;
    const count = poisson(this.replicate.random, total * length);
    this.firings.split(count);
    for (let at = 0; at < noise.length; at++) {
      const blocked = newton.before[at] - rates[at];
      noise[at] = counts[at] - (count * rates[at]) / total - length * blocked;
    }
    if (!newton.solve(noise, length)) return false;
    for (let at = 0; at < noise.length; at++) {
      counts[at] = Math.max(0, Math.round(noise[at] + length * newton.after[at]));
    }
    return true;
  }
}

export const implicitSLeap = steppedBy<"implicit-s-leap">(ImplicitSLeap);
