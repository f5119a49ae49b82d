// The rates at the start of a leap.
import type { Clock } from "../../host/clock.js";
import type { Path, Replicate } from "../path/path.js";
import { type ComputeRates, unrolledRates } from "./unrolled.js";

export class FrozenRates {
  /** After `update`, holds the sum of the rates. */
  readonly total = new Float64Array(1);
  private readonly unrolled?: ComputeRates;
  private readonly clock: Clock;

  constructor(
    { program, clock }: Replicate,
    private readonly path: Path,
  ) {
    this.unrolled = program.once(unrolledRates);
    this.clock = clock;
  }

  /** Does what `path.updateRates` does, which also judges any rate that is not plainly sound. */
  update(): void {
    const { path, total } = this;
    total[0] = this.clock.time;
    if (!this.unrolled?.(path.values, path.rates, total)) this.updateByLoops();
  }

  private updateByLoops(): void {
    const { rates } = this.path;
    this.path.updateRates();
    let sum = 0;
    for (let reaction = 0; reaction < rates.length; reaction++) sum += rates[reaction];
    this.total[0] = sum;
  }
}
