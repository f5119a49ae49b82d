// How often each value occurred. Where there are too many different ones, each loses the same
// number of low bits, as few as will do. That number depends only on the set of values, so
// histograms merge alike in any order.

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
  return { values: bins.values.slice(0, last + 1), counts: bins.counts.slice(0, last + 1) };
}

function coarsened(histogram: Histogram, bits: number): Histogram {
  if (bits === histogram.bits) return histogram;
  const values = histogram.values.map((value) => truncated(value, bits));
  return { ...histogram, ...joined(values, (at) => histogram.counts[at]), bits };
}

function fitted(histogram: Histogram): Histogram {
  const most = histogram.isWhole ? MOST_WHOLE_BINS : MOST_REAL_BINS;
  let tooFine = histogram;
  if (tooFine.values.length <= most) return histogram;
  let fitting = 0;
  while (fitting + 1 < tooFine.bits) {
    const trial = coarsened(tooFine, Math.floor((fitting + tooFine.bits) / 2));
    if (trial.values.length > most) tooFine = trial;
    else fitting = trial.bits;
  }
  return coarsened(tooFine, fitting);
}

function total(counts: Float64Array): number {
  return counts.reduce((sum, count) => sum + count, 0);
}

/** From rising values, `size` of them in all, each as often as `countAt` says. */
export function histogramOfRising(
  values: Float64Array,
  size: number,
  countAt: (at: number) => number,
): Histogram {
  const bins = joined(values, countAt);
  const isWhole = bins.values.every(Number.isInteger);
  return fitted({ ...bins, bits: ALL_BITS, isWhole, undefinedCount: size - total(bins.counts) });
}

/** It sorts `values` in place. */
export function histogramOf(values: Float64Array): Histogram {
  return histogramOfRising(values.sort(), values.length, () => 1);
}

function interleaved(left: Bins, right: Bins): Bins {
  const room = left.values.length + right.values.length;
  const [values, counts] = [new Float64Array(room), new Float64Array(room)];
  let length = 0;
  for (let l = 0, r = 0; l < left.values.length || r < right.values.length; length++) {
    const onLeft = l < left.values.length ? left.values[l] : Infinity;
    const onRight = r < right.values.length ? right.values[r] : Infinity;
    values[length] = Math.min(onLeft, onRight);
    if (onLeft <= onRight) counts[length] += left.counts[l++];
    if (onRight <= onLeft) counts[length] += right.counts[r++];
  }
  return { values: values.slice(0, length), counts: counts.slice(0, length) };
}

export function mergeHistograms(left: Histogram, right: Histogram): Histogram {
  const bits = Math.min(left.bits, right.bits);
  return fitted({
    ...interleaved(coarsened(left, bits), coarsened(right, bits)),
    bits,
    isWhole: left.isWhole && right.isWhole,
    undefinedCount: left.undefinedCount + right.undefinedCount,
  });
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
  const [middles, size] = [middlesOf(histogram), total(counts)];
  return probabilities.map((probability) => {
    if (undefinedCount > 0 || size === 0) return NaN;
    // In floating point 0.07 × 100 is a little above 7.
    let rank = Math.max(1, Math.ceil(probability * size * (1 - 2 ** -50)));
    return middles[counts.findIndex((count) => (rank -= count) <= 0)];
  });
}
