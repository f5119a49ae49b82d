import { expect, test } from "vitest";
import { vectorPoisson } from "../../../src/backends/wasm/numerics/poisson.js";
import { RandomStream } from "../../../src/numerics/random/stream.js";
import {
  expectWithinError,
  lawScore,
  meanScore,
  poissonLaw,
  score,
  varianceScore,
} from "../../support/statistics.js";
import { laneFunction } from "./support.js";

function drawing(draw) {
  return laneFunction(([input], kernel) => {
    const generator = kernel.generator();
    const value = draw(generator, input.narrow(), kernel);
    generator.save();
    return value;
  });
}

const poisson = drawing((generator, mean) => vectorPoisson(mean, generator).toWide());

test("a lane's words are those of the CPU's generator", () => {
  const words = drawing((generator) => generator.word().toWide())(Array(12).fill([]), 7);
  const stream = new RandomStream().reset(7, 0, 2);
  // The first word of each call is its dither.
  const expected = Array.from({ length: 6 }, () => stream.word() | 0).filter((_, at) => at % 2);
  expect([words[2], words[6], words[10]]).toEqual(expected);
});

const means = [1e-3, 0.1, 0.13, 1, 3.9, 8.1, 15.99, 16, 40, 1000, 1e5, 2 ** 24, 1e8];

test.each(means)(
  "counts of mean %d have the Poisson distribution, beside any other lanes",
  (mean) =>
    expectWithinError(100_000, ({ paths, seed }) => {
      const cases = Array.from({ length: 2 * paths }, (_, at) => [at % 2 ? means[at % 13] : mean]);
      const counts = poisson(cases, seed).filter((_, at) => at % 2 === 0);
      const exact = Math.fround(mean);
      return [
        lawScore(counts, poissonLaw(exact)),
        meanScore(counts, exact),
        varianceScore(counts, exact),
      ];
    }),
);

/** The sum or the least of so many draws in each lane. */
function repeated(times: number, start: number, add) {
  return drawing((generator, input, { cells }) => {
    const result = input.constant(start);
    cells.forIndices(times, () => result.assign(add(result, generator, input)));
    return result;
  });
}

test("a mean of 1e-6 gives its few counts", () =>
  expectWithinError(2 ** 16, ({ paths, seed }) => {
    const sums = repeated(1000, 0, (sum, generator, mean) =>
      sum.add(vectorPoisson(mean, generator).toReals()),
    );
    const total = sums(Array(paths).fill([1e-6]), seed).reduce((all, sum) => all + sum);
    return score(total, paths * 1e-3, Math.sqrt(paths * 1e-3));
  }));

test("waits are exponential", () =>
  expectWithinError(200_000, ({ paths, seed }) => {
    const waits = drawing((generator) => generator.exponential())(Array(paths).fill([]), seed);
    const bins = waits.map((wait) => Math.floor(10 * wait));
    return [meanScore(waits, 1), lawScore(bins, (k) => Math.exp(-k / 10) * -Math.expm1(-0.1))];
  }));

test("short waits keep their digits, and none is 0 or below", () =>
  expectWithinError(2 ** 11, ({ paths, seed }) => {
    const least = repeated(2 ** 15, 1, (known, generator) => known.min(generator.exponential()));
    const waits = least(Array(paths).fill([]), seed);
    expect(Math.min(...waits)).toBeGreaterThan(0);
    // Were 1 - u as coarse as u, these would all be multiples of 2^-24.
    expect(waits.filter((wait) => Number.isInteger(wait * 2 ** 24)).length).toBeLessThan(
      paths / 10,
    );
    const bins = waits.map((wait) => Math.floor(10 * 2 ** 15 * wait));
    return lawScore(bins, (k) => Math.exp(-k / 10) * -Math.expm1(-0.1));
  }));
