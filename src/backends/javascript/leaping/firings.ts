// The firings of one leap, from their draw to their effect on a path's counts.
import type { ChangeTable } from "../../../compiler/compiled-model.js";
import { multinomial } from "../../../numerics/distributions/binomial.js";
import { poisson } from "../../../numerics/distributions/poisson.js";
import type { Path, Replicate } from "../path/path.js";

/** A pass of `applyBounded` takes back this share of a deficit. After PATIENT_PASSES it doubles each pass. */
const DEFICIT_SHARE = 1 / 8;
const PATIENT_PASSES = 128;

export class Firings {
  readonly counts: Float64Array;
  private readonly changes: ChangeTable;
  private readonly speciesCount: number;
  private readonly undone: Float64Array;

  constructor(
    private readonly replicate: Replicate,
    private readonly path: Path,
  ) {
    this.counts = new Float64Array(path.rates.length);
    this.undone = new Float64Array(path.rates.length);
    this.changes = replicate.program.changes;
    this.speciesCount = replicate.program.network.species.length;
  }

  drawPoisson(rates: Float64Array, length: number): void {
    const { counts } = this;
    const { random } = this.replicate;
    for (let at = 0; at < counts.length; at++) counts[at] = poisson(random, rates[at] * length);
  }

  /** Shares `total` firings among the reactions, by their rates. */
  split(total: number): void {
    multinomial(this.replicate.random, total, this.path.rates, this.counts);
  }

  /** How often a reaction can fire before something that it consumes runs out, or is `slack` short. */
  limitOf(reaction: number, slack = 0): number {
    const { starts, items, amounts } = this.changes;
    const { values } = this.path;
    let limit = Infinity;
    for (let at = starts[reaction]; at < starts[reaction + 1]; at++) {
      if (amounts[at] < 0) limit = Math.min(limit, (values[items[at]] + slack) / -amounts[at]);
    }
    return Math.floor(limit);
  }

  /** The most firings in all that seldom use anything up, and with θ = 0 never (Auger et al. 2006). */
  cap(total: number, theta: number): number {
    const { rates } = this.path;
    let cap = Infinity;
    for (let at = 0; at < rates.length; at++) {
      if (rates[at] === 0) continue;
      cap = Math.min(cap, (1 - theta + (theta * total) / rates[at]) * this.limitOf(at));
    }
    return Math.max(1, Math.floor(cap));
  }

  apply(counts = this.counts, sign = 1): void {
    for (let at = 0; at < counts.length; at++) {
      if (counts[at] !== 0) this.path.react(at, sign * counts[at]);
    }
  }

  /** Applies the firings unless that leaves a count negative, which is tallied as a rejection. */
  tryToApply(): boolean {
    this.apply();
    if (!this.isAnyNegative()) return true;
    this.apply(this.counts, -1);
    this.replicate.tallies.rejected++;
    return false;
  }

  /** Applies the firings, and takes back those that leave a count negative (Rathinam and El Samad 2007). */
  applyBounded(): void {
    const { counts, undone } = this;
    this.apply();
    if (this.isAnyNegative()) this.replicate.tallies.bounded++;
    for (let pass = 0; this.isAnyNegative(); pass++) {
      this.path.checkCounts();
      const haste = 2 ** Math.max(0, pass - PATIENT_PASSES);
      for (let at = 0; at < counts.length; at++) {
        const deficit = this.deficitOf(at);
        undone[at] = deficit && Math.min(counts[at], haste * Math.ceil(DEFICIT_SHARE * deficit));
        counts[at] -= undone[at];
      }
      this.apply(undone, -1);
    }
  }

  /** How far below 0 the lowest of the counts that a reaction consumes lies. */
  private deficitOf(reaction: number): number {
    const { starts, items, amounts } = this.changes;
    let deficit = 0;
    for (let at = starts[reaction]; at < starts[reaction + 1]; at++) {
      if (amounts[at] < 0) deficit = Math.max(deficit, -this.path.values[items[at]]);
    }
    return deficit;
  }

  private isAnyNegative(): boolean {
    const { values } = this.path;
    for (let species = 0; species < this.speciesCount; species++) {
      if (values[species] < 0) return true;
    }
    return false;
  }
}
