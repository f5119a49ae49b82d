import { expect, test } from "vitest";
import { binomial } from "../../src/numerics/distributions/binomial.js";
import { erlang } from "../../src/numerics/distributions/gamma.js";
import { normalQuantile } from "../../src/numerics/distributions/normal.js";
import { philox, RandomStream } from "../../src/numerics/random/stream.js";
import {
  expectWithinError,
  lawScore,
  meanScore,
  poissonLaw,
  varianceScore,
} from "../support/statistics.js";

test("Philox gives the known answer of Salmon et al. (2011)", () => {
  const block = new Int32Array(4);
  philox(block, 0, 0);
  expect([...new Uint32Array(block.buffer)]).toEqual([
    0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8,
  ]);
});

test("xoshiro128++ gives its first words", () => {
  const random = new RandomStream();
  random.state.set([1, 2, 3, 4]);
  expect([random.word(), random.word(), random.word()]).toEqual([641, 1573767, 3222811527]);
});

test("every part of a label, high bits too, gives a stream of its own", () => {
  const labels = [
    [0, 0, 0, 0],
    [1, 0, 0, 0],
    [2 ** 32, 0, 0, 0],
    [0, 1, 0, 0],
    [0, 0, 1, 0],
    [0, 0, 2 ** 32, 0],
    [0, 0, 0, 1],
  ];
  const firsts = labels.map(([seed, stream, replicate, channel]) =>
    new RandomStream().reset(seed, stream, replicate, channel).uniform(),
  );
  expect(new Set(firsts).size).toBe(labels.length);
});

test("the ziggurat has the exponential law, in its tail too", () =>
  expectWithinError(1_000_000, ({ paths, seed }) => {
    const random = new RandomStream().reset(seed, 0, 0);
    const values = new Float64Array(paths).map(() => random.exponential());
    const fit = (waits: Float64Array, cells: number) =>
      lawScore(
        waits.map((wait) => Math.floor(wait * cells)),
        (k) => Math.exp(-k / cells) * -Math.expm1(-1 / cells),
      );
    return [
      fit(values, 50),
      fit(
        values.filter((value) => value > 6).map((value) => value - 6),
        2,
      ),
    ];
  }));

test("the ziggurat has the normal law, in its tails too", () =>
  expectWithinError(1_000_000, ({ paths, seed }) => {
    const random = new RandomStream().reset(seed, 0, 0);
    const lower = [2e-5, 1e-4, 3e-4, 1e-3, 0.003, 0.01, 0.03, 0.06, 0.1, 0.2, 0.3, 0.4, 0.45, 0.49];
    const shares = [0, ...lower, 0.5, ...lower.map((share) => 1 - share).reverse(), 1];
    const edges = shares.slice(1).map(normalQuantile);
    const cells = new Float64Array(paths).map(() => {
      const value = random.zigguratNormal();
      return edges.findIndex((edge) => value < edge);
    });
    return lawScore(cells, (cell) => shares[cell + 1] - shares[cell] || 0);
  }));

test.each([1, 2, 5, 40])("%d events of a Poisson process take the time that they should", (count) =>
  expectWithinError(200_000, ({ paths, seed }) => {
    const random = new RandomStream().reset(seed, 0, 0);
    const width = Math.sqrt(count) / 4;
    const cells = new Float64Array(paths).map(() => Math.floor(erlang(random, count) / width));
    const stillWaiting = (time: number): number =>
      time === 0
        ? 1
        : Array.from({ length: count }, (_, k) => poissonLaw(time)(k)).reduce((a, b) => a + b);
    return lawScore(cells, (cell) => stillWaiting(cell * width) - stillWaiting((cell + 1) * width));
  }),
);

test("a binomial of 1e14 trials keeps its mean and variance", () =>
  expectWithinError(100_000, ({ paths, seed }) => {
    const random = new RandomStream().reset(seed, 0, 0);
    const gaps = new Float64Array(paths).map(() => binomial(random, 1e14, 0.25) - 2.5e13);
    return [meanScore(gaps, 0), varianceScore(gaps, 1.875e13)];
  }));
