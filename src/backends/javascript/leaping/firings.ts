// The firings of one leap, from their draw to their effect on a path's counts.
import { type ChangeTable, changeTable } from "../../../compiler/compiled-model.js";
import { fixedChanges } from "../../../model/effects.js";
import { multinomial } from "../../../numerics/distributions/binomial.js";
import { poissonCounts } from "../../../numerics/distributions/poisson-counts.js";
import type { Program } from "../../../compiler/float64/program.js";
import type { Path, Replicate } from "../path/path.js";
import { type FlowTable, flowTable } from "./flow-table.js";
import { type ApplyFirings, unrolledFirings } from "./unrolled.js";

/** A pass of `applyBounded` takes back this share of a deficit. After PATIENT_PASSES it doubles each pass. */
const DEFICIT_SHARE = 1 / 8;
const PATIENT_PASSES = 128;

/** What the start of a firing changes, by species, and what it takes away, by reaction. */
function tablesOf({ network }: Program): {
  flows: FlowTable;
  consumed: ChangeTable;
  unrolled?: ApplyFirings;
} {
  const changes = network.reactions.map((reaction) => fixedChanges(reaction, "start"));
  const consumed = changes.map((own) => own.filter(({ amount }) => amount < 0));
  const flows = flowTable(changes);
  return { flows, consumed: changeTable(consumed), unrolled: unrolledFirings(flows) };
}

export class Firings {
  readonly counts: Float64Array;
  private readonly flows: FlowTable;
  private readonly consumed: ChangeTable;
  private readonly unrolled?: ApplyFirings;
  private readonly undone: Float64Array;

  constructor(
    private readonly replicate: Replicate,
    private readonly path: Path,
  ) {
    this.counts = new Float64Array(path.rates.length);
    this.undone = new Float64Array(path.rates.length);
    ({
      flows: this.flows,
      consumed: this.consumed,
      unrolled: this.unrolled,
    } = replicate.program.once(tablesOf));
  }

  drawPoisson(rates: Float64Array, length: number): void {
    poissonCounts(this.replicate.random, rates, length, this.counts);
  }

  /** Shares `total` firings among the reactions, by their rates. */
  split(total: number): void {
    multinomial(this.replicate.random, total, this.path.rates, this.counts);
  }

  /** How often a reaction can fire before something that it consumes runs out, or is `slack` short. */
  limitOf(reaction: number, slack = 0): number {
    const { starts, items, amounts } = this.consumed;
    const { values } = this.path;
    let limit = Infinity;
    for (let at = starts[reaction], end = starts[reaction + 1]; at < end; at++) {
      const own = (values[items[at]] + slack) / -amounts[at];
      if (own < limit) limit = own;
    }
    return Math.floor(limit);
  }

  /** Whether `limitOf` is below a whole number. */
  isScarce(reaction: number, firings: number): boolean {
    const { starts, items, amounts } = this.consumed;
    const { values } = this.path;
    for (let at = starts[reaction], end = starts[reaction + 1]; at < end; at++) {
      if (values[items[at]] + firings * amounts[at] < 0) return true;
    }
    return false;
  }

  /** The most firings in all that seldom use anything up, and with θ = 0 never (Auger et al. 2006). */
  cap(total: number, theta: number): number {
    const { rates } = this.path;
    let cap = Infinity;
    for (let at = 0; at < rates.length; at++) {
      if (rates[at] === 0) continue;
      const own = (1 - theta + (theta * total) / rates[at]) * this.limitOf(at);
      if (own < cap) cap = own;
    }
    return Math.max(1, Math.floor(cap));
  }

  /** Says whether a count that the firings change is negative afterwards. */
  apply(): boolean {
    return this.unrolled ? this.unrolled(this.path.values, this.counts) : this.add(this.counts, 1);
  }

  private add(counts: Float64Array, sign: number): boolean {
    const { species, starts, items, amounts } = this.flows;
    const { values } = this.path;
    let isAnyNegative = false;
    for (let row = 0, at = 0; row < species.length; row++) {
      let change = 0;
      for (const end = starts[row + 1]; at < end; at++) change += amounts[at] * counts[items[at]];
      if ((values[species[row]] += sign * change) < 0) isAnyNegative = true;
    }
    return isAnyNegative;
  }

  /** Applies the firings unless that leaves a count negative, which is tallied as a rejection. */
  tryToApply(): boolean {
    if (!this.apply()) return true;
    this.add(this.counts, -1);
    this.replicate.tallies.rejected++;
    return false;
  }

  /** Applies the firings, and takes back those that leave a count negative (Rathinam and El Samad 2007). */
  applyBounded(): void {
    const { counts, undone } = this;
    let isAnyNegative = this.apply();
    if (isAnyNegative) this.replicate.tallies.bounded++;
    for (let pass = 0; isAnyNegative; pass++) {
      this.path.checkCounts();
      const haste = 2 ** Math.max(0, pass - PATIENT_PASSES);
      for (let at = 0; at < counts.length; at++) {
        const deficit = this.deficitOf(at);
        undone[at] = deficit && Math.min(counts[at], haste * Math.ceil(DEFICIT_SHARE * deficit));
        counts[at] -= undone[at];
      }
      isAnyNegative = this.add(undone, -1);
    }
  }

  /** How far below 0 the lowest of the counts that a reaction consumes lies. */
  private deficitOf(reaction: number): number {
    const { starts, items } = this.consumed;
    let deficit = 0;
    for (let at = starts[reaction]; at < starts[reaction + 1]; at++) {
      deficit = Math.max(deficit, -this.path.values[items[at]]);
    }
    return deficit;
  }
}
