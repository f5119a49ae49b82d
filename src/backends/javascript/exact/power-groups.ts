// The groups of composition-rejection sampling.
import { MOST_CHURN } from "./running-total.js";

/** Each doubling is cut into 2^this levels, so that a bound is close to its cap. */
const FRACTION_BITS = 1;

const LEVELS = 2047 << FRACTION_BITS;

const double = new Float64Array(1);
const words = new Int32Array(double.buffer);

/** Which word of a double holds its sign and exponent. */
const HIGH = new Int32Array(Float64Array.of(1).buffer).findIndex((word) => word !== 0);

/** A level is the leading bits of its bounds. */
function levelOf(bound: number): number {
  double[0] = bound;
  return words[HIGH] >>> (20 - FRACTION_BITS);
}

/** The least number above a level's bounds. */
export const CAPS = Float64Array.from({ length: LEVELS }, (_, level) => {
  double[0] = 0;
  words[HIGH] = (level + 1) << (20 - FRACTION_BITS);
  return double[0];
});

const NO_MEMBERS = new Int32Array(0);

/**
 * Reactions in groups by the leading bits of a bound on their rates (Slepoy, Thompson and
 * Plimpton 2008). Laid end to end, the caps make a line; a uniform point on it names a reaction
 * and a height below its cap, so one number serves for the composition and for the rejection.
 */
export class PowerGroups {
  /** The sum of the caps. */
  total = 0;
  /** The height that the last `pick` found. */
  height = 0.5;
  /** By reaction; 0 for one that is in no group. */
  readonly caps: Float64Array;
  private readonly places: Int32Array;
  /** By level. These and the two levels below are for a loop that does its own `pick`. */
  readonly members: Int32Array[] = Array.from({ length: LEVELS }, () => NO_MEMBERS);
  readonly sizes = new Int32Array(LEVELS);
  readonly weights = new Float64Array(LEVELS);
  /** No level outside these has a member. */
  top = 0;
  bottom = LEVELS;
  private churn = 0;

  constructor(reactions: number) {
    this.caps = new Float64Array(reactions);
    this.places = new Int32Array(reactions);
  }

  clear(): void {
    this.caps.fill(0);
    this.sizes.fill(0, this.bottom, this.top + 1);
    this.weights.fill(0, this.bottom, this.top + 1);
    this.top = this.total = this.churn = 0;
    this.bottom = LEVELS;
  }

  /** Puts a reaction where a finite bound belongs. */
  place(reaction: number, bound: number): void {
    const old = this.caps[reaction];
    if (old === (bound > 0 ? CAPS[levelOf(bound)] : 0)) return;
    if (old > 0) this.remove(reaction, levelOf(old) - 1);
    const cap = (this.caps[reaction] = bound > 0 ? this.add(reaction, levelOf(bound)) : 0);
    this.churn += this.total + cap;
    this.total += cap - old;
    if (!(this.churn <= MOST_CHURN * this.total)) this.addUp();
  }

  /** The reaction at a point from 0 to the total; -1 if rounding has put it past the end. */
  pick(point: number): number {
    const { weights, bottom } = this;
    let left = point;
    let level = this.top;
    while (level >= bottom && left >= weights[level]) left -= weights[level--];
    if (level < bottom) return -1;
    const place = (left / CAPS[level]) | 0;
    // Below 0, as rounding could leave it, a height would lie under a rate of 0.
    this.height = Math.abs(left - place * CAPS[level]);
    return place < this.sizes[level] ? this.members[level][place] : -1;
  }

  /** Gives the cap. */
  private add(reaction: number, level: number): number {
    const size = this.sizes[level]++;
    if (size === this.members[level].length) {
      const longer = new Int32Array(2 * size + 8);
      longer.set(this.members[level]);
      this.members[level] = longer;
    }
    this.members[level][size] = reaction;
    this.places[reaction] = size;
    this.weights[level] = (size + 1) * CAPS[level];
    if (level > this.top) this.top = level;
    if (level < this.bottom) this.bottom = level;
    return CAPS[level];
  }

  private remove(reaction: number, level: number): void {
    const { sizes, places } = this;
    const members = this.members[level];
    const last = members[--sizes[level]];
    members[places[reaction]] = last;
    places[last] = places[reaction];
    this.weights[level] = sizes[level] * CAPS[level];
    while (this.top > this.bottom && sizes[this.top] === 0) this.top--;
  }

  private addUp(): void {
    this.total = this.churn = 0;
    for (let level = this.bottom; level <= this.top; level++) this.total += this.weights[level];
  }
}
