// The states of a finite state projection: their independent counts, numbered as they are found,
// and an open-addressed hash table over them.
import type { JumpProcess } from "./solver.js";

export function grown<Items extends Float64Array | Int32Array>(
  items: Items,
  length: number,
): Items {
  const longer = new (items.constructor as new (length: number) => Items)(length);
  longer.set(items);
  return longer;
}

/** 2^32 over the golden ratio, which spreads neighbouring counts over the table. */
const MULTIPLIER = 0x9e3779b1;

const FIRST_ROOM = 32;

export class StateSet {
  size = 0;
  /** The states that fit before the arrays must grow. */
  room = FIRST_ROOM;
  readonly dimension: number;
  /** For state s and coordinate c, at s × dimension + c. */
  counts: Float64Array;
  /** The state that `find` looks for. */
  readonly sought: Float64Array;
  /** A state's number plus 1, or 0 in an empty slot. It is at most half full. */
  private table = new Int32Array(2 * FIRST_ROOM);
  /** The counts of one state, from which those of the derived species are reckoned. */
  private readonly origin: Float64Array;

  /** The present counts of the process fix the conserved sums. */
  constructor(private readonly process: JumpProcess) {
    this.dimension = process.coordinates.independent.length;
    this.counts = new Float64Array(FIRST_ROOM * this.dimension);
    this.sought = new Float64Array(this.dimension);
    this.origin = process.counts.slice();
  }

  /** Puts a state's counts into the process. */
  load(state: number): void {
    const { counts, dimension, origin } = this;
    const { counts: all, coordinates } = this.process;
    const { independent, derived } = coordinates;
    for (let at = 0; at < dimension; at++) all[independent[at]] = counts[state * dimension + at];
    for (let next = 0; next < derived.length; next++) {
      const { species, weights } = derived[next];
      let change = 0;
      for (let at = 0; at < dimension; at++)
        change += weights[at] * (all[independent[at]] - origin[independent[at]]);
      all[species] = origin[species] + Math.round(change);
    }
  }

  /** The number of the process's present state, which is added if it is new. */
  findPresent(): number {
    const { counts, coordinates } = this.process;
    for (let at = 0; at < this.dimension; at++)
      this.sought[at] = counts[coordinates.independent[at]];
    return this.find();
  }

  /** The number of the state `sought`, which is added if it is new. */
  find(): number {
    if (this.size === this.room) this.grow();
    const { table, counts, sought, dimension } = this;
    let slot = this.slotOf(sought, 0);
    for (; table[slot] !== 0; slot = (slot + 1) & (table.length - 1)) {
      const state = table[slot] - 1;
      let at = 0;
      while (at < dimension && counts[state * dimension + at] === sought[at]) at++;
      if (at === dimension) return state;
    }
    for (let at = 0; at < dimension; at++) counts[this.size * dimension + at] = sought[at];
    table[slot] = this.size + 1;
    return this.size++;
  }

  private slotOf(counts: Float64Array, start: number): number {
    let hash = 0;
    for (let at = start; at < start + this.dimension; at++)
      hash = Math.imul((hash ^ (hash >>> 15)) + (counts[at] | 0), MULTIPLIER);
    return hash >>> (Math.clz32(this.table.length) + 1);
  }

  private grow(): void {
    this.room *= 2;
    this.counts = grown(this.counts, this.room * this.dimension);
    const table = (this.table = new Int32Array(2 * this.room));
    for (let state = 0; state < this.size; state++) {
      let slot = this.slotOf(this.counts, state * this.dimension);
      while (table[slot] !== 0) slot = (slot + 1) & (table.length - 1);
      table[slot] = state + 1;
    }
  }
}

/** A stable counting sort of states by their keys, which lie from 0 to the number of states. */
export function sortedBy(states: Int32Array, keys: Int32Array): Int32Array {
  const starts = new Int32Array(states.length + 2);
  for (let at = 0; at < keys.length; at++) starts[keys[at] + 1]++;
  for (let key = 1; key < starts.length; key++) starts[key] += starts[key - 1];
  const sorted = new Int32Array(states.length);
  for (let at = 0; at < states.length; at++) sorted[starts[keys[states[at]]]++] = states[at];
  return sorted;
}

/** The states by their counts. The count with the widest range varies slowest, which keeps neighbours near. */
export function lexicographicOrder({ size, dimension, counts }: StateSet): Int32Array {
  const ranges = Array.from({ length: dimension }, (_, coordinate) => {
    let [low, high] = [Infinity, -Infinity];
    for (let at = coordinate; at < size * dimension; at += dimension) {
      low = Math.min(low, counts[at]);
      high = Math.max(high, counts[at]);
    }
    return { coordinate, low, width: high - low };
  });
  let order: Int32Array = new Int32Array(size);
  for (let state = 0; state < size; state++) order[state] = state;
  const keys = new Int32Array(size);
  for (const { coordinate, low, width } of ranges.sort((a, b) => a.width - b.width)) {
    const scale = Math.min(1, size / width);
    for (let state = 0; state < size; state++)
      keys[state] = scale * (counts[state * dimension + coordinate] - low);
    order = sortedBy(order, keys);
  }
  return order;
}
