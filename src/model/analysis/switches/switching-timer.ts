// Finds the exact times at which one comparison or rounding of a function of time changes its value.
import { readsTime } from "../dependencies.js";
import { differentiator } from "../derivative.js";
import {
  type Application,
  apply,
  type Expression,
  nodesOf,
  type Scope,
  type Slot,
  time,
} from "../../expression.js";
import { IntervalTape } from "../intervals/interval-tape.js";
import { isComparison, operators } from "../../operators.js";

/** Times that differ by no more than this share are one moment: rounding set them apart. */
export const SAME_MOMENT = 1e-12;

export function isSameMoment(time: number, other: number): boolean {
  return Math.abs(time - other) <= SAME_MOMENT * Math.abs(time);
}

/** A switching time if it lies after `now` and by `limit`, to which it may be rounded; else Infinity. */
export function withinLimit(found: number, now: number, limit: number): number {
  if (isSameMoment(limit, found) && limit > now) return limit;
  return found > now && found <= limit ? found : Infinity;
}

/** A switch's value exactly at a moment, or just after it. */
export type Phase = "at" | "after";

/** What a comparison sets against 0, or a rounding against the whole numbers. */
export function gapOf({ operator, operands }: Application): Expression {
  return isComparison(operator) ? apply("subtract", operands) : operands[0];
}

/** A stand-in for all the gaps that lie on the same threshold, or between the same two. */
export function sideOf({ operator }: Application, gap: number): number {
  return isComparison(operator) ? Math.sign(gap) : (Math.floor(gap) + Math.ceil(gap)) / 2;
}

export function isSameSide(side: number, other: number): boolean {
  return side === other || (Number.isNaN(side) && Number.isNaN(other));
}

/** Narrow intervals that a search may try in vain before it starts to look less closely. */
const PATIENCE = 2000;

/** A search never looks less closely than this share of its span. */
const COARSEST_SHARE = 1e-5;

/** A relative tolerance gives the moment at time 0 no width, so that moment is at least 2 to this power wide. */
const SHORTEST_EXPONENT = -100;

/** The moment at time 0 also lasts until the gap has moved by this many of its rounding errors. */
const ROUNDINGS_AT_START = 1024;

/** The share of the time for which rounding can hold a curve at its extreme: a few roots of 2^-53. */
const LONGEST_TOUCH = 1e-7;

/** The searches that are remembered, since paths whose switches read the state often repeat them. */
const MOST_REMEMBERED = 4096;

/**
 * Times one comparison or rounding, whose gap is continuous in time while the state is fixed:
 * in closed form where the gap is affine, and by interval arithmetic otherwise.
 */
export class SwitchTimer {
  readonly isAffine: boolean;
  private readonly tape: IntervalTape;
  private readonly slope: IntervalTape;
  private readonly isComparison: boolean;
  private readonly operands = [0, 0];
  /** The side as of the last reading. */
  private side = NaN;
  /** The time just after that reading, if the gap is not affine. */
  private justAfter = NaN;
  /** The slots that the gap reads, their last values, and the searches made with those, by starting time. */
  private readonly slots: Slot[];
  private readonly values: number[] = [];
  private readonly searches = new Map<number, { limit: number; found: number }>();

  constructor(private readonly node: Application) {
    const gap = gapOf(node);
    const slope = differentiator(time)(gap);
    this.isAffine = !readsTime(slope);
    this.isComparison = isComparison(node.operator);
    this.tape = new IntervalTape(this.isAffine ? [gap, slope] : [gap]);
    this.slots = nodesOf([gap]).filter((each) => "index" in each);
    this.slope = new IntervalTape([slope]);
  }

  /** The node's value at, or just after, the scope's time. */
  read(scope: Scope, phase: Phase): number {
    this.tape.fix(scope);
    this.side = this.isAffine ? this.sideOnLine(scope, phase) : this.sideOnCurve(scope, phase);
    this.operands[0] = this.side;
    return operators[this.node.operator](this.operands);
  }

  /** When an affine gap next meets a threshold, if it ever does. Follows a read of "after". */
  nextOnLine(scope: Scope): number {
    const intercept = this.gapAt(scope, 0);
    const slope = this.tape.results[1].low;
    if (!this.isComparison) return (this.side + 0.5 * Math.sign(slope) - intercept) / slope;
    return this.side * slope < 0 ? -intercept / slope : Infinity;
  }

  /** The same for any other gap; Infinity if not by `limit`. */
  nextOnCurve(scope: Scope, limit: number): number {
    return withinLimit(this.rememberedNext(scope, limit * (1 + SAME_MOMENT)), scope.time, limit);
  }

  private gapAt(scope: Scope, moment: number): number {
    this.tape.evaluate(scope, moment);
    return this.tape.results[0].low;
  }

  private sideAt(scope: Scope, moment: number): number {
    return sideOf(this.node, this.gapAt(scope, moment));
  }

  /** The side follows from the same root that `nextOnLine` gives, so the two cannot disagree. */
  private sideOnLine(scope: Scope, phase: Phase): number {
    const intercept = this.gapAt(scope, 0);
    const slope = this.tape.results[1].low;
    const threshold = this.isComparison ? 0 : Math.round(intercept + slope * scope.time);
    const root = (threshold - intercept) / slope;
    if (!Number.isFinite(root) || !Number.isFinite(slope)) return this.sideAt(scope, scope.time);
    const isNow = isSameMoment(scope.time, root);
    if (isNow && phase === "at") return threshold;
    return threshold + 0.5 * Math.sign(isNow || root < scope.time ? slope : -slope);
  }

  private sideOnCurve(scope: Scope, phase: Phase): number {
    this.justAfter = scope.time > 0 ? scope.time * (1 + SAME_MOMENT) : this.justAfterStart(scope);
    const after = this.sideAt(scope, this.justAfter);
    if (phase === "after") return this.sideAfterTouch(scope, after);
    let before = this.sideAt(scope, scope.time * (1 - SAME_MOMENT));
    if (scope.time === 0 && before === after) before = this.sideAt(scope, -this.justAfter);
    if (before === after || Number.isNaN(before + after)) return after;
    return this.isComparison ? 0 : Math.floor(Math.max(before, after));
  }

  /** In f64, sin(time) stays at -1 for a while. In truth ceil(sin(time)) is -1 for no time at all. */
  private sideAfterTouch(scope: Scope, side: number): number {
    if (this.isComparison || !Number.isInteger(side)) return side;
    const later = scope.time * (1 + LONGEST_TOUCH);
    const beyond = this.sideAt(scope, later);
    if (Math.abs(beyond - side) !== 0.5) return side;
    this.justAfter = later;
    return beyond;
  }

  /** In f64, sin(pi + time) is positive until the time shows in the sum. That is no switch. */
  private justAfterStart(scope: Scope): number {
    const start = this.gapAt(scope, 0);
    let [hidden, shown] = [SHORTEST_EXPONENT, -SHORTEST_EXPONENT];
    while (shown - hidden > 1) {
      const middle = (hidden + shown) >> 1;
      if (this.gapAt(scope, 2 ** middle) === start) hidden = middle;
      else shown = middle;
    }
    const moment = ROUNDINGS_AT_START * 2 ** shown;
    this.slope.fix(scope);
    this.slope.evaluate(scope, 0);
    const expected = this.slope.results[0].low * moment;
    // A gap that does not follow its slope was truly flat, and not by rounding.
    const isRounding =
      Math.abs(this.gapAt(scope, moment) - start - expected) < 0.1 * Math.abs(expected);
    return isRounding ? moment : 2 ** SHORTEST_EXPONENT;
  }

  private rememberedNext(scope: Scope, limit: number): number {
    const { slots, values, searches } = this;
    slots.forEach(({ kind, index }, at) => {
      if (values[at] !== scope[kind][index]) searches.clear();
      values[at] = scope[kind][index];
    });
    const known = searches.get(scope.time);
    if (known?.limit === limit) return known.found;
    const found = this.search(scope, limit);
    if (searches.size < MOST_REMEMBERED) searches.set(scope.time, { limit, found });
    return found;
  }

  /** Marches over intervals that provably hold no change, halving those that might. */
  private search(scope: Scope, limit: number): number {
    let from = Math.max(scope.time * (1 + SAME_MOMENT), this.justAfter);
    let width = limit - from;
    const coarsest = COARSEST_SHARE * width;
    let finest = 1e-20 * width;
    const hasChanged = (at: number): boolean => !isSameSide(this.sideAt(scope, at), this.side);
    for (let tries = 0; from < limit;) {
      const to = Math.min(from + width, limit);
      const isClear = this.staysOnSide(from, to);
      // Bounds stay loose where terms cancel, as in sin(time) - sin(time).
      if (width < coarsest && ++tries > PATIENCE) finest = Math.min(1.01 * finest, coarsest);
      if (!isClear && width > Math.max(finest, SAME_MOMENT * from)) {
        width /= 2;
        continue;
      }
      if (hasChanged(to)) return firstMoment(from, to, hasChanged);
      from = to;
      width *= 2;
    }
    return Infinity;
  }

  private staysOnSide(from: number, to: number): boolean {
    this.tape.bound(from, to);
    const { low, high } = this.tape.results[0];
    return sideOf(this.node, low) === this.side && sideOf(this.node, high) === this.side;
  }
}

/** Bisects, as finely as doubles allow, for the time at which `hasChanged` turns true. */
export function firstMoment(
  from: number,
  to: number,
  hasChanged: (time: number) => boolean,
): number {
  let [before, after] = [from, to];
  for (let halvings = 0; halvings < 100; halvings++) {
    const middle = before + (after - before) / 2;
    if (middle <= before || middle >= after) break;
    if (hasChanged(middle)) after = middle;
    else before = middle;
  }
  return after;
}
