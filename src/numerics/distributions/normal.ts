// The tails and quantiles of the standard normal distribution.

const ROOT_TWO_PI = Math.sqrt(2 * Math.PI);

function normalDensity(x: number): number {
  return Math.exp(-0.5 * x * x) / ROOT_TWO_PI;
}

/** P(Z > x) for x from 0: a Taylor series near 0, and Laplace's continued fraction beyond. */
function upperTail(x: number): number {
  if (x > 40) return 0;
  if (x < 2.5) {
    let sum = x;
    for (let term = x, odd = 3; term > 1e-17 * sum; odd += 2) {
      term *= (x * x) / odd;
      sum += term;
    }
    return 0.5 - normalDensity(x) * sum;
  }
  let fraction = x;
  for (let depth = Math.ceil(12 + 450 / (x * x)); depth > 0; depth--) {
    fraction = x + depth / fraction;
  }
  return normalDensity(x) / fraction;
}

/** P(Z <= x) and P(Z > x). */
export function normalTails(x: number): [below: number, above: number] {
  const outer = upperTail(Math.abs(x));
  return x < 0 ? [outer, 1 - outer] : [1 - outer, outer];
}

/** Hastings's start (Abramowitz and Stegun 26.2.23), and one Taylor step of the fifth order. */
function upperQuantile(tail: number): number {
  const root = Math.sqrt(-2 * Math.log(tail));
  const numerator = 2.515517 + root * (0.802853 + root * 0.010328);
  const denominator = 1 + root * (1.432788 + root * (0.189269 + root * 0.001308));
  const x = Math.abs(root - numerator / denominator);
  const step = (upperTail(x) - tail) / normalDensity(x);
  const square = x * x;
  const fifth = (7 + square * (46 + 24 * square)) / 120;
  const fourth = (x * (7 + 6 * square)) / 24 + step * fifth;
  return x + step * (1 + step * (x / 2 + step * ((1 + 2 * square) / 6 + step * fourth)));
}

/** The x with P(Z <= x) = `probability`. */
export function normalQuantile(probability: number): number {
  if (probability === 0.5) return 0;
  if (probability === 0) return -Infinity;
  if (probability === 1) return Infinity;
  return probability < 0.5 ? -upperQuantile(probability) : upperQuantile(1 - probability);
}

export const ROUGH_QUANTILE_ERROR = 1e-6;

/** Wichura's PPND7 (1988). Far faster, and that near where both tails exceed 1e-4. */
export function roughNormalQuantile(probability: number): number {
  const depth = probability - 0.5;
  if (Math.abs(depth) <= 0.425) {
    const r = 0.180625 - depth * depth;
    const top = ((59.10937472 * r + 159.29113202) * r + 50.434271938) * r + 3.3871327179;
    return (depth * top) / (((67.1875636 * r + 78.757757664) * r + 17.895169469) * r + 1);
  }
  const s = Math.sqrt(-Math.log(Math.min(probability, 1 - probability))) - 1.6;
  const top = ((0.17023821103 * s + 1.3067284816) * s + 2.75681539) * s + 1.4234372777;
  return (Math.sign(depth) * top) / ((0.12021132975 * s + 0.7370016425) * s + 1);
}
