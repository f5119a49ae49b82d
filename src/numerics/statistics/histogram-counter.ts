// Counts values as they come, for many histograms at once. Whole numbers near each other are counted
// in a window of an array, and all other values in a hash table. Only different values are ever sorted.
import {
  type Histogram,
  histogramOfBins,
  histogramOfRising,
  mergeHistograms,
} from "./histogram.js";

/** For all histograms together: the most bins in windows, and the most values in tables. */
const MOST_BINS = 2 ** 22;
const MOST_KEYS = 2 ** 20;

/** A window may be this many times as wide as there are values to count. */
const MOST_BINS_PER_VALUE = 8;

const double = new Float64Array(1);
const words = new Int32Array(double.buffer);

/** How often each value has come, by open addressing. */
class ValueTable {
  keys = 0;
  private size = 0;
  private undefinedCount = 0;
  private shift = 28;
  /** A value and its count in turn. A free place has the count 0. */
  private slots = new Float64Array(2 << (32 - this.shift));

  add(value: number): void {
    this.size++;
    if (!Number.isFinite(value)) {
      this.undefinedCount++;
      return;
    }
    const at = this.placeOf(value);
    if (this.slots[at + 1]++ > 0) return;
    this.slots[at] = value;
    if (6 * ++this.keys > this.slots.length) this.grow();
  }

  /** Empties the table. */
  take(): Histogram {
    const { slots } = this;
    const values = new Float64Array(this.keys);
    for (let at = 0, key = 0; key < values.length; at += 2)
      if (slots[at + 1] > 0) values[key++] = slots[at];
    values.sort();
    const hasRepeats = this.size > this.keys + this.undefinedCount;
    const countAt = (at: number): number => (hasRepeats ? slots[this.placeOf(values[at]) + 1] : 1);
    const histogram = histogramOfRising(values, this.size, countAt);
    slots.fill(0);
    this.keys = this.size = this.undefinedCount = 0;
    return histogram;
  }

  private placeOf(value: number): number {
    const { slots } = this;
    // Adding 0 turns -0 into 0.
    double[0] = value + 0;
    const mixed = Math.imul(words[0], 0x85ebca6b) ^ words[1] ^ (words[1] >>> 15);
    let at = 2 * (Math.imul(mixed, 0x9e3779b1) >>> this.shift);
    while (slots[at] !== value && slots[at + 1] > 0) at = (at + 2) & (slots.length - 1);
    return at;
  }

  private grow(): void {
    const old = this.slots;
    this.shift--;
    this.slots = new Float64Array(2 * old.length);
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      const at = this.placeOf(old[from]);
      this.slots[at] = old[from];
      this.slots[at + 1] = old[from + 1];
    }
  }
}

/** The words of a window. The bundler writes an enum's numbers in place, but not those of constants. */
const enum Word {
  entry = 0,
  low = 1,
  width = 2,
  start = 3,
  count = 4,
}

/** Windows hold whole numbers below this size, so that their arithmetic is that of 32 bits. */
const LARGEST_COUNTED = 2 ** 29;

export class HistogramCounter {
  private readonly windows: Int32Array;
  /** The windows that did not hold their values in the last row. */
  private readonly misses: Int32Array;
  private bins = new Int32Array(0);
  private used = 0;
  private readonly widest: number;
  private readonly mostKeys: number;
  private readonly tables: (ValueTable | undefined)[];
  /** What has been taken out of the tables. */
  private readonly taken: (Histogram | undefined)[];

  /** Each of `entries` gets a histogram. `add` will be called `rows` times, fewer than 2^31. */
  constructor(entries: readonly number[], rows: number) {
    this.windows = new Int32Array(Word.count * entries.length);
    entries.forEach((entry, at) => (this.windows[Word.count * at + Word.entry] = entry));
    this.misses = new Int32Array(entries.length);
    this.widest = Math.floor(Math.min(MOST_BINS / entries.length, MOST_BINS_PER_VALUE * rows));
    this.mostKeys = Math.max(64, MOST_KEYS / entries.length);
    this.tables = entries.map(() => undefined);
    this.taken = entries.map(() => undefined);
  }

  add(values: Float64Array): void {
    const missed = this.countInWindows(values);
    for (let next = 0; next < missed; next++) {
      const at = this.misses[next];
      const value = values[this.windows[at + Word.entry]];
      if ((value | 0) === value && this.widen(at, value)) {
        this.bins[this.windows[at + Word.start] + value - this.windows[at + Word.low]]++;
        continue;
      }
      const index = at / Word.count;
      const table = (this.tables[index] ??= new ValueTable());
      table.add(value);
      if (table.keys >= this.mostKeys) this.merge(index, table.take());
    }
  }

  /** Gives the number of `misses`. The loop makes no call, so the arrays are looked up only once. */
  private countInWindows(values: Float64Array): number {
    const { windows, bins, misses } = this;
    let missed = 0;
    for (let at = 0; at < windows.length; at = (at + Word.count) | 0) {
      const value = values[windows[(at + Word.entry) | 0]];
      const whole = value | 0;
      const bin = (whole - windows[(at + Word.low) | 0]) | 0;
      if (whole === value && bin >>> 0 < windows[(at + Word.width) | 0] >>> 0) {
        const place = (windows[(at + Word.start) | 0] + bin) | 0;
        bins[place] = (bins[place] + 1) | 0;
      } else misses[missed++] = at;
    }
    return missed;
  }

  /** Call it once, after the last `add`. */
  finish(): Histogram[] {
    return this.tables.map((table, index) => {
      if (table) this.merge(index, table.take());
      return this.merge(index, this.ofWindow(Word.count * index));
    });
  }

  private ofWindow(at: number): Histogram {
    const { windows, bins } = this;
    const start = windows[at + Word.start];
    const end = start + windows[at + Word.width];
    let filled = 0;
    for (let bin = start; bin < end; bin++) if (bins[bin] > 0) filled++;
    const values = new Float64Array(filled);
    const counts = new Float64Array(filled);
    for (let bin = start, next = 0; bin < end; bin++) {
      if (bins[bin] === 0) continue;
      values[next] = windows[at + Word.low] + bin - start;
      counts[next++] = bins[bin];
    }
    return histogramOfBins({ values, counts });
  }

  private merge(index: number, part: Histogram): Histogram {
    const known = this.taken[index];
    return (this.taken[index] = known ? mergeHistograms(known, part) : part);
  }

  /** Moves a window to where it has room for `value`, and as much again; false if it would be too wide. */
  private widen(at: number, value: number): boolean {
    const { windows } = this;
    const [width, start] = [windows[at + Word.width], windows[at + Word.start]];
    const low = width > 0 ? windows[at + Word.low] : value;
    const least = Math.min(low, value);
    const needed = Math.max(low + width, value + 1) - least;
    const wider = 2 * needed + 6;
    if (wider > this.widest || Math.abs(value) > LARGEST_COUNTED) return false;
    if (this.used + wider > this.bins.length) {
      const longer = new Int32Array(2 * (this.used + wider));
      longer.set(this.bins);
      this.bins = longer;
    }
    const lower = least - ((wider - needed) >> 1);
    this.bins.copyWithin(this.used + low - lower, start, start + width);
    windows[at + Word.low] = lower;
    windows[at + Word.width] = wider;
    windows[at + Word.start] = this.used;
    this.used += wider;
    return true;
  }
}
