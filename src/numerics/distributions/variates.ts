// Draws, means and probabilities of the distributions in families.ts. Their `values` are the family's
// parameters, and for a truncated form also the least and the greatest value. Both are included.
import type { RandomStream } from "../random/stream.js";
import type { DistributionFamily } from "./families.js";

type Values = ArrayLike<number>;

/** After this many draws outside the bounds, a truncated form is drawn by inversion. */
const MOST_REJECTIONS = 64;

const MOST_TABLED_COUNTS = 2 ** 22;

/** What a table may leave out, where it stands for the whole distribution. */
const NEGLIGIBLE_CHANCE = 1e-17;

export function isTruncated(
  { parameters }: DistributionFamily,
  { length }: ArrayLike<unknown>,
): boolean {
  return length > parameters.length;
}

function boundsOf(family: DistributionFamily, values: Values): [low: number, high: number] {
  const { length } = values;
  return isTruncated(family, values)
    ? [values[length - 2], values[length - 1]]
    : [-Infinity, Infinity];
}

function areValid(family: DistributionFamily, values: Values): boolean {
  const second = family.parameters.length > 1 ? values[1] : 0;
  return Number.isFinite(values[0] + second) && family.accepts(values[0], second);
}

/** The probabilities of the counts from `least` on. */
export interface CountTable {
  least: number;
  chances: number[];
}

/**
 * For a family of counts. What it leaves out on either side has a chance below `negligible`. Nothing
 * if the values are not valid, or the table would be too long.
 */
export function countTable(
  family: DistributionFamily,
  values: Values,
  negligible = NEGLIGIBLE_CHANCE,
): CountTable | undefined {
  const { counts } = family;
  const [min, max] = boundsOf(family, values);
  const [low, high] = [Math.max(0, Math.ceil(min)), Math.floor(max)];
  if (!counts || !areValid(family, values) || !(low <= high)) return undefined;
  const ratio = (count: number): number => counts.ratio(count, values[0], values[1]);
  const centre = Math.floor(family.mean(values[0], values[1]));
  const start = Math.min(Math.max(centre, low), high);
  const isImpossible = start > centre ? !(ratio(start - 1) > 0) : ratio(start) === Infinity;
  if (isImpossible) return undefined;

  const weightsTowards = (end: number, step: 1 | -1): number[] => {
    const weights: number[] = [];
    for (let count = start, weight = 1; count !== end; count += step) {
      const factor = step > 0 ? ratio(count) : 1 / ratio(count - 1);
      // Were the weights to go on falling by this factor, their sum would be the next over 1 - factor.
      if (!((weight *= factor) > negligible * (1 - factor))) break;
      if (weights.push(weight) === MOST_TABLED_COUNTS) break;
    }
    return weights;
  };
  const below = weightsTowards(low, -1);
  const weights = below.toReversed().concat(1, weightsTowards(high, 1));
  if (weights.length > MOST_TABLED_COUNTS) return undefined;
  const total = weights.reduce((sum, weight) => sum + weight);
  return { least: start - below.length, chances: weights.map((weight) => weight / total) };
}

/** The point below which this share of a continuous distribution lies, by bisection. */
function quantileOf(family: DistributionFamily, values: Values, share: number): number {
  const { tails } = family;
  let [low, high] = boundsOf(family, values);
  if (!tails || !(low <= high)) return NaN;
  if (low === high) return low;
  const [atLow, atHigh] = [low, high].map((point) => tails(point, values[0], values[1]));
  const targets = [0, 1].map((side) => (1 - share) * atLow[side] + share * atHigh[side]);
  const side = targets[0] < targets[1] ? 0 : 1;
  if (atLow[side] === atHigh[side]) return NaN;
  const isBelow = (point: number): boolean =>
    tails(point, values[0], values[1])[side] < targets[side] === (side === 0);
  const start = Math.min(Math.max(0, low), high);
  for (let step = 1; low === -Infinity && step < Infinity; step *= 2)
    if (isBelow(start - step)) low = start - step;
  for (let step = 1; high === Infinity && step < Infinity; step *= 2)
    if (!isBelow(start + step)) high = start + step;
  for (
    let middle = low / 2 + high / 2;
    low < middle && middle < high;
    middle = low / 2 + high / 2
  ) {
    if (isBelow(middle)) low = middle;
    else high = middle;
  }
  return high;
}

function byInversion(family: DistributionFamily, values: Values, uniform: number): number {
  if (!family.counts) return quantileOf(family, values, uniform);
  const table = countTable(family, values);
  if (!table) return NaN;
  const { least, chances } = table;
  let at = 0;
  for (let left = uniform - chances[0]; left > 0 && at + 1 < chances.length;) left -= chances[++at];
  return least + at;
}

/** An exact draw. It is NaN if the values are not valid, or the bounds hold no probability. */
export function variate(family: DistributionFamily, values: Values, random: RandomStream): number {
  if (!areValid(family, values)) return NaN;
  const first = values[0];
  const second = values.length > 1 ? values[1] : 0;
  if (!isTruncated(family, values)) return family.draw(random, first, second);
  const [low, high] = boundsOf(family, values);
  for (let tries = 0; tries < MOST_REJECTIONS; tries++) {
    const value = family.draw(random, first, second);
    if (value >= low && value <= high) return value;
  }
  return byInversion(family, values, random.uniform());
}

/** The sum of independent draws, for a family of counts that is not truncated. */
export function sumOfVariates(
  family: DistributionFamily,
  values: Values,
  random: RandomStream,
  terms: number,
): number {
  if (!family.counts || !areValid(family, values)) return NaN;
  return family.counts.sum(random, terms, values[0], values[1]);
}

/** The integral of the quantiles, by the tanh-sinh rule (Takahasi and Mori 1974). */
function meanOfQuantiles(family: DistributionFamily, values: Values): number {
  let [sum, size, total] = [0, 0, 0];
  for (let place = -3; place <= 3; place += 1 / 16) {
    const share = 1 / (1 + Math.exp(-Math.PI * Math.sinh(place)));
    const weight = Math.cosh(place) * share * (1 - share);
    const term = weight * quantileOf(family, values, share);
    sum += term;
    size += Math.abs(term);
    total += weight;
  }
  // A mean that is 0 by symmetry comes out a rounding away from it.
  return Math.abs(sum) < 1e-13 * size ? 0 : sum / total;
}

/** NaN if it has none, or the values are not valid. */
export function meanOfVariate(family: DistributionFamily, values: Values): number {
  if (!areValid(family, values)) return NaN;
  const whole = family.mean(values[0], values[1]);
  if (!isTruncated(family, values)) return whole;
  if (family.counts) {
    const { least = NaN, chances = [] } = countTable(family, values) ?? {};
    return chances.reduce((sum, chance, at) => sum + chance * at, least);
  }
  const hasMean = !Number.isNaN(whole) || boundsOf(family, values).every(Number.isFinite);
  return hasMean ? meanOfQuantiles(family, values) : NaN;
}

/** The mean; or the median, where a mean is lacking or takes long to find. */
export function typicalValue(family: DistributionFamily, values: Values): number {
  if (!areValid(family, values)) return NaN;
  const isHard = isTruncated(family, values) || Number.isNaN(family.mean(values[0], values[1]));
  return family.tails && isHard ? quantileOf(family, values, 0.5) : meanOfVariate(family, values);
}
