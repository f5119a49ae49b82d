// Limits a leap to the time for which rates that vary with time stay within a share ε of their
// values. Tau selection does not see that change. The bounds come from interval arithmetic, so that
// no pulse is too narrow to be seen.
import { IntervalTape } from "../../../../model/analysis/intervals/interval-tape.js";
import type { Path, Replicate } from "../../path/path.js";

/** However wild a rate is, a run is cut into no more pieces than this for its sake. */
const MOST_PIECES = 2 ** 40;

export class TimeVariationLimit {
  private readonly tape: IntervalTape;
  private readonly horizon: number;
  private width = Infinity;

  constructor(
    { program, job }: Replicate,
    private readonly path: Path,
    private readonly epsilon: number,
  ) {
    this.tape = new IntervalTape(program.varying.map((at) => program.dynamics.propensities[at]));
    this.horizon = job.times[job.times.length - 1];
  }

  reset(): void {
    this.width = this.horizon;
  }

  lengthFrom(now: number): number {
    this.tape.fix(this.path.scheduler.scope);
    this.width = Math.min(2 * this.width, this.horizon);
    while (!this.isSteady(now) && this.width * MOST_PIECES > this.horizon) this.width /= 2;
    return this.width;
  }

  /** A rate near 0 has no share to keep to; there the firings in doubt must be few. */
  private isSteady(now: number): boolean {
    const { epsilon, width } = this;
    this.tape.bound(now, now + width);
    return this.tape.results.every(
      ({ low, high }) => high - low <= epsilon * low || (high - low) * width <= epsilon ** 3,
    );
  }
}
