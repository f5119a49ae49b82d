// Counts each reaction's firings for --firings, under a method that fires a whole group by its
// first reaction in each direction, and leaves out firings that cancel.
import type { ReactionGroup } from "../../../../model/analysis/kinetics/reaction-groups.js";
import { binomial } from "../../../../numerics/distributions/binomial.js";
import { poisson } from "../../../../numerics/distributions/poisson.js";
import type { Path, Replicate } from "../../path/path.js";

export class GroupCounters {
  /** The path's values and rates at the start of the leap. */
  private readonly before: Float64Array;
  private readonly rates: Float64Array;

  constructor(
    private readonly replicate: Replicate,
    private readonly path: Path,
    private readonly groups: readonly ReactionGroup[],
  ) {
    this.before = path.values.slice();
    this.rates = path.rates.slice();
  }

  begin(): void {
    this.before.set(this.path.values);
    this.rates.set(this.path.rates);
  }

  /** Counts, each way, the firings that were `drawn` and cancelled, and a Poisson number more. */
  addCancelled({ forward, backward }: ReactionGroup, drawn: number, mean: number): void {
    if (backward.length === 0) return;
    const count = drawn + poisson(this.replicate.random, Math.max(0, mean));
    for (const [first] of [forward, backward]) this.path.values[this.counterOf(first)] += count;
  }

  /** At the end of the leap: shares each way's firings among its reactions, by their rates. */
  shareOut(): void {
    const { before, rates } = this;
    const { values } = this.path;
    for (const { forward, backward } of this.groups) {
      for (const members of [forward, backward]) {
        let left = members.reduce((sum, reaction) => sum + rates[reaction], 0);
        for (const reaction of members.slice(1)) {
          if (rates[reaction] === 0) continue;
          const first = this.counterOf(members[0]);
          const chance = Math.min(1, rates[reaction] / left);
          const share = binomial(this.replicate.random, values[first] - before[first], chance);
          values[first] -= share;
          values[this.counterOf(reaction)] += share;
          left -= rates[reaction];
        }
      }
    }
  }

  private counterOf(reaction: number): number {
    return this.replicate.job.network.reactions[reaction].counter as number;
  }
}
