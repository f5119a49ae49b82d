// Thinning, by which an exact method follows propensities that vary between firings.
import { SAME_MOMENT } from "../../../model/analysis/switches/switching-timer.js";
import { unboundedRate } from "../../../model/failures.js";
import type { Scope } from "../../../model/expression.js";
import { IntervalTape } from "../../../model/analysis/intervals/interval-tape.js";
import type { OdePart } from "../ode-part/ode-part.js";
import type { Program } from "../compile/program.js";

/** A window may cost one rejected candidate, and beyond that this many for each true firing. */
const MOST_WASTE = 0.25;

/** A law that may be negative is looked at no less often than this over the horizon. */
const LEAST_CHECKS = 256;

/** A pole or a removable gap takes a few windows to pass; a law with no bound would never end. */
const MOST_LOOSE_WINDOWS = 10_000;

/** A bound that would cost more rejected candidates in one window is of no use. */
const MOST_REJECTIONS = 1e4;

/** Covers the rounding of bounds, which are not rounded outwards. */
const HEADROOM = 1 + 1e-9;

/**
 * Upper bounds, over a window of time, for the propensities that move between firings. Candidates
 * drawn at these rates and thinned (Lewis and Shedler 1979) have exactly the right distribution, and since
 * the bounds come from interval arithmetic no pulse is too narrow to be seen.
 */
export class PropensityBounds {
  private readonly tape: IntervalTape;
  private width = Infinity;
  /** The windows in a row whose bounds were of no use. */
  private loose = 0;

  constructor(
    private readonly program: Program,
    private readonly horizon: number,
    private readonly odePart?: OdePart,
  ) {
    const propensities = program.varying.map((reaction) => program.dynamics.propensities[reaction]);
    this.tape = new IntervalTape(propensities, odePart?.ranges);
  }

  reset(): void {
    this.width = this.horizon;
    this.loose = 0;
  }

  /** Raises `rates` from their present values to their upper bounds, and gives the window's end. */
  raise(rates: Float64Array, scope: Scope, limit: number): number {
    const from = scope.time;
    const narrowest = Math.max(4 * SAME_MOMENT * from, 1e-30 * this.horizon);
    this.tape.fix(scope);
    this.width = Math.max(narrowest, Math.min(2 * this.width, this.horizon));
    let to = Math.min(from + this.width, limit);
    while (!this.isTight(from, to) && to - from > narrowest) {
      this.width = (to - from) / 2;
      to = from + this.width;
    }
    const { varying, network } = this.program;
    let unbounded = -1;
    for (let at = 0; at < varying.length; at++) {
      const { high } = this.tape.results[at];
      // Over a single moment a bound can be infinite or huge where the law is not.
      const waste = (high - 2 * Math.max(0, rates[varying[at]])) * (to - from);
      if (high < Infinity && !(waste > MOST_REJECTIONS))
        rates[varying[at]] = Math.max(0, high * HEADROOM);
      else unbounded = varying[at];
    }
    this.loose = unbounded < 0 ? 0 : this.loose + 1;
    if (this.loose > MOST_LOOSE_WINDOWS)
      throw unboundedRate(network.reactions[unbounded].name, from);
    return to;
  }

  private isTight(from: number, to: number): boolean {
    this.odePart?.enclose(from, to);
    this.tape.bound(from, to);
    const width = to - from;
    let waste = 0;
    for (const { low, high } of this.tape.results) {
      if (low < 0 && width * LEAST_CHECKS > this.horizon) return false;
      waste += high - low - MOST_WASTE * Math.max(low, 0);
    }
    return waste * width <= 1;
  }
}
