// Thinning, by which an exact method follows propensities that vary between firings.
import { SAME_MOMENT } from "../../../model/analysis/switches/switching-timer.js";
import { unboundedRate } from "../../../model/failures.js";
import type { Scope } from "../../../model/expression.js";
import {
  IntervalTape,
  type VariableRanges,
} from "../../../model/analysis/intervals/interval-tape.js";
import type { Formulas } from "../../../compiler/float64/formulas.js";
import type { Program } from "../../../compiler/float64/program.js";

/** A window ends early once the counts have changed so that it wastes this many times its allowance. */
const MOST_OVERRUN = 3;

/** A law that may be negative is looked at no less often than this over the horizon. */
const LEAST_CHECKS = 256;

/** A pole or a removable gap takes a few windows to pass; a law with no bound would never end. */
const MOST_LOOSE_WINDOWS = 10_000;

/** A bound that would cost more rejected candidates in one window is of no use. */
const MOST_REJECTIONS = 1e4;

/** What bounds the ODE part of a path over a window. */
export interface OdeRanges {
  /** Writes the ranges of the variables. */
  enclose(from: number, to: number): void;
  /** Once the signals' ranges are written too: whether the window must be narrower for its sake. */
  isTooWide?(from: number, to: number): boolean;
}

export interface BoundsOptions {
  values: Float64Array;
  horizon: number;
  /** The candidates between the lower and the upper bounds that one window is meant to hold. */
  allowance: number;
  ranges?: VariableRanges;
}

/** The low and the high end for each varying reaction in turn. */
function endsOf(program: Program): Formulas {
  return program.compile(program.model.bounds.propensities.flat());
}

function ceilingsOf(program: Program): Formulas {
  const formulas = [...program.dynamics.propensities];
  program.model.bounds.propensities.forEach(([, high], at) => {
    formulas[program.varying[at]] = high;
  });
  return program.compile(formulas);
}

/**
 * Bounds, over a window of time, for the propensities that move between firings. Candidates drawn at
 * the upper bounds and thinned (Lewis and Shedler 1979) have exactly the right distribution, and since
 * the bounds come from interval arithmetic no pulse is too narrow to be seen. Only the signals are
 * bounded for a window, so a firing does not end it.
 */
export class PropensityBounds {
  /** Every propensity, with its upper bound in the present window in place of one that varies. */
  readonly ceilings: Formulas;
  /** The height that the last `chooseDoubtful` found. */
  height = 0.5;
  private readonly tape: IntervalTape;
  private readonly formulas: Formulas;
  private readonly ends: Float64Array;
  private readonly values: Float64Array;
  private readonly horizon: number;
  private readonly allowance: number;
  private width = Infinity;
  private waste = 0;
  /** The windows in a row whose bounds were of no use. */
  private loose = 0;

  constructor(
    private readonly program: Program,
    { values, horizon, allowance, ranges }: BoundsOptions,
  ) {
    this.values = values;
    this.horizon = horizon;
    this.allowance = allowance;
    this.tape = new IntervalTape(program.model.bounds.signals, ranges);
    this.formulas = program.once(endsOf);
    this.ceilings = program.once(ceilingsOf);
    this.ends = new Float64Array(this.formulas.count);
  }

  reset(): void {
    this.width = this.horizon;
    this.loose = 0;
  }

  /** Bounds the signals over a window from the scope's time, and gives the window's end. */
  openWindow(scope: Scope, limit: number, ode?: OdeRanges): number {
    const from = scope.time;
    const narrowest = Math.max(4 * SAME_MOMENT * from, 1e-30 * this.horizon);
    this.tape.fix(scope);
    this.waste = 0;
    this.width = Math.max(narrowest, Math.min(2 * this.width, this.horizon));
    let to = Math.min(from + this.width, limit);
    while (!this.isTight(from, to, ode)) {
      if (!(to - from > narrowest)) return this.keepNarrowest(scope, to);
      this.width = (to - from) / 2;
      to = from + this.width;
    }
    this.loose = 0;
    return to;
  }

  /** After `openWindow`: puts the upper bounds in place of the rates that vary. */
  raise(rates: Float64Array): void {
    const { varying } = this.program;
    for (let at = 0; at < varying.length; at++)
      rates[varying[at]] = Math.max(0, this.ends[2 * at + 1]);
  }

  /** Counts wasted candidates, and says whether the window should end here. */
  charge(candidates: number): boolean {
    return (this.waste += candidates) > 1 + MOST_OVERRUN * this.allowance;
  }

  /** Picks a reaction, and a `height`, uniformly between the lower and the upper bounds; -1 if they meet. */
  chooseDoubtful(uniform: number): number {
    const { ends } = this;
    this.formulas.all(this.values, 0, ends);
    let left = 0;
    for (let at = 0; at < ends.length; at += 2) left += this.doubtAt(at);
    left *= uniform;
    for (let at = 0; at < ends.length; at += 2) {
      this.height = Math.max(0, ends[at]) + left;
      if ((left -= this.doubtAt(at)) < 0) return this.program.varying[at / 2];
    }
    return -1;
  }

  private doubtAt(at: number): number {
    return Math.max(0, this.ends[at + 1] - Math.max(0, this.ends[at]));
  }

  private isTight(from: number, to: number, ode?: OdeRanges): boolean {
    const { ends } = this;
    ode?.enclose(from, to);
    this.tape.bound(from, to);
    this.writeSignals();
    const width = to - from;
    let doubt = 0;
    for (let at = 0; at < ends.length; at += 2) {
      if (ends[at] < 0 && width * LEAST_CHECKS > this.horizon) return false;
      doubt += this.doubtAt(at);
    }
    return doubt * width <= this.allowance && !ode?.isTooWide?.(from, to);
  }

  /** Over a single moment a bound can be infinite or huge where the law is not. Its value then serves. */
  private keepNarrowest(scope: Scope, to: number): number {
    const { varying, network } = this.program;
    const firstLoose = (): number | undefined =>
      varying.find((_, at) => !(this.doubtAt(2 * at) * (to - scope.time) <= MOST_REJECTIONS));
    const unbounded = firstLoose();
    this.loose = unbounded === undefined ? 0 : this.loose + 1;
    if (unbounded === undefined) return to;
    this.tape.evaluate(scope, scope.time);
    this.writeSignals();
    if (this.loose > MOST_LOOSE_WINDOWS || firstLoose() !== undefined)
      throw unboundedRate(network.reactions[unbounded].name, scope.time);
    return to;
  }

  private writeSignals(): void {
    const { values, program } = this;
    const { results } = this.tape;
    const first = program.layout.starts.variable + program.model.bounds.firstVariable;
    for (let at = 0; at < results.length; at++) {
      values[first + 2 * at] = results[at].low;
      values[first + 2 * at + 1] = results[at].high;
    }
    this.formulas.all(values, 0, this.ends);
  }
}
