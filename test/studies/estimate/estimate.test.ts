import { describe, expect, test } from "vitest";
import { estimate, OptionError, parseModel } from "../../../src/node/index.js";
import { numbersOf } from "../../support/command.js";
import { expectWithinError, score } from "../../support/statistics.js";
import { arrivals, backends, codesOf, decay, gene } from "../models.js";

/** Anderson and Higham 2012, section 9, recomputed: each term's mean, its error and variance. */
const GENE_LEVELS = [
  { kind: "tau", leaps: 9, mean: 3187.07, error: 0.36, variance: 1.0295e6 },
  { kind: "leap-pair", leaps: 27, mean: 350.2, error: 0.18, variance: 16233 },
  { kind: "leap-pair", leaps: 81, mean: 117.44, error: 0.13, variance: 2680 },
  { kind: "leap-pair", leaps: 243, mean: 39.4, error: 0.13 },
  { kind: "exact-pair", leaps: 243, mean: 19.85, error: 0.16 },
];

describe.each(backends)("on the %s", (backend) => {
  test("multilevel gives the gene model's mean, term by term", () =>
    expectWithinError(200_000, async (run) => {
      const goal = { until: 1, observe: ["D"], estimator: "multilevel", levels: [2, 5] };
      const { levels, estimates, bias } = await estimate(gene, { ...goal, backend, ...run });
      expect(bias).toBe("none");
      expect(levels).toMatchObject(GENE_LEVELS.map(({ kind, leaps }) => ({ kind, leaps })));
      const scores = GENE_LEVELS.flatMap(({ mean, error, variance }, at) => {
        const { samples, kurtosis, ...found } = levels[at];
        const scores = [score(found.mean, mean, Math.sqrt(found.variance / samples), error)];
        if (!variance) return scores;
        const varianceError = variance * Math.sqrt((kurtosis - 1) / samples);
        return [...scores, score(found.variance, variance, varianceError)];
      });
      return [...scores, score(estimates[0].value, 3714.2, estimates[0].standardError, 0.5)];
    }));

  test("plain paths meet a relative tolerance", () =>
    expectWithinError(1, async ({ paths, seed }) => {
      const share = 0.5 / Math.sqrt(paths);
      const goal = { until: 1, tolerance: `${share}%`, estimator: "monte-carlo" };
      const { estimates, converged } = await estimate(decay, { ...goal, backend, seed });
      const [{ value, upper, standardError }] = estimates;
      expect(converged).toBe(true);
      expect(upper - value).toBeLessThanOrEqual((share / 100) * value);
      return score(value, 100 / Math.E, standardError);
    }));
});

test("auto leaves plain paths where events are many, alike on any threads", async () => {
  const goal = { until: 1, observe: ["D"], tolerance: 15, seed: 1, backend: "cpu" } as const;
  const result = await estimate(gene, { ...goal, threads: 1 });
  expect(result).toMatchObject({ bias: "none", converged: true });
  expect(result.estimator).toMatch(/^multilevel/);
  expect(numbersOf(await estimate(gene, { ...goal, threads: 2 }))).toEqual(numbersOf(result));
});

test("multilevel falls back to exact paths where events are few", async () => {
  const goal = { until: 1, tolerance: 0.05, set: { S: 2 }, estimator: "multilevel", seed: 1 };
  const result = await estimate(decay, goal);
  expect(result.estimator).toBe("monte-carlo");
  expect(codesOf(result)).toContain("multilevel-fell-back");
});

test("multilevel passes over leaps that are unstable", () =>
  expectWithinError(1, async ({ paths, seed }) => {
    const stiff = parseModel("-> X; 20000\nX -> ; 20*X\nX = 0");
    const goal = { until: 1, tolerance: 2 / Math.sqrt(paths), estimator: "multilevel", seed };
    const [{ value, standardError }] = (await estimate(stiff, goal)).estimates;
    return score(value, 1000 * (1 - Math.exp(-20)), standardError);
  }));

test("a budget that runs out is said so", async () => {
  const result = await estimate(decay, {
    until: 1,
    tolerance: 1e-3,
    budget: 1e5,
    method: "direct",
    seed: 1,
  });
  expect(result.converged).toBe(false);
  expect(codesOf(result)).toContain("not-converged");
  expect(result.run.steps).toBeLessThan(1.1e5);
});

test("an event that no path shows does not get an interval of width 0", async () => {
  const goal = { until: 1, observe: ["S > 90"], paths: 1000, seed: 1 };
  const [{ value, upper }] = (await estimate(decay, goal)).estimates;
  expect(value).toBe(0);
  expect(upper).toBeCloseTo(3 / 1000, 4);
});

test("a leaping method names its bias", async () => {
  const goal = { until: 1, method: "tau", steps: 10, paths: 100 };
  expect((await estimate(decay, goal)).bias).toBe("leap");
});

test.each([
  [{}, /--tolerance .* or --paths/],
  [{ paths: 10, tolerance: 1 }, /Give one of them/],
  [{ tolerance: "1" }, /a share such as 1%/],
  [{ tolerance: 1, method: "ode" }, /draws no paths/],
  [{ tolerance: 1, estimator: "monte-carlo", levels: [1, 2] }, /does not apply/],
])("bad options are named: %j", async (options, message) => {
  const failure = await estimate(decay, { until: 1, ...options }).catch((error) => error);
  expect(failure).toBeInstanceOf(OptionError);
  expect(failure.message).toMatch(message);
});

test("a variance that a few paths make up is warned of", async () => {
  const options = { until: 1, paths: 2000, seed: 1, backend: "cpu" } as const;
  const codesFor = async (formula) =>
    codesOf(await estimate(arrivals, { ...options, observe: [formula] }));
  expect(await codesFor("exp(2*X)")).toEqual(["heavy-tail"]);
  expect(await codesFor("X^2")).toEqual([]);
});

test("a switch that is too rare for the paths drawn is warned of", async () => {
  const text =
    "on: Off -> On; k*Off; On -> Off; On; -> M; 1 + 1e4*On; Off = 1; On = 0; M = 0; k = 1";
  const options = { until: 1, observe: ["M"], tolerance: "20%", seed: 1, backend: "cpu" } as const;
  const warned = async (model, set) =>
    codesOf(await estimate(parseModel(model), { ...options, set }));
  expect(await warned(text, { k: 1e-7 })).toEqual(["rare-reaction"]);
  expect(await warned(text, { k: 1 })).toEqual([]);
  expect(await warned(`${text}; -> Off; 1e3`, { k: 1e-7 })).not.toContain("rare-reaction");
});

test("an interval is wider where its sample is skewed", async () => {
  const options = { until: 1, paths: 4000, estimator: "monte-carlo", seed: 1, backend: "cpu" };
  const criticalValueOf = async (observe: string) => {
    const model = parseModel("-> X; 0.01; -> Y; 0.01; X = 0; Y = 0");
    const [{ value, upper, standardError }] = (await estimate(model, { ...options, observe }))
      .estimates;
    return (upper - value) / standardError;
  };
  // About 40 paths have an arrival, so the mean has the skewness 0.16, and the shift is 0.23 less 0.05.
  expect(await criticalValueOf("X")).toBeGreaterThan(2.1);
  expect(await criticalValueOf("X - Y")).toBeLessThan(2.05);
});

test("auto keeps plain paths where rare fade-outs carry the variance, which small pilots miss", async () => {
  const outbreak = parseModel("S + I -> 2 I; 0.0025*S*I; I -> ; I; S = 995; I = 5");
  const goal = { until: 30, observe: ["S"], tolerance: 0.5, backend: "wasm" } as const;
  for (const seed of [1, 2, 3]) {
    const { gain } = await estimate(outbreak, { ...goal, seed });
    expect(gain).toBeGreaterThan(0.8);
  }
});
