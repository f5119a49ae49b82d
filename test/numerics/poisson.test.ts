import { expect, test } from "vitest";
import {
  poisson,
  poissonQuantile,
  poissonTable,
} from "../../src/numerics/distributions/poisson.js";
import { poissonCounts } from "../../src/numerics/distributions/poisson-counts.js";
import { AliasTables } from "../../src/numerics/distributions/alias-tables.js";
import { RandomStream } from "../../src/numerics/random/stream.js";
import {
  expectWithinError,
  lawScore,
  meanScore,
  poissonLaw,
  score,
} from "../support/statistics.js";

const means = [0.001, 0.06, 0.0625, 0.7, 3.3, 15.99, 16, 47.3, 300.01, 1023.9, 1024, 1e5, 1e8];

const [rate, drawn] = [new Float64Array(1), new Float64Array(1)];

function inLeap(random: RandomStream, mean: number): number {
  rate[0] = mean / 2;
  poissonCounts(random, rate, 2, drawn);
  return drawn[0];
}

const samplers = {
  poisson,
  "a leap's draw": inLeap,
  inversion: (random: RandomStream, mean: number) => poissonQuantile(random.uniform(), mean),
};

for (const [name, draw] of Object.entries(samplers)) {
  test.each(means)(`${name} has the exact law at mean %d`, (mean) =>
    expectWithinError(100_000, ({ paths, seed }) => {
      const random = new RandomStream().reset(seed, 0, 0);
      const counts = new Float64Array(paths).map(() => draw(random, mean));
      return [lawScore(counts, poissonLaw(mean)), meanScore(counts, mean)];
    }),
  );
}

test.each([poisson, inLeap])("a mean of 1e-6 gives its few counts", (draw) =>
  expectWithinError(3e7, ({ paths, seed }) => {
    const random = new RandomStream().reset(seed, 0, 0);
    let sum = 0;
    for (let at = 0; at < paths; at++) sum += draw(random, 1e-6);
    return score(sum, paths * 1e-6, Math.sqrt(paths * 1e-6));
  }),
);

test.each([0, 1 / 16, 3, 255 / 16, 1008])("the alias table of mean %d holds its law", (mean) => {
  const tables = new AliasTables({ tables: 1, columns: 1024 }, () => poissonTable(mean));
  const length = tables.make(0) + 1;
  expect(length).toBeLessThanOrEqual(mean < 16 ? 128 : 1024);
  const held = new Float64Array(length);
  for (let at = 0; at < length; at++) {
    const own = ((tables.columns[at] >>> 19) + tables["fractions"][at]) / 2 ** 13;
    held[at] += own / length;
    held[tables.columns[at] & 1023] += (1 - own) / length;
  }
  const { probabilities } = poissonTable(mean);
  held.forEach((chance, at) => expect(chance).toBeCloseTo(probabilities[at] ?? 0, 13));
});

/** A stream whose first word and then whose next uniform make up `point`. */
function streamAt(point: number): RandomStream {
  const scaled = point * 2 ** 32;
  return Object.assign(new RandomStream(), {
    word: () => Math.floor(scaled),
    uniform: () => scaled % 1,
  });
}

test.each([1e-12, 1e-6, 0.05, 0.5, 8, 32])(
  "at mean %d the steps lie where the law has them",
  (mean) => {
    const law = (count: number): number =>
      count === 0 ? Math.exp(-mean) : (law(count - 1) * mean) / count;
    const slack = 3e-14;
    expect.hasAssertions();
    for (let count = 0, below = law(0); count < 100; below += law(++count)) {
      if (Math.min(law(count), law(count + 1)) < 10 * slack) continue;
      expect(poisson(streamAt(below - slack), mean)).toBe(count);
      expect(poisson(streamAt(below + slack), mean)).toBe(count + 1);
    }
  },
);

test.each([0.3, 19.9, 20, 27.3, 61, 1000, 1e5])(
  "the quantile at mean %d inverts the law",
  (mean) => {
    const law = poissonLaw(mean);
    let below = 0;
    for (let count = 0; below < 1 - 1e-5; below += law(count++)) {
      if (law(count) < 1e-6) continue;
      expect(poissonQuantile(below + 0.01 * law(count), mean)).toBe(count);
      expect(poissonQuantile(below + 0.99 * law(count), mean)).toBe(count);
      if (law(count) < 1e-3) continue;
      expect(poissonQuantile(below + 1e-5 * law(count), mean)).toBe(count);
      expect(poissonQuantile(below + (1 - 1e-5) * law(count), mean)).toBe(count);
    }
  },
);
