// How often each value occurred. Where there are too many different ones, each loses the same
// number of low bits, as few as will do. That number depends only on the set of values, so
// histograms merge alike in any order.
import { sumOf } from "./weights.js";

export interface Histogram {
  /** Finite and rising. Each stands for the values that agree with it in their leading bits. */
  values: Float64Array;
  counts: Float64Array;
  /** How many bits of the fraction are kept; all 52 where the histogram is exact. */
  bits: number;
  isWhole: boolean;
  /** Values that were infinite or not a number. */
  undefinedCount: number;
}

type Bins = Pick<Histogram, "values" | "counts">;

const ALL_BITS = 52;
const MOST_WHOLE_BINS = 2 ** 18;
/** Above the 4,096 signs and exponents, so that some number of bits always fits. */
const MOST_REAL_BINS = 2 ** 13;

const word = new DataView(new ArrayBuffer(8));

/** Towards 0. */
function truncated(value: number, bits: number): number {
  word.setFloat64(0, value);
  const lost = ALL_BITS - bits;
  if (lost >= 32) word.setInt32(0, word.getInt32(0) & (-1 << (lost - 32)));
  word.setInt32(4, lost >= 32 ? 0 : word.getInt32(4) & (-1 << lost));
  return word.getFloat64(0);
}

/** Cuts arrays that have room to spare down to their first `length` bins. */
function trimmed(values: Float64Array, counts: Float64Array, length: number): Bins {
  if (length === values.length) return { values, counts };
  return { values: values.slice(0, length), counts: counts.slice(0, length) };
}

/** Joins equal neighbours, and leaves out empty bins and values that are not finite. */
function joined(values: ArrayLike<number>, countAt: (at: number) => number): Bins {
  const bins = { values: new Float64Array(values.length), counts: new Float64Array(values.length) };
  let last = -1;
  for (let at = 0; at < values.length; at++) {
    const count = countAt(at);
    if (count === 0 || !Number.isFinite(values[at])) continue;
    // Adding 0 turns -0 into 0.
    if (last < 0 || bins.values[last] !== values[at]) bins.values[++last] = values[at] + 0;
    bins.counts[last] += count;
  }
  return trimmed(bins.values, bins.counts, last + 1);
}

function coarsened(histogram: Histogram, bits: number): Histogram {
  if (bits === histogram.bits) return histogram;
  const values = histogram.values.map((value) => truncated(value, bits));
  return { ...histogram, ...joined(values, (at) => histogram.counts[at]), bits };
}

/** How many bins there would be with each number of bits. */
function binsByBits({ values }: Bins): Int32Array {
  const bins = new Int32Array(ALL_BITS + 1);
  let [high, low] = [0, 0];
  for (let at = 0; at < values.length; at++) {
    word.setFloat64(0, values[at]);
    const [highChange, lowChange] = [word.getInt32(0) ^ high, word.getInt32(4) ^ low];
    high ^= highChange;
    low ^= lowChange;
    // Two neighbours part at the first bit in which they differ. The sign and the exponent take 12.
    const shared = highChange === 0 ? 32 + Math.clz32(lowChange) : Math.clz32(highChange);
    bins[at === 0 ? 0 : Math.max(0, shared - 11)]++;
  }
  for (let bits = 1; bits <= ALL_BITS; bits++) bins[bits] += bins[bits - 1];
  return bins;
}

function fitted(histogram: Histogram): Histogram {
  const most = histogram.isWhole ? MOST_WHOLE_BINS : MOST_REAL_BINS;
  if (histogram.values.length <= most) return histogram;
  const bits = binsByBits(histogram).findLastIndex((bins) => bins <= most);
  return coarsened(histogram, bits);
}

/** From finite, rising values, each with a count above 0. It takes over the arrays. */
export function histogramOfBins({ values, counts }: Bins, undefinedCount = 0): Histogram {
  let isWhole = true;
  for (let at = 0; isWhole && at < values.length; at++) isWhole = Number.isInteger(values[at]);
  return fitted({ values, counts, bits: ALL_BITS, isWhole, undefinedCount });
}

/** From rising values, `size` of them in all, each as often as `countAt` says. */
export function histogramOfRising(
  values: Float64Array,
  size: number,
  countAt: (at: number) => number,
): Histogram {
  const bins = joined(values, countAt);
  return histogramOfBins(bins, size - sumOf(bins.counts));
}

/** It sorts `values` in place. */
export function histogramOf(values: Float64Array): Histogram {
  return histogramOfRising(values.sort(), values.length, () => 1);
}

/** How many different values two rising lists hold together. */
function unionSize(left: Float64Array, right: Float64Array): number {
  let size = left.length + right.length;
  for (let l = 0, r = 0; l < left.length && r < right.length;) {
    const gap = left[l] - right[r];
    if (gap === 0) size--;
    if (gap <= 0) l++;
    if (gap >= 0) r++;
  }
  return size;
}

function interleaved(left: Bins, right: Bins): Bins {
  const size = unionSize(left.values, right.values);
  const values = new Float64Array(size);
  const counts = new Float64Array(size);
  for (let at = 0, l = 0, r = 0; at < size; at++) {
    const onLeft = l < left.values.length ? left.values[l] : Infinity;
    const onRight = r < right.values.length ? right.values[r] : Infinity;
    values[at] = Math.min(onLeft, onRight);
    if (onLeft <= onRight) counts[at] += left.counts[l++];
    if (onRight <= onLeft) counts[at] += right.counts[r++];
  }
  return { values, counts };
}

export function mergeHistograms(left: Histogram, right: Histogram): Histogram {
  const bits = Math.min(left.bits, right.bits);
  const { values, counts } = interleaved(coarsened(left, bits), coarsened(right, bits));
  const isWhole = left.isWhole && right.isWhole;
  const undefinedCount = left.undefinedCount + right.undefinedCount;
  return fitted({ values, counts, bits, isWhole, undefinedCount });
}

/** No value lies further from the middle of its bin than this share of that middle. */
export function relativeErrorOf({ bits }: Histogram): number {
  return bits === ALL_BITS ? 0 : 2 ** -(bits + 1);
}

export function middlesOf(histogram: Histogram): Float64Array {
  const error = relativeErrorOf(histogram);
  if (error === 0) return histogram.values;
  return histogram.values.map((value) => value + error * truncated(value, 0));
}

/** For each probability, the least value with at least that share of all at or below it. */
export function quantilesOf(histogram: Histogram, probabilities: readonly number[]): number[] {
  const { counts, undefinedCount } = histogram;
  const [middles, size] = [middlesOf(histogram), sumOf(counts)];
  return probabilities.map((probability) => {
    if (undefinedCount > 0 || size === 0) return NaN;
    // In floating point 0.07 × 100 is a little above 7.
    let rank = Math.max(1, Math.ceil(probability * size * (1 - 2 ** -50)));
    return middles[counts.findIndex((count) => (rank -= count) <= 0)];
  });
}
