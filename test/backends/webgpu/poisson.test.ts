import { expect, test } from "vitest";
import poisson from "../../../shaders/numerics/poisson.wgsl";
import {
  expectWithinError,
  lawScore,
  meanScore,
  poissonLaw,
  score,
  varianceScore,
} from "../../support/statistics.js";
import { wordsOf } from "./support.js";

const shaders = [poisson];

async function draw(mean: number, run) {
  const body = "return u32(nextPoisson(inputs[0]));";
  return new Int32Array(await wordsOf({ shaders, body, inputs: [mean] }, run));
}

const means = [1e-3, 0.1, 0.13, 1, 3.9, 4.1, 7.9, 8.1, 15.99, 16, 40, 1000, 1e5, 2 ** 24, 1e8];

test.each(means)("counts of mean %d have the Poisson law", (mean) =>
  expectWithinError(200_000, async (run) => {
    const counts = await draw(mean, run);
    const exact = Math.fround(mean);
    return [
      lawScore(counts, poissonLaw(exact)),
      meanScore(counts, exact),
      varianceScore(counts, exact),
    ];
  }),
);

test("the same check sees a mean that is 2% off", async () => {
  const counts = await draw(1.02, { paths: 200_000, seed: 1 });
  expect(lawScore(counts, poissonLaw(1))).toBeGreaterThan(4);
});

test("a mean of 1e-6 gives its few counts", () =>
  expectWithinError(2 ** 16, async (run) => {
    const body = `var sum = 0;
      for (var turn = 0; turn < 1000; turn++) { sum += nextPoisson(inputs[0]); }
      return u32(sum);`;
    const sums = new Int32Array(await wordsOf({ shaders, body, inputs: [1e-6] }, run));
    const expected = run.paths * 1e-3;
    return score(
      sums.reduce((total, sum) => total + sum),
      expected,
      Math.sqrt(expected),
    );
  }));

test.each([1e-4, 1e-6, 5e-8])(
  "a mean of %d is met by just its share of all words",
  async (mean) => {
    const body = "return u32(poissonOf(inputs[0], ~lane) > 0);";
    const run = { paths: 2 ** 19, seed: 1 };
    const hits = new Int32Array(await wordsOf({ shaders, body, inputs: [mean] }, run));
    const share = -Math.expm1(-mean) * 2 ** 32;
    expect(Math.abs(hits.reduce((sum, hit) => sum + hit) - share)).toBeLessThan(1.2);
  },
);

test.each([0.5, 7, 16, 300])(
  "at mean %d the inversion follows the exact quantiles",
  async (mean) => {
    const [lanes, law] = [2 ** 16, poissonLaw(mean)];
    const body = "return u32(poissonOf(inputs[0], (lane << 16u) | 0x8000u));";
    const run = { paths: lanes, seed: 1 };
    const counts = new Int32Array(await wordsOf({ shaders, body, inputs: [mean] }, run));
    let [count, below] = [0, law(0)];
    const misses = counts.filter((got, lane) => {
      while (below < (lane + 0.5) / lanes) below += law(++count);
      return got !== count;
    });
    expect(counts).toEqual(counts.toSorted());
    expect(misses.length / lanes).toBeLessThan(1e-4);
  },
);

test("short waits keep their digits, and none is 0 or below", () =>
  expectWithinError(2 ** 14, async (run) => {
    const body = `var least = 1.0;
      for (var turn = 0; turn < 2000; turn++) { least = min(least, nextExponential()); }
      return bitcast<u32>(least);`;
    const waits = new Float32Array(await wordsOf({ body }, run));
    expect(waits.every((wait) => wait > 0)).toBe(true);
    const bins = waits.map((wait) => Math.floor(20_000 * wait));
    return lawScore(bins, (k) => Math.exp(-k / 10) * -Math.expm1(-0.1));
  }));
