// A total propensity that is updated by differences, with a bound on its rounding error.
import { overflowingRates } from "../../../model/failures.js";
import type { Path, Replicate } from "../path/path.js";

/**
 * Each change to a running total may add the rounding error of the total as it then stood. Once
 * those totals add up to this many times the present one, it is summed afresh. So it is always
 * right to 2^-32 of itself, even after a large rate has gone and left small ones behind.
 */
export const MOST_CHURN = 2 ** 20;

/** The total of a path's rates, at a cost that follows the rates that change. */
export class RunningTotal {
  total = 0;
  private churn = 0;
  private readonly counted: Float64Array;

  constructor(
    protected readonly path: Path,
    protected readonly replicate: Replicate,
  ) {
    this.counted = new Float64Array(path.rates.length);
  }

  refresh(): void {
    this.counted.set(this.path.rates);
    this.addUp();
  }

  update(): void {
    const { rates, touched } = this.path;
    const { counted } = this;
    let { total, churn } = this;
    for (let at = 0; at < touched.length; at++) {
      const reaction = touched[at];
      churn += total + rates[reaction];
      total += rates[reaction] - counted[reaction];
      counted[reaction] = rates[reaction];
    }
    this.total = total;
    this.churn = churn;
    if (!(churn <= MOST_CHURN * total && total < Infinity)) this.addUp();
  }

  private addUp(): void {
    const { counted } = this;
    let total = 0;
    for (let reaction = 0; reaction < counted.length; reaction++) total += counted[reaction];
    if (total === Infinity) throw overflowingRates(this.replicate.clock.time);
    this.total = total;
    this.churn = 0;
  }
}
