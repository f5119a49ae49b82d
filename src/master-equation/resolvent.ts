// The resolvent (I - h Q)^-1 of a generator, by banded elimination in the manner of Grassmann,
// Taksar and Heyman (1985). Each pivot is the sum of what leaves its state, so nothing is ever
// subtracted: small probabilities keep their relative accuracy, however stiff the rates.
import type { SparseGenerator } from "./generator.js";
import type { Ordering } from "./ordering.js";

/** A band of more entries would take over 256 MB. */
const MOST_ENTRIES = 2 ** 25;

const FACTORING_PRICE = { state: 70, entry: 5, multiplication: 1.7 };
const SOLVING_PRICE = { state: 12, entry: 1.7 };

/** About this many multiplications are done between two pauses. */
const MULTIPLICATIONS_BETWEEN_PAUSES = 2 ** 20;

export function factoringCost({ states, entries, multiplications }: Ordering): number {
  if (entries > MOST_ENTRIES) return Infinity;
  const { state, entry, multiplication } = FACTORING_PRICE;
  return state * states.length + entry * entries + multiplication * multiplications;
}

export function solvingCost({ states, entries }: Ordering): number {
  return SOLVING_PRICE.state * states.length + SOLVING_PRICE.entry * entries;
}

/** Its vectors are by place in the ordering. A state on the frontier keeps what reaches it. */
export class Resolvent {
  /** The h of the last factorisation. */
  shift = NaN;
  /** The sizes of the factors' entries. That of row i and column j lies at `rows[i] + j`. */
  private readonly band: Float64Array;
  private readonly rows: Int32Array;
  private readonly inversePivots: Float64Array;
  /** The transitions into place i from earlier blocks lie from `starts[i]` up to `starts[i + 1]`. */
  private readonly starts: Int32Array;
  private readonly sources: Int32Array;
  private readonly inflows: Float64Array;

  /** The generator must not grow while this is in use. */
  constructor(
    private readonly generator: SparseGenerator,
    private readonly ordering: Ordering,
  ) {
    const { size, spans, targets, transitions } = generator;
    const { states, places, blocks, firsts, lasts, entries } = ordering;
    this.band = new Float64Array(size + entries);
    this.rows = new Int32Array(size);
    this.inversePivots = new Float64Array(size);
    const starts = (this.starts = new Int32Array(size + 1));
    for (let place = 0, used = 0; place < size; place++) {
      this.rows[place] = used - firsts[place];
      used += lasts[place] - firsts[place] + 1;
      for (let at = spans[2 * states[place]]; at < spans[2 * states[place] + 1]; at++)
        if (blocks[places[targets[at]]] !== blocks[place]) starts[places[targets[at]] + 1]++;
    }
    for (let place = 0; place < size; place++) starts[place + 1] += starts[place];
    this.sources = new Int32Array(transitions);
    this.inflows = new Float64Array(transitions);
  }

  /** It pauses now and then. */
  *factor(shift: number): Generator<void, void> {
    this.shift = shift;
    this.generator.workspace.work += factoringCost(this.ordering);
    const leaving = this.assemble();
    for (let next = 0; (next = this.eliminate(leaving, next)) < leaving.length;) yield;
  }

  /** Writes the resolvent times `vector` to `out`. */
  solve(vector: Float64Array, out: Float64Array): void {
    const { band, rows, inversePivots, starts, sources, inflows } = this;
    const { firsts, lasts } = this.ordering;
    this.generator.workspace.work += solvingCost(this.ordering);
    for (let place = 0, blockStart = 0, at = 0; place < rows.length; place++) {
      let sum = vector[place];
      for (const end = starts[place + 1]; at < end; at++) sum += inflows[at] * out[sources[at]];
      for (let column = firsts[place], row = rows[place]; column < place; column++)
        sum += band[row + column] * out[column];
      if (lasts[place] > place) {
        out[place] = sum;
        continue;
      }
      out[place] = sum * inversePivots[place];
      for (let back = place - 1; back >= blockStart; back--) {
        sum = out[back];
        for (let column = lasts[back], row = rows[back]; column > back; column--)
          sum += band[row + column] * out[column];
        out[back] = sum * inversePivots[back];
      }
      blockStart = place + 1;
    }
  }

  /** Fills in h Q, and gives the sums of the columns of each block of I - h Q. */
  private assemble(): Float64Array {
    const { band, rows, sources, inflows, shift } = this;
    const { spans, targets, rates } = this.generator;
    const { states, places, blocks } = this.ordering;
    const leaving = new Float64Array(states.length).fill(1);
    const cursors = this.starts.slice();
    band.fill(0);
    for (let place = 0; place < states.length; place++) {
      for (let at = spans[2 * states[place]]; at < spans[2 * states[place] + 1]; at++) {
        const target = places[targets[at]];
        const flow = shift * rates[at];
        if (blocks[target] === blocks[place]) band[rows[target] + place] += flow;
        else {
          leaving[place] += flow;
          sources[cursors[target]] = place;
          inflows[cursors[target]++] = flow;
        }
      }
    }
    return leaving;
  }

  /** Eliminates places from `first` on for a while, and gives the next one. */
  private eliminate(leaving: Float64Array, first: number): number {
    const { band, rows, inversePivots } = this;
    const { lasts } = this.ordering;
    let place = first;
    for (let done = 0; place < rows.length && done < MULTIPLICATIONS_BETWEEN_PAUSES; place++) {
      const last = lasts[place];
      const own = rows[place];
      let pivot = leaving[place];
      for (let below = place + 1; below <= last; below++) pivot += band[rows[below] + place];
      const inverse = (inversePivots[place] = 1 / pivot);
      for (let below = place + 1; below <= last; below++) {
        leaving[below] += leaving[place] * inverse * band[own + below];
        const row = rows[below];
        const factor = (band[row + place] *= inverse);
        if (factor === 0) continue;
        for (let column = place + 1; column <= last; column++)
          band[row + column] += factor * band[own + column];
      }
      done += (last - place) ** 2;
    }
    return place;
  }
}
