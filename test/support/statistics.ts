import { expect } from "vitest";

/** How far a statistic lies from what it should be, in standard errors. */
export type Score = number;

const MOST_STANDARD_ERRORS = 4;

/**
 * The one rule for statistical tests: every score must lie within four standard errors, and a miss
 * is run again once, with the next seed and four times the paths.
 */
export async function expectWithinError(
  paths: number,
  scores: (run: { paths: number; seed: number }) => Promise<Score | Score[]> | Score | Score[],
): Promise<void> {
  const worst = async (run) => {
    const all = [await scores(run)].flat();
    expect(all.length).toBeGreaterThan(0);
    return all.reduce((most, score) => Math.max(most, Math.abs(score)), 0);
  };
  if ((await worst({ paths, seed: 1 })) <= MOST_STANDARD_ERRORS) return;
  expect(await worst({ paths: 4 * paths, seed: 2 })).toBeLessThanOrEqual(MOST_STANDARD_ERRORS);
}

/** With no error to speak of, only the expected value itself passes. */
export function score(value: number, expected: number, ...standardErrors: number[]): Score {
  const gap = value - expected;
  if (Math.abs(gap) <= 1e-12 * Math.abs(expected)) return 0;
  return gap / Math.hypot(...standardErrors);
}

export function meanOf(values: ArrayLike<number>): number {
  return Array.from(values).reduce((sum, value) => sum + value, 0) / values.length;
}

export function meanScore(values: ArrayLike<number>, expected: number, itsError = 0): Score {
  const mean = meanOf(values);
  const variance = meanOf(Array.from(values, (value) => (value - mean) ** 2));
  return score(mean, expected, Math.sqrt(variance / (values.length - 1)), itsError);
}

/** Takes its error from the fourth moment, so it holds for laws far from normal. */
export function varianceScore(values: ArrayLike<number>, expected: number, itsError = 0): Score {
  const mean = meanOf(values);
  const correction = values.length / (values.length - 1);
  const squares = Array.from(values, (value) => correction * (value - mean) ** 2);
  return meanScore(squares, expected, itsError);
}

/** Wilson and Hilferty's normal score of a chi-square statistic; a close fit scores 0. */
function chiSquareScore(statistic: number, freedom: number): Score {
  if (freedom < 1) return statistic < 1e-6 ? 0 : Infinity;
  const variance = 2 / (9 * freedom);
  return Math.max(0, (Math.cbrt(statistic / freedom) - 1 + variance) / Math.sqrt(variance));
}

function tally(values: ArrayLike<number>): Map<number, number> {
  const counts = new Map();
  for (const value of Array.from(values)) counts.set(value, (counts.get(value) ?? 0) + 1);
  return counts;
}

/** Joins neighbouring pairs until each has a `weight` of at least `least`. */
function binned(pairs: number[][], weight: (pair: number[]) => number, least: number): number[][] {
  const bins = [[0, 0]];
  for (const [left, right] of pairs) {
    if (weight(bins.at(-1)) >= least) bins.push([0, 0]);
    bins.at(-1)[0] += left;
    bins.at(-1)[1] += right;
  }
  if (bins.length > 1 && weight(bins.at(-1)) < least) {
    const [left, right] = bins.pop();
    bins.at(-1)[0] += left;
    bins.at(-1)[1] += right;
  }
  return bins;
}

/** Compares whole-number samples with a law, given as the probability of each value. */
export function lawScore(values: ArrayLike<number>, probability: (k: number) => number): Score {
  const counts = tally(values);
  const seen = [...counts.keys()].sort((a, b) => a - b);
  if (seen.some((value) => !Number.isInteger(value) || !(probability(value) > 0))) return Infinity;
  const pairs = [];
  let unseen = values.length;
  for (let value = seen[0]; value <= seen.at(-1); value++) {
    const expected = values.length * probability(value);
    pairs.push([counts.get(value) ?? 0, expected]);
    unseen -= expected;
  }
  pairs.push([0, Math.max(unseen, 0)]);
  const bins = binned(pairs, ([, expected]) => expected, Math.max(20, values.length / 1000));
  const statistic = bins.reduce((sum, [got, want]) => sum + (got - want) ** 2 / want, 0);
  return chiSquareScore(statistic, bins.length - 1);
}

/** Compares two independent samples over their whole distribution. */
export function sameLawScore(left: ArrayLike<number>, right: ArrayLike<number>): Score {
  const [leftCounts, rightCounts] = [tally(left), tally(right)];
  const pairs = [...new Set([...leftCounts.keys(), ...rightCounts.keys()])]
    .sort((a, b) => a - b)
    .map((value) => [leftCounts.get(value) ?? 0, rightCounts.get(value) ?? 0]);
  const least = Math.max(40, (left.length + right.length) / 30);
  const bins = binned(pairs, ([a, b]) => a + b, least);
  const ratio = Math.sqrt(right.length / left.length);
  const statistic = bins.reduce((sum, [a, b]) => sum + (a * ratio - b / ratio) ** 2 / (a + b), 0);
  return chiSquareScore(statistic, bins.length - 1);
}

function logFactorial(n: number): number {
  if (n < 20) return n < 2 ? 0 : Math.log(n) + logFactorial(n - 1);
  const series = 1 / (12 * n) - 1 / (360 * n ** 3) + 1 / (1260 * n ** 5) - 1 / (1680 * n ** 7);
  return n * Math.log(n) - n + Math.log(2 * Math.PI * n) / 2 + series;
}

export function poissonLaw(mean: number) {
  return (k: number) => (k < 0 ? 0 : Math.exp(k * Math.log(mean) - mean - logFactorial(k)));
}

export function binomialLaw(n: number, p: number) {
  return (k: number) => {
    if (k < 0 || k > n) return 0;
    const ways = logFactorial(n) - logFactorial(k) - logFactorial(n - k);
    return Math.exp(ways + k * Math.log(p) + (n - k) * Math.log1p(-p));
  };
}
