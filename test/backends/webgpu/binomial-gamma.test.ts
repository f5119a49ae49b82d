import { expect, test } from "vitest";
import counting from "../../../shaders/numerics/binomial-gamma.wgsl";
import poisson from "../../../shaders/numerics/poisson.wgsl";
import {
  binomialLaw,
  expectWithinError,
  lawScore,
  meanScore,
  varianceScore,
} from "../../support/statistics.js";
import { wordsOf } from "./support.js";

const shaders = [poisson, counting];

async function shares(inputs: number[], run) {
  const body = "return u32(nextShare(i32(inputs[0]), inputs[1], inputs[2]));";
  return new Int32Array(await wordsOf({ shaders, body, inputs }, run));
}

test.each([
  [1, 0.5],
  [5, 0.3],
  [31, 0.5],
  [32, 0.5],
  [200, 0.9],
  [1000, 0.4],
  [2 ** 24, 2 ** -22],
  [2 ** 24, 0.25],
])("%d trials at chance %d have the binomial law", (trials, chance) =>
  expectWithinError(100_000, async (run) =>
    lawScore(await shares([trials, chance, 1 - chance], run), binomialLaw(trials, chance)),
  ),
);

test("a share of nothing gets no trial, and the whole gets all", async () => {
  const run = { paths: 4096, seed: 1 };
  expect(new Set(await shares([9, 0, 2], run))).toEqual(new Set([0]));
  expect(new Set(await shares([9, 2, 0], run))).toEqual(new Set([9]));
});

test.each([1, 2, 30, 1e6])("a gamma draw of shape %d has its moments", (shape) =>
  expectWithinError(100_000, async (run) => {
    const body = "return bitcast<u32>(nextGamma(inputs[0]));";
    const draws = new Float32Array(await wordsOf({ shaders, body, inputs: [shape] }, run));
    const cubes = Array.from(draws, (draw) => (draw - shape) ** 3);
    return [meanScore(draws, shape), varianceScore(draws, shape), meanScore(cubes, 2 * shape)];
  }),
);
