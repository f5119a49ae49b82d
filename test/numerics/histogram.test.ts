import fc from "fast-check";
import { expect, test } from "vitest";
import {
  histogramOf,
  mergeHistograms,
  quantilesOf,
  relativeErrorOf,
} from "../../src/numerics/statistics/histogram.js";
import { RandomStream } from "../../src/numerics/random/stream.js";

const of = (values) => histogramOf(Float64Array.from(values));

test("a quantile is the least value with that share at or below it", () => {
  const histogram = of(Array.from({ length: 100 }, (_, at) => 100 - at));
  expect(quantilesOf(histogram, [0, 0.07, 0.071, 0.5, 1])).toEqual([1, 7, 8, 50, 100]);
  expect(quantilesOf(of([1, NaN]), [0.5])).toEqual([NaN]);
});

test("merging two is counting all their values", () => {
  const lists = fc.array(fc.oneof(fc.integer({ min: -3, max: 3 }), fc.double()));
  const holds = (left, right) => {
    expect(mergeHistograms(of(left), of(right))).toEqual(of([...left, ...right]));
  };
  fc.assert(fc.property(lists, lists, holds), { seed: 1 });
});

test("many real values are binned alike in any order, within the stated error", () => {
  const random = new RandomStream().reset(1, 0, 0);
  const values = Float64Array.from({ length: 60_000 }, () => Math.sinh(4 * random.normal()));
  const parts = [0, 100, 9000, 30_000].map((from, at, edges) =>
    of(values.slice(from, edges[at + 1])),
  );
  const all = of(values);
  expect(parts.reduce(mergeHistograms)).toEqual(all);
  expect(parts.reduceRight(mergeHistograms)).toEqual(all);
  expect(all.values.length).toBeLessThanOrEqual(2 ** 13);
  expect(relativeErrorOf(all)).toBeLessThan(0.01);
  values.sort();
  for (let rank = 500; rank < values.length; rank += 500) {
    const [found] = quantilesOf(all, [rank / values.length]);
    expect(Math.abs(values[rank - 1] / found - 1)).toBeLessThanOrEqual(relativeErrorOf(all));
  }
});

test("counts stay exact where real values would be binned", () => {
  const counts = of(Array.from({ length: 100_000 }, (_, at) => 1e9 + at));
  expect(relativeErrorOf(counts)).toBe(0);
  expect(quantilesOf(counts, [0.5])).toEqual([1e9 + 49_999]);
});
