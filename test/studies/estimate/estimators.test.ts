import { describe, expect, test } from "vitest";
import { estimate, OptionError, parseModel, RefusalError } from "../../../src/node/index.js";
import { numbersOf } from "../../support/command.js";
import { measure, titleOf } from "../../support/estimator-figures.js";
import { estimatorRows } from "../../support/estimator-rows/index.js";
import { binomialLaw, expectWithinError, score } from "../../support/statistics.js";
import { backends, codesOf, decay, gene } from "../models.js";

for (const row of estimatorRows) {
  test.each(row.quick ?? [])(`${titleOf(row)}, %s`, (backend) =>
    expectWithinError(1, async (run) => {
      const measured = await measure(row, { ...run, backend });
      return row.figures.map(({ value, error = 0, bound }, at) => {
        if (bound) return measured[at].value >= value ? 0 : Infinity;
        return score(measured[at].value, value, measured[at].standardError, error);
      });
    }),
  );
}

/** Doubled at 0.4, which lies on no level's grid, and fed twice as fast from then on. */
const dosed = (decayRate: number) =>
  parseModel(`feed: -> X; b\nloss: X -> ; ${decayRate}*X\nX = 100; b = 300
    at time > 0.4: X = 2*X, b = 600`);
const relaxed = (start: number, level: number, time: number) =>
  level + (start - level) * Math.exp(-time);
const DOSED_MEANS = [relaxed(100, 300, 0.2), relaxed(2 * relaxed(100, 300, 0.4), 600, 0.6)];

describe.each(backends)("on the %s", (backend) => {
  test.each(
    [
      { estimator: "multilevel-rqmc", levels: [0, 1] },
      { estimator: "adaptive-multilevel", controls: [0.5, 0.2] },
      { estimator: "antithetic" },
      { estimator: "reduced-model", reduced: dosed(0.8), tolerance: 1.5 },
    ].filter(({ estimator }) => backend !== "wasm" || !/rqmc|antithetic/.test(estimator)),
  )("$estimator is unbiased across a timed event", (options) =>
    expectWithinError(1, async ({ paths, seed }) => {
      const tolerance = (options.tolerance ?? 0.4) / Math.sqrt(paths);
      const goal = { ...options, times: [0.2, 1], observe: ["X"], tolerance, backend, seed };
      const result = await estimate(dosed(1), goal);
      expect(result).toMatchObject({ estimator: options.estimator, bias: "none", converged: true });
      return result.estimates.map((each, at) =>
        score(each.value, DOSED_MEANS[at], each.standardError),
      );
    }),
  );
});

test("one run gives a distribution function", () =>
  expectWithinError(1, async ({ paths, seed }) => {
    const counts = [28, 33, 37, 41, 46];
    const observe = counts.map((count) => `S <= ${count}`);
    const goal = { until: 1, observe, tolerance: 0.02 / Math.sqrt(paths), levels: [1, 2], seed };
    const { estimates } = await estimate(decay, { ...goal, estimator: "multilevel" });
    const law = binomialLaw(100, 1 / Math.E);
    const below = (count: number) => (count < 0 ? 0 : law(count) + below(count - 1));
    return estimates.map((each, at) => score(each.value, below(counts[at]), each.standardError));
  }));

test.each([
  { estimator: "multilevel", levels: [1, 2], biased: true },
  { estimator: "array-rqmc", steps: 9 },
  { estimator: "rqmc", steps: 9 },
])("$estimator meets a tolerance for the leap chain's mean, and names its bias", (options) =>
  expectWithinError(1, async ({ paths, seed }) => {
    const tolerance = (options.biased ? 0.1 : 0.01) / Math.sqrt(paths);
    const result = await estimate(decay, { ...options, until: 1, tolerance, seed });
    const [{ value, upper, standardError }] = result.estimates;
    expect(result).toMatchObject({ bias: "leap", converged: true });
    expect(upper - value).toBeLessThanOrEqual(tolerance);
    return score(value, 100 * (8 / 9) ** 9, standardError);
  }),
);

test("a fine correction allows for the jumps that coarser ones have shown", async () => {
  const goal = { until: 1, observe: ["D"], estimator: "multilevel", levels: [3, 6], seed: 1 };
  const { levels, estimates } = await estimate(gene, { ...goal, paths: 3000, backend: "cpu" });
  const seen = levels.reduce((sum, { variance, samples }) => sum + variance / samples, 0);
  // One mismatched decay of an mRNA moves D by some hundreds.
  expect(estimates[0].standardError ** 2 - seen).toBeGreaterThan((100 / levels[4].samples) ** 2);
});

test("--sort auto finds a sort that the horizon's slope cannot", async () => {
  // The output has no slope at the mean, yet rests almost wholly on A.
  const model = parseModel("-> A; 100\nA -> ; A\n-> B; 100\nB -> ; B\nA = 100; B = 100");
  const goal = { until: 1, steps: 8, observe: ["piecewise(1, abs(A - 100) > 3, 0) + B/1e6"] };
  const options = { ...goal, estimator: "array-rqmc", paths: 16384, backend: "cpu", seed: 1 };
  const { array, estimates } = await estimate(model, options);
  expect(array).toMatchObject({ chains: 16384, replications: 16, pointSet: "sobol" });
  expect(array.sort).not.toBe("horizon");
  expect(estimates[0].varianceReduction).toBeGreaterThan(20);
});

test("arrays give the same numbers on any threads, and their options repeat them", async () => {
  const goal = { until: 1, steps: 9, estimator: "array-rqmc", paths: 2048, backend: "cpu" };
  const result = await estimate(gene, { ...goal, threads: 1 });
  const again = await estimate(gene, { ...result.run.options, threads: 2 });
  expect(numbersOf(again)).toEqual(numbersOf(result));
});

test("an interval that is finer than 32-bit rates says so", async () => {
  const model = parseModel("-> X; 1e6\nX = 0");
  const goal = { until: 1, estimator: "array-rqmc", steps: 1, paths: 2 ** 15, seed: 1 };
  expect(codesOf(await estimate(model, { ...goal, backend: "gpu" }))).toContain("f32-rounding");
});

test("a control variate that gains nothing says so", async () => {
  const reduced = parseModel("other: S -> ; S\nS = 100");
  const goal = { until: 1, tolerance: 0.5, estimator: "reduced-model", reduced, seed: 1 };
  expect(codesOf(await estimate(decay, goal))).toEqual(["no-gain"]);
});

const arrays = { estimator: "array-rqmc", steps: 4, paths: 64 };
const limit = { estimator: "hybrid-limit", paths: 64 };

test.each([
  [{ ...arrays, paths: 1000 }, OptionError, /power of two.*Try 1024/],
  [{ ...arrays, replications: 1 }, OptionError, /--replications must be/],
  [{ ...arrays, steps: undefined }, OptionError, /--step H or --steps N/],
  [{ ...arrays, steps: undefined, method: "direct" }, OptionError, /--method tau or langevin/],
  [{ ...arrays, sort: "species:Q" }, OptionError, /"Q", which is no species/],
  [{ ...arrays, sort: "batch:M,M" }, OptionError, /each once/],
  [{ ...arrays, sort: "hilbrt" }, OptionError, /hilbert/],
  [{ ...arrays, set: { k1: "uniform(20,30)" } }, RefusalError, /its own draw/],
  [{ ...arrays, estimator: "rqmc", steps: 2000 }, RefusalError, /10000 dimensions/],
  [{ estimator: "multilevel", paths: 64, biased: true }, OptionError, /needs --levels/],
  [{ estimator: "adaptive-multilevel", paths: 64, controls: [0.1, 0.3] }, OptionError, /falling/],
  [{ estimator: "antithetic", paths: 65 }, OptionError, /must be even/],
  [{ estimator: "reduced-model", paths: 64 }, OptionError, /needs --reduced/],
  [{ estimator: "reduced-model", paths: 64, reduced: decay }, OptionError, /narrow --observe/],
  [limit, OptionError, /needs --slow/],
  [{ ...limit, slow: ["transcrib"] }, OptionError, /no reaction.*transcribe/],
  [{ ...limit, slow: ["transcribe"] }, RefusalError, /Fast reactions change every species/],
])("bad input %# is named", async (options, kind, message) => {
  const failure = await estimate(gene, { until: 1, ...options }).catch((error) => error);
  expect(failure).toBeInstanceOf(kind);
  expect(failure.message).toMatch(message);
});
