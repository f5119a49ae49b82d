// The quantiles of Student's t distribution, and the logarithm of the gamma function.
import { normalQuantile } from "./normal.js";

/** Stirling's series, after the argument has been raised to where it is accurate. */
export function logGamma(x: number): number {
  if (x < 20) return logGamma(x + 1) - Math.log(x);
  const series = (1 / 12 - (1 / 360 - 1 / (1260 * x * x)) / (x * x)) / x;
  return (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + series;
}

/** The regularised incomplete beta function at x = 1 - y, by the series DLMF 8.17.8. */
function incompleteBeta([x, y]: [number, number], a: number, b: number): number {
  if (x > (a + 1) / (a + b + 2)) return 1 - incompleteBeta([y, x], b, a);
  let sum = 1;
  for (let n = 0, term = 1; n < 100_000 && term > 1e-17 * sum; n++) {
    term *= (x * (a + b + n)) / (a + 1 + n);
    sum += term;
  }
  const logBeta = logGamma(a) + logGamma(b) - logGamma(a + b);
  return (Math.exp(a * Math.log(x) + b * Math.log(y) - logBeta) * sum) / a;
}

function upperTail(t: number, freedom: number): number {
  const total = freedom + t * t;
  return incompleteBeta([freedom / total, (t * t) / total], freedom / 2, 0.5) / 2;
}

/** Abramowitz and Stegun 26.7.5. */
function expansion(z: number, freedom: number): number {
  const s = z * z;
  const terms = [
    (s + 1) / 4,
    ((5 * s + 16) * s + 3) / 96,
    (((3 * s + 19) * s + 17) * s - 15) / 384,
    ((((79 * s + 776) * s + 1482) * s - 1920) * s - 945) / 92160,
  ];
  return z * (1 + terms.reduceRight((sum, term) => (sum + term) / freedom, 0));
}

/** The quantile of Student's t. `freedom` is at least 1, and need not be whole or finite. */
export function studentQuantile(probability: number, freedom: number): number {
  if (probability < 0.5) return -studentQuantile(1 - probability, freedom);
  const z = normalQuantile(probability);
  if (freedom >= 100) return expansion(z, freedom);
  // The quantile lies between the normal's and that of one degree of freedom, which is Cauchy's.
  let [low, high] = [z, Math.tan(Math.PI * (probability - 0.5))];
  for (let halving = 0; halving < 50; halving++) {
    const middle = Math.sqrt(low * high);
    if (upperTail(middle, freedom) > 1 - probability) low = middle;
    else high = middle;
  }
  return high;
}
