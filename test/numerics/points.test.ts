import { expect, test } from "vitest";
import { hilbertIndex } from "../../src/numerics/qmc/hilbert.js";
import { PointSet, pointSetNames } from "../../src/numerics/qmc/point-set.js";
import { primitivePolynomial } from "../../src/numerics/qmc/sobol.js";
import { RandomStream } from "../../src/numerics/random/stream.js";
import { Ranking } from "../../src/numerics/qmc/ranking.js";
import { expectWithinError, lawScore } from "../support/statistics.js";

const upTo = (length: number) => Array.from({ length }, (_, at) => at);

test("there are as many primitive polynomials of each degree as Euler's function says", () => {
  const degrees = upTo(160).map((index) => 31 - Math.clz32(primitivePolynomial(index)));
  const counts = upTo(10).map((at) => degrees.filter((degree) => degree === at + 1).length);
  expect(counts).toEqual([1, 1, 2, 2, 6, 6, 18, 16, 48, 60]);
});

test.each([0, 1, 7, 383, 500])(
  "scrambled dimension %i and the index fill every box",
  (dimension) => {
    const bits = 9;
    const points = new PointSet("sobol", bits, dimension + 1);
    const words = upTo(2 ** bits).map((index) => points.word(index, dimension, 0x1234567, -99991));
    for (let digits = 1; digits <= bits; digits++) {
      const boxes = words.map((word, index) => `${index >> digits} ${word >>> (32 - digits)}`);
      expect(new Set(boxes).size).toBe(2 ** bits);
    }
  },
);

test.each([0, 15, 40])("lattice dimension %i has one point in each interval", (dimension) => {
  const points = new PointSet("lattice", 11, dimension + 1);
  const cells = upTo(2 ** 11).map((index) => points.word(index, dimension, 77777777, 0) >>> 21);
  expect(new Set(cells).size).toBe(2 ** 11);
});

test.each(pointSetNames)("each %s point is uniform, in its first digits and its last", (name) =>
  expectWithinError(20_000, ({ paths, seed }) => {
    const points = new PointSet(name, 6, 2);
    const random = new RandomStream().reset(seed, 0, 0);
    const words = upTo(paths).map(() => points.word(37, 1, random.word(), random.word()));
    const even = (value: number) => (value < 64 ? 1 / 64 : 0);
    return [26, 0].map((shift) =>
      lawScore(
        words.map((word) => (word >>> shift) & 63),
        even,
      ),
    );
  }),
);

test.each([
  [2, 4],
  [3, 3],
  [5, 2],
])("the Hilbert curve in %i dimensions visits neighbours in turn", (axes, bits) => {
  const cells = upTo(2 ** (axes * bits)).map((code) =>
    upTo(axes).map((axis) => (code >> (axis * bits)) % 2 ** bits),
  );
  const visited = [];
  for (const cell of cells) visited[hilbertIndex(Int32Array.from(cell), bits)] = cell;
  const distances = cells
    .slice(1)
    .map((_, at) =>
      upTo(axes).reduce(
        (sum, axis) => sum + Math.abs(visited[at][axis] - visited[at + 1][axis]),
        0,
      ),
    );
  expect(new Set(distances)).toEqual(new Set([1]));
});

test("the reference sort is a stable sort, and then one within each batch", () => {
  const random = new RandomStream().reset(1, 0, 0);
  const levels = [
    { groupBits: 0, keyBits: 14 },
    { groupBits: 3, keyBits: 4 },
  ];
  const ranking = new Ranking(9, levels);
  const [first, second] = levels.map(({ keyBits }, level) => {
    const keys = upTo(512).map(() => random.word() >>> (32 - keyBits));
    ranking.keys[level].set(keys);
    return keys;
  });
  ranking.rank();
  const sorted = upTo(512).sort((a, b) => first[a] - first[b]);
  const batches = upTo(8).flatMap((batch) =>
    sorted.slice(64 * batch, 64 * batch + 64).sort((a, b) => second[a] - second[b] || a - b),
  );
  expect([...ranking.order]).toEqual(batches);
  expect(batches.map((item) => ranking.ranks[item])).toEqual(upTo(512));
});
