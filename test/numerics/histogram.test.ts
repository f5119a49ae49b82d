import fc from "fast-check";
import { expect, test } from "vitest";
import {
  histogramOf,
  mergeHistograms,
  quantilesOf,
  relativeErrorOf,
} from "../../src/numerics/statistics/histogram.js";
import { HistogramCounter } from "../../src/numerics/statistics/histogram-counter.js";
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

function counted(rows: number[][], entries: number[]) {
  const counter = new HistogramCounter(entries, rows.length);
  for (const row of rows) counter.add(Float64Array.from(row));
  return counter.finish();
}

test("counting values as they come gives what sorting them gives", () => {
  const value = fc.oneof(
    fc.integer({ min: -40, max: 40 }),
    fc.constantFrom(-0, 0.5, 2 ** 29, 2 ** 31 - 1, -(2 ** 31), 2 ** 32, NaN, Infinity),
    fc.integer(),
    fc.double(),
  );
  const holds = (rows: number[][]) => {
    const sorted = [2, 0].map((entry) => of(rows.map((row) => row[entry])));
    expect(counted(rows, [2, 0])).toEqual(sorted);
  };
  const rows = fc.array(fc.tuple(value, value, value), { maxLength: 200, size: "max" });
  fc.assert(fc.property(rows, holds), { seed: 1 });
});

test("a counter whose tables fill up still gives what sorting gives", () => {
  const random = new RandomStream().reset(1, 0, 0);
  const rows = Array.from({ length: 12_000 }, () => {
    const draw = random.normal();
    return [draw, Math.round(30 * draw) / 7, Math.round(2000 * draw), 0];
  });
  // With so many entries, each has room for few values.
  const histograms = counted(rows, [0, 1, 2, ...Array(500).fill(3)]);
  expect(histograms[0].bits).toBeLessThan(52);
  for (const entry of [0, 1, 2, 3])
    expect(histograms[entry]).toEqual(of(rows.map((row) => row[entry])));
});

test("no bit is dropped that the limit on bins leaves room for", () => {
  const values = Array.from({ length: 2 ** 14 }, (_, at) => 1 + at / 2 ** 14);
  expect(of(values).bits).toBe(13);
  expect(of([...values, 2]).bits).toBe(12);
});
