import { expect, test } from "vitest";
import { philox, RandomStream } from "../../src/numerics/random/stream.js";
import { expectWithinError, lawScore } from "../support/statistics.js";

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
