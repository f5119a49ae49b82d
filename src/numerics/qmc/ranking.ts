// The reference sort of Array-RQMC. It is stable, so its result is unique, and a device's sort
// must give the same.

/**
 * One of several sorts in a row. The items are first grouped by the leading `groupBits` bits of
 * their rank so far, and then sorted within each group by a key of `keyBits` bits.
 */
export interface SortLevel {
  groupBits: number;
  keyBits: number;
}

const MOST_DIGIT_BITS = 12;

/** Ranks 2^bits items, by a radix sort. */
export class Ranking {
  /** By level, then by item. `rank` uses them up. */
  readonly keys: Int32Array[];
  /** By item. */
  readonly ranks: Int32Array;
  /** By rank. */
  order: Int32Array;
  private spare: Int32Array;
  private readonly starts = new Int32Array(2 ** MOST_DIGIT_BITS + 1);

  constructor(
    private readonly bits: number,
    private readonly levels: readonly SortLevel[],
  ) {
    this.ranks = new Int32Array(2 ** bits).map((_, item) => item);
    this.keys = levels.map(() => new Int32Array(2 ** bits));
    this.order = this.ranks.slice();
    this.spare = this.ranks.slice();
  }

  /** Items with equal keys come in the order of their indices. */
  rank(): void {
    const { ranks, bits } = this;
    this.levels.forEach(({ groupBits, keyBits }, level) => {
      const keys = this.keys[level];
      for (let item = 0; item < keys.length; item++) {
        keys[item] |= (ranks[item] >> (bits - groupBits)) << keyBits;
        this.order[item] = item;
      }
      const width = groupBits + keyBits;
      const digitBits = Math.ceil(width / Math.ceil(width / MOST_DIGIT_BITS));
      for (let shift = 0; shift < width; shift += digitBits) this.pass(keys, shift, digitBits);
      for (let rank = 0; rank < ranks.length; rank++) ranks[this.order[rank]] = rank;
    });
  }

  private pass(keys: Int32Array, shift: number, digitBits: number): void {
    const { starts, order, spare } = this;
    const mask = (1 << digitBits) - 1;
    starts.fill(0, 0, mask + 2);
    for (let item = 0; item < keys.length; item++) starts[((keys[item] >> shift) & mask) + 1]++;
    for (let digit = 0; digit < mask; digit++) starts[digit + 1] += starts[digit];
    for (let at = 0; at < order.length; at++) {
      spare[starts[(keys[order[at]] >> shift) & mask]++] = order[at];
    }
    [this.order, this.spare] = [spare, order];
  }
}
