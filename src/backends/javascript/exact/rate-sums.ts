// The direct method's usual way to keep the total propensity and to pick a reaction.
import { overflowingRates } from "../../../model/failures.js";
import type { Selector } from "../method.js";
import type { Path, Replicate } from "../path/path.js";

/**
 * A path's rates summed in blocks of about the square root of their number. Every sum is made
 * afresh from its terms, so none drifts.
 */
export class RateSums implements Selector {
  total = 0;
  private readonly shift: number;
  private readonly sums: Float64Array;
  private readonly isStale: Uint8Array;

  constructor(
    protected readonly path: Path,
    protected readonly replicate: Replicate,
  ) {
    const { length } = path.rates;
    this.shift = Math.max(4, Math.floor(Math.log2(length) / 2));
    this.sums = new Float64Array((length >> this.shift) + 1);
    this.isStale = new Uint8Array(this.sums.length);
  }

  refresh(): void {
    this.isStale.fill(1);
    this.addUp();
  }

  update(): void {
    const { touched } = this.path;
    for (let at = 0; at < touched.length; at++) this.isStale[touched[at] >> this.shift] = 1;
    this.addUp();
  }

  choose(): number {
    return this.find(this.replicate.random.uniform() * this.total);
  }

  /** The reaction in whose share of the total `target` lies. Its rate is never 0. */
  find(target: number): number {
    const { sums, shift } = this;
    const { rates } = this.path;
    let block = 0;
    let below = 0;
    while (block + 1 < sums.length && below + sums[block] <= target) below += sums[block++];
    const last = Math.min((block + 1) << shift, rates.length) - 1;
    let reaction = block << shift;
    let within = rates[reaction];
    while (reaction < last && below + within <= target) within += rates[++reaction];
    while (rates[reaction] === 0) reaction--;
    return reaction;
  }

  private addUp(): void {
    const { sums, isStale, shift } = this;
    const { rates } = this.path;
    let total = 0;
    for (let block = 0; block < sums.length; block++) {
      if (isStale[block] === 1) {
        const end = Math.min((block + 1) << shift, rates.length);
        let sum = 0;
        for (let reaction = block << shift; reaction < end; reaction++) sum += rates[reaction];
        sums[block] = sum;
        isStale[block] = 0;
      }
      total += sums[block];
    }
    if (total === Infinity) throw overflowingRates(this.replicate.clock.time);
    this.total = total;
  }
}
