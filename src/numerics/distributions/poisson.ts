// The Poisson distribution: probabilities, exact draws and quantiles.
import { InversionTable } from "./inversion-table.js";
import { normalQuantile, ROUGH_QUANTILE_ERROR, roughNormalQuantile } from "./normal.js";
import type { RandomStream } from "../random/stream.js";

const LEAST_ASYMPTOTIC_MEAN = 20;

export const LOG_FACTORIALS = new Float64Array(2048);
for (let n = 2; n < LOG_FACTORIALS.length; n++) {
  LOG_FACTORIALS[n] = LOG_FACTORIALS[n - 1] + Math.log(n);
}

/** log P(N = count), in Loader's (2000) form, whose large terms do not cancel. */
export function poissonLogProbability(count: number, mean: number): number {
  if (count < 64) return count * Math.log(mean) - mean - LOG_FACTORIALS[count];
  const gap = count - mean;
  const deviance = count * Math.log1p(gap / mean) - gap;
  const square = count * count;
  const stirling = (1 / 12 - (1 / 360 - 1 / (1260 * square)) / square) / count;
  return -deviance - stirling - 0.5 * Math.log(2 * Math.PI * count);
}

/** The probabilities of the counts from `least` on. What lies outside them is less likely than 1e-18. */
export function poissonTable(mean: number): { least: number; probabilities: number[] } {
  if (mean === 0) return { least: 0, probabilities: [1] };
  const least = Math.max(0, Math.floor(mean - 9 * Math.sqrt(mean)));
  const length = Math.ceil(mean + 9 * Math.sqrt(mean)) + 14 - least;
  const probabilities = Array.from({ length }, (_, at) =>
    Math.exp(poissonLogProbability(least + at, mean)),
  );
  return { least, probabilities };
}

/** A table for each multiple of `step`, made when it is first needed. */
class Tables {
  private readonly tables: (InversionTable | undefined)[];

  constructor(
    private readonly step: number,
    length: number,
  ) {
    this.tables = Array.from({ length }, () => undefined);
  }

  at(multiple: number): InversionTable {
    return this.tables[multiple] ?? this.make(multiple);
  }

  private make(multiple: number): InversionTable {
    const { least, probabilities } = poissonTable(multiple * this.step);
    return (this.tables[multiple] = new InversionTable(least, probabilities));
  }
}

const sixteenths = new Tables(1 / 16, 256);
const sixteens = new Tables(16, 64);

/**
 * An exact draw, for any finite mean from 0. A mean of 0 takes nothing from the stream.
 * Poisson counts add, so a mean is split into two that have tables and a rest that seldom counts.
 * Near means give unrelated draws: to couple paths by their numbers, use `poissonQuantile`.
 */
export function poisson(random: RandomStream, mean: number): number {
  // Bundlers turn a module's constants into variables, so these numbers are written out.
  if (!(mean < 1024)) return byRejection(random, mean);
  const steps = (mean * 16) | 0;
  const rest = mean - steps / 16;
  let count = steps >> 8 > 0 ? sixteens.at(steps >> 8).draw(random) : 0;
  if ((steps & 255) > 0) count += sixteenths.at(steps & 255).draw(random);
  if (!(rest > 0)) return count;
  const word = random.word();
  if (word + 1 <= (1 - rest) * 2 ** 32) return count;
  return count + poissonBySearch((word + random.uniform()) * 2 ** -32, rest);
}

/** The quantile, for a small mean. */
export function poissonBySearch(uniform: number, mean: number): number {
  if (uniform <= 1 - mean) return 0;
  let term = Math.exp(-mean);
  let left = uniform - term;
  let count = 0;
  // Rounding may leave a little over after the whole distribution; the search ends where the terms do.
  while (left > 0 && (count < mean || term > 1e-17)) {
    term *= mean / ++count;
    left -= term;
  }
  return count;
}

/** Hörmann's (1993) transformed rejection, PTRS. */
function byRejection(random: RandomStream, mean: number): number {
  if (!(mean < Infinity)) return mean;
  const b = 0.931 + 2.53 * Math.sqrt(mean);
  const a = -0.059 + 0.02483 * b;
  for (;;) {
    const u = random.uniform() - 0.5;
    const v = (random.word() + 0.5) * 2 ** -32;
    const margin = 0.5 - Math.abs(u);
    const count = Math.floor(((2 * a) / margin + b) * u + mean + 0.43);
    if (margin >= 0.07 && v <= 0.9277 - 3.6224 / (b - 2)) return count;
    if (count < 0 || (margin < 0.013 && v > margin)) continue;
    const height = (v * (1.1239 + 1.1328 / (b - 3.4))) / (a / (margin * margin) + b);
    if (Math.log(height) <= poissonLogProbability(count, mean)) return count;
  }
}

/**
 * The least count whose cumulative probability reaches `uniform`, which lies in (0, 1).
 * Large means use the expansion and error bound of Giles (2016), and sum the probabilities only in doubt.
 */
export function poissonQuantile(uniform: number, mean: number): number {
  if (mean < LEAST_ASYMPTOTIC_MEAN) {
    if (!(mean > 0)) return 0;
    if (uniform > 1 - 1e-9) return bySearchFrom(Math.floor(mean), uniform, mean);
    return poissonBySearch(uniform, mean);
  }
  if (mean === Infinity) return mean;
  const isRough = mean < 1e6 && Math.abs(uniform - 0.5) < 0.4999;
  const w = isRough ? roughNormalQuantile(uniform) : normalQuantile(uniform);
  const root = Math.sqrt(mean);
  const square = w * w;
  const estimate = mean + root * w + (2 + square) / 6 - (w * (2 + square)) / (72 * root);
  const slack = isRough ? 2 * ROUGH_QUANTILE_ERROR * root : 0;
  const error = (4 + square * (2 + square)) / (160 * mean) + slack;
  const count = Math.max(0, Math.floor(estimate + error));
  const isSure = Math.abs(w) < Math.max(0.4 * root, 2.5) && estimate - count > error;
  return isSure || mean > 1e12 ? count : bySearchFrom(count, uniform, mean);
}

function bySearchFrom(guess: number, uniform: number, mean: number): number {
  const covers = (count: number): boolean =>
    uniform < 0.5 ? lowerTail(count, mean) >= uniform : upperTail(count, mean) <= 1 - uniform;
  let count = guess;
  while (!covers(count)) count++;
  while (count > 0 && covers(count - 1)) count--;
  return count;
}

/** P(N <= count). */
function lowerTail(count: number, mean: number): number {
  let sum = 0;
  let term = Math.exp(poissonLogProbability(count, mean));
  for (let k = count; term > 1e-17 * sum; k--) {
    sum += term;
    term *= k / mean;
  }
  return sum;
}

/** P(N > count). */
function upperTail(count: number, mean: number): number {
  let sum = 0;
  let term = Math.exp(poissonLogProbability(count + 1, mean));
  for (let k = count + 2; term > 1e-17 * sum; k++) {
    sum += term;
    term *= mean / k;
  }
  return sum;
}
