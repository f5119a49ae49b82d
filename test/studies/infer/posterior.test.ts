// A posterior in the wrong place, or one that has learnt nothing, must not be called converged.
import { describe, expect, test, vi } from "vitest";
import { lostDigits } from "../../../src/compiler/float32/refusals.js";
import { infer, type InferOptions, loadModel, parseModel } from "../../../src/node/index.js";
import { particleMcmc } from "../../../src/studies/infer/samplers/particle-mcmc.js";
import { expectWithinError, score } from "../../support/statistics.js";

const quick = { backend: "cpu", threads: 1, seed: 1 } as const;
const fit = (model: string, options: InferOptions) =>
  infer(parseModel(model), { ...quick, ...options });
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

const arrivals = "-> X; k; X = 0; k = 1";
const seven = { data: { times: [3], columns: { X: [7] } }, prior: { k: "gamma(2,1)" } };

describe("a gene that switches, seen in thirty cells", () => {
  const gene =
    "Off -> On; s*Off; On -> Off; s*On; On -> On + M; 20*On; M -> ; M; Off = 1; On = 0; M = 0; s = 1";
  const counts = "1 20 1 10 12 4 6 1 20 0 9 16 4 0 18 0 2 16 12 7 1 20 21 16 16 16 23 18 2 15";
  const cells = {
    data: counts.split(" ").map((count) => ({ times: [5], columns: { M: [Number(count)] } })),
    prior: { s: "loguniform(0.1,10)" },
  };

  test("the default finds the posterior of the master equation", () =>
    expectWithinError(150, async ({ paths, seed }) => {
      const result = await fit(gene, { ...cells, samples: paths, seed });
      expect(result).toMatchObject({ sampler: "exact", converged: true, warnings: [] });
      return score(result.posterior[0].mean, 0.565, result.posterior[0].standardError, 0.005);
    }));

  test("ABC says that it has not converged", async () => {
    const result = await fit(gene, { ...cells, threshold: 44, samples: 100 });
    expect(result).toMatchObject({ sampler: "abc-smc", converged: false });
    expect(result.warnings[0]).toMatchObject({ code: "wide-threshold" });
    expect(result.warnings[0].message).toMatch(/--sampler exact/);
  });
});

test("ABC's threshold draws no warning on a time course whose posterior it finds", async () => {
  const result = await infer(await loadModel("examples/chain.ant"), {
    ...{ ...quick, data: "examples/chain.csv", threshold: 17, samples: 120 },
    prior: { k1: "uniform(0,2)", k2: "uniform(0,0.2)", k3: "uniform(0,0.1)" },
  } as never);
  expect(result).toMatchObject({ converged: true, warnings: [] });
});

describe("auto", () => {
  test("cells that share a solution of the master equation give the conjugate posterior", () =>
    expectWithinError(300, async ({ paths, seed }) => {
      const cell = (time: number, X: number) => ({ times: [0, time], columns: { X: [0, X] } });
      const data = [cell(1, 2), cell(2, 5), cell(1, 4), cell(1, 0), cell(2, 3)];
      const { posterior } = await fit(arrivals, { ...seven, data, samples: paths, seed });
      return score(posterior[0].mean, (2 + 14) / (1 + 7), posterior[0].standardError);
    }));

  const dosed = `${arrivals}; Y = 0; at time >= 1: Y = 1`;
  test.each([
    ["exact", arrivals, {}],
    ["particle-mcmc", dosed, { noise: "gaussian(0.2)" }],
    ["abc-smc", dosed, {}],
    ["abc-smc", arrivals, { method: "direct" }],
    ["abc-smc", arrivals, { threshold: 0 }],
  ])("takes %s for %s with %j, and keeps the fields of abc-smc", (sampler, model, options) =>
    expectWithinError(200, async ({ paths, seed }) => {
      const result = await fit(model, { ...seven, ...options, samples: paths, seed });
      expect(result).toMatchObject({ sampler, converged: true, warnings: [] });
      expect(result.thresholds).toBeInstanceOf(Array);
      expect(result.acceptanceRate).toBeGreaterThan(0);
      expect(result.samples).toHaveLength(paths);
      return score(result.posterior[0].mean, 9 / 4, result.posterior[0].standardError);
    }),
  );

  test("a backend that declines the likelihood's paths does not lead to ABC", async () => {
    const decline = lostDigits([]);
    vi.spyOn(particleMcmc, "sample").mockRejectedValueOnce(decline);
    const options = { ...seven, noise: "gaussian(0.2)", samples: 50 };
    await expect(fit(dosed, options)).rejects.toBe(decline);
  });

  test("a result's options give it again", async () => {
    const first = await fit(arrivals, { ...seven, samples: 60 });
    expect((await fit(arrivals, first.run.options)).samples).toEqual(first.samples);
  });

  test.each([
    ["impossible data", arrivals, [7.4], "gamma(2,1)", /impossible/],
    [
      "too many states",
      `${arrivals}; -> Y; 40; -> Z; 40; -> W; 40; -> X; 1e-9*Y*Z*W`,
      [7],
      "gamma(2,1)",
      /too/,
    ],
  ])("falls back on ABC for %s", async (_, model, X, k, reason) => {
    const options = { data: { times: [3], columns: { X } }, prior: { k }, samples: 60 };
    const result = await fit(model, { ...options, budget: 1e8 });
    expect(result.passedOver[0]).toEqual({
      sampler: "exact",
      reason: expect.stringMatching(reason),
    });
    expect(result.samples).toEqual((await fit(model, { ...options, sampler: "abc-smc" })).samples);
  });
});

describe("a fit that learns nothing", () => {
  const weekly =
    "S -> I + C; k*S; S = 1000; I = 0; C = 0; k = 0.05; next = 7; " +
    "week: at (time > next): C = 0, next = next + 7";
  const cases = {
    data: { times: [7, 14, 21, 28], columns: { C: [295, 208, 147, 103] } },
    prior: { k: "uniform(0,0.2)" },
  };

  test.each([
    { samples: 200 },
    { sampler: "abc-rejection", threshold: 500, samples: 200 },
    { sampler: "particle-mcmc", noise: "gaussian(20)", particles: 2, burnIn: 25, samples: 800 },
  ])("names the event that resets the data, with %j", async (options) => {
    const result = await fit(weekly, { ...cases, ...options });
    expect(result.converged).toBe(false);
    expect(codesOf(result)).toEqual(["far-from-data", "prior-unmoved"]);
    expect(result.warnings[0].message).toMatch(/Event "week" resets it/);
  });

  const withSpare = `${arrivals}; Y -> ; g*Y; Y = 1; g = 1`;

  test("an unknown that the data do not see is named, and the others stand", async () => {
    const prior = { ...seven.prior, g: "lognormal(0,1)" };
    const { warnings, converged } = await fit(withSpare, { ...seven, prior, samples: 400 });
    expect(warnings).toEqual([{ code: "prior-unmoved", message: expect.stringMatching(/"g"/) }]);
    expect(converged).toBe(true);
  });

  test("it has not converged if the data see no unknown", async () => {
    const result = await fit(withSpare, { ...seven, prior: { g: "gamma(2,1)" }, set: { k: 2 } });
    expect(codesOf(result)).toEqual(["prior-unmoved"]);
    expect(result.converged).toBe(false);
  });

  test("a prior that cannot reach the data is reported by an exact fit too", async () => {
    const data = { times: [3], columns: { X: [20] } };
    const result = await fit(arrivals, { data, prior: { k: "uniform(0,1)" }, samples: 200 });
    expect(result).toMatchObject({ sampler: "exact", converged: false });
    expect(codesOf(result)).toEqual(["far-from-data"]);
  });
});

describe("a prior is cut only where a path meets a negative rate", () => {
  const saturating = "-> G; 1 - G; -> X; exp(lk); G = 0; X = 0; lk = 0";
  const one = { data: { times: [5], columns: { X: [1] } }, noise: "gaussian(0.5)" };

  test("a law that is negative in no state that is reached cuts nothing", () =>
    expectWithinError(1600, async ({ paths, seed }) => {
      const { posterior, warnings } = await fit(saturating, {
        ...{ ...one, prior: { lk: "normal(3.8,1)" }, sampler: "particle-mcmc" },
        ...{ chains: 8, burnIn: 75, maxSteps: 1e5, samples: paths, seed },
      });
      expect(warnings).toEqual([]);
      return score(posterior[0].mean, -0.068, posterior[0].standardError);
    }));

  test.each([
    [saturating, { lk: "normal(0,1)" }],
    ["-> X; 3 + b; X = 0; b = 0", { b: "uniform(-3,20)" }],
    ["-> X; -b; X = 0; b = -1", { b: "uniform(-2,0)" }],
  ])("%s takes the prior %j", async (model, prior) => {
    const { warnings, posterior } = await fit(model, { ...one, prior, samples: 200 });
    expect(warnings).toEqual([]);
    expect(posterior[0].mean).toBeLessThan(0);
  });

  test.each([
    [arrivals, { k: "normal(3.8,1)" }, 0],
    ["-> X; 1 + b; X = 0; b = 0", { b: "normal(1,1)" }, -1],
    ["S -> X; k*S; S = 0; X = 0; k = 1; at time >= 2: S = 3", { k: "normal(1,0.4)" }, 0],
  ])("%s cuts %j at %d, and says so", async (model, prior, least) => {
    const { warnings, samples } = await fit(model, { ...one, prior, samples: 200 });
    const [{ code, message }] = warnings;
    expect(code).toBe("truncated-prior");
    expect(Number(/cut off at (\S+),/.exec(message)[1])).toBeCloseTo(least, 2);
    expect(Math.min(...samples.map(({ values }) => values[0]))).toBeGreaterThan(least);
  });

  test("a prior with much of its mass out of range is refused, with the bound", async () => {
    const failure = fit("-> X; 5 + b; X = 0; b = 0", { ...one, prior: { b: "uniform(-10,10)" } });
    await expect(failure).rejects.toThrow(/values below -5,/);
  });
});
