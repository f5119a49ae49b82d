import { describe, expect, test } from "vitest";
import { infer, OptionError, parseModel, RunError } from "../../../src/node/index.js";
import { mixingOf } from "../../../src/numerics/statistics/convergence.js";
import { RandomStream } from "../../../src/numerics/random/stream.js";
import { inferenceRows, logLikelihoods } from "../../support/inference-figures.js";
import { backends } from "../../support/jobs.js";
import { expectWithinError, meanScore, score } from "../../support/statistics.js";

describe.each(backends)("on the %s", (backend) => {
  const rows = inferenceRows.filter((row) => !row.isSlow && row.backends.includes(backend));
  test.each(rows)("$title", (row) =>
    expectWithinError(row.paths, async (run) => {
      const ours = await row.measure({ ...run, backend });
      return row.figures.map(([, value, error], at) =>
        score(ours[at].value, value, ours[at].standardError, error),
      );
    }),
  );

  test.runIf(backend !== "wasm")(
    "a filter under Poisson noise has the master equation's mean",
    () =>
      expectWithinError(300, async (run) => {
        const given = {
          file: "test/models/arrivals",
          prior: { k: "uniform(0,4)" },
          noise: "poisson",
        };
        const [exact] = await logLikelihoods(
          given,
          [2],
          { cutoffs: [1e-14] },
          { ...run, paths: 1, backend: "cpu" },
        );
        const logs = await logLikelihoods(given, [2], { particles: 50 }, { ...run, backend });
        return meanScore(
          logs.map((log) => Math.exp(log - exact)),
          1,
        );
      }),
  );

  test("paths that pass the limit on steps are counted as misses", async () => {
    const { warnings, samples } = await infer(parseModel("X -> 2 X; k*X; X = 5"), {
      ...{ data: { times: [1, 4], columns: { X: [6, 12] } }, prior: { k: "uniform(0,4)" } },
      ...{ sampler: "abc-rejection", threshold: 5, samples: 60, maxSteps: 500, backend, seed: 1 },
    });
    expect(warnings.map(({ code }) => code)).toEqual(["cut-paths"]);
    expect(Math.max(...samples.map(({ values }) => values[0]))).toBeLessThan(1);
  });
});

// The arrivals are Poisson, so a gamma prior has a gamma posterior: shape 2 + 7, and rate 1 + 3.
const arrivals = parseModel("-> X; k*dose; X = 0; dose = 1");
const counted = { times: [1, 2, 3], columns: { "2*X": [4, null, 14] } };
const quick = {
  data: counted,
  prior: { k: "gamma(2,1)" },
  backend: "cpu",
  seed: 1,
  threads: 1,
} as const;

test.each([
  ["exact", {}, 300],
  ["abc-rejection", { threshold: 0 }, 300],
  ["abc-smc", { threshold: 0 }, 300],
  ["abc-mcmc", { threshold: 0, chains: 8 }, 64_000],
  ["particle-mcmc", { noise: "gaussian(0.3)", chains: 8, burnIn: 50 }, 1600],
])("%s finds a conjugate posterior", (sampler, own, size) =>
  expectWithinError(size, async ({ paths, seed }) => {
    const result = await infer(arrivals, { ...quick, ...own, sampler, samples: paths, seed });
    const [{ mean, sd, standardError, quantiles, effectiveSampleSize }] = result.posterior;
    const root = Math.sqrt(effectiveSampleSize);
    expect(result.converged).toBe(true);
    expect(result.samples.reduce((sum, { weight }) => sum + weight, 0)).toBeCloseTo(1, 10);
    return [
      score(mean, 9 / 4, standardError),
      score(sd, 3 / 4, 0.62 / root),
      score(quantiles[1].value, 2.1672, 0.93 / root),
    ];
  }),
);

test("data sets share the parameters, each under its own conditions", () =>
  expectWithinError(300, async ({ paths, seed }) => {
    const dosed = { times: [1], columns: { X: [16] }, conditions: { dose: 3, X: 10 } };
    const options = { ...quick, data: [counted, dosed], sampler: "exact", samples: paths, seed };
    const [{ mean, standardError }] = (await infer(arrivals, options)).posterior;
    return score(mean, (2 + 7 + 6) / (1 + 3 + 3), standardError);
  }));

test("the noise's level can be inferred", () =>
  expectWithinError(400, async ({ paths, seed }) => {
    // With a flat prior on its log, 1 / sd^2 is gamma, with mean n over the sum of squares.
    const data = { times: [0, 1, 2, 3, 4, 5, 6, 7], columns: { X: [1, -2, 3, -1, 2, -3, 1, 1] } };
    const given = {
      data,
      prior: { sd: "loguniform(0.1,100)" },
      noise: "gaussian(sd)",
      set: { k: 0 },
    };
    const { samples, effectiveSampleSize } = await infer(arrivals, {
      ...quick,
      ...given,
      sampler: "exact",
      samples: paths,
      seed,
    });
    const precision = samples.reduce((sum, { weight, values }) => sum + weight / values[0] ** 2, 0);
    return score(precision, 8 / 30, 4 / 30 / Math.sqrt(effectiveSampleSize));
  }));

test("a seed gives the same samples on any number of threads", async () => {
  const run = (threads: number) =>
    infer(arrivals, { ...quick, samples: 100, threshold: 2, threads });
  expect((await run(2)).samples).toEqual((await run(1)).samples);
});

test("a budget that runs out says what to change", async () => {
  const options = { ...quick, sampler: "abc-rejection", threshold: 0, budget: 20_000 };
  const short = await infer(arrivals, options);
  expect(short.converged).toBe(false);
  expect(short.warnings[0].message).toMatch(/ran out.*--budget or --threshold/);
  const failure = infer(arrivals, { ...options, data: { times: [1], columns: { X: [500] } } });
  await expect(failure).rejects.toThrow(RunError);
  await expect(failure).rejects.toThrow(/nearest came within.*Raise --threshold/);
});

test("R-hat and the effective size see chains that disagree or linger", () => {
  const random = new RandomStream().reset(1, 0, 0);
  const chain = (centre: number, memory: number) => {
    let value = random.normal();
    return Array.from(
      { length: 4000 },
      () => centre + (value = memory * value + Math.sqrt(1 - memory ** 2) * random.normal()),
    );
  };
  const lingering = mixingOf(Array.from({ length: 16 }, () => chain(0, 0.8)));
  expect(lingering.rHat).toBeLessThan(1.01);
  expect(lingering.effectiveSize / ((16 * 4000) / 9)).toBeCloseTo(1, 0);
  expect(mixingOf([chain(0, 0), chain(2, 0)]).rHat).toBeGreaterThan(1.4);
});

test.each([
  [{ prior: { q: "uniform(0,1)" }, set: { k: 1 } }, /"q"/],
  [{ prior: { k: "uniform(-1,1)" } }, /negative/],
  [{ prior: { k: "flat(0,1)" } }, /none of the distributions/],
  [{ data: { times: [1], columns: { Y: [1] } } }, /"Y"/],
  [{ data: { times: [2, 1], columns: { X: [1, 2] } } }, /rising times/],
  [{ data: { times: [1], columns: { X: [1.5] } }, noise: "poisson" }, /1.5 at time 1/],
  [{ sampler: "particle-mcmc" }, /--noise/],
  [{ sampler: "abc-rejection" }, /--threshold/],
  [{ threshold: [10, 20] }, /falling/],
  [{ threshold: 0, noise: "gaussian(1)" }, /above 0/],
  [{ noise: "gaussian(s)" }, /--prior/],
  [{ particles: 10 }, /particle-mcmc/],
  [{ set: { k: 1 } }, /both/],
])("the options %j are an error", async (options, message) => {
  const failure = infer(arrivals, { ...quick, ...options });
  await expect(failure).rejects.toThrow(OptionError);
  await expect(failure).rejects.toThrow(message);
});

test("a molecule too many and one too few are equally far, whatever the units", () =>
  expectWithinError(400, async ({ paths, seed }) => {
    // With 6, 7 or 8 arrivals accepted, 10 k is an even mix of gamma laws of shapes 7, 8 and 9.
    const { posterior } = await infer(parseModel("-> X; k; X = 0"), {
      data: { times: [1], columns: { X: [0.7] } },
      prior: { k: "uniform(0,4)" },
      moleculesPerUnit: 10,
      sampler: "abc-rejection",
      threshold: 0.1,
      samples: 4 * paths,
      seed,
      backend: "cpu",
    });
    return [score(posterior[0].mean, 0.8, posterior[0].standardError)];
  }));

test("an initial amount that follows an unknown is rounded", () =>
  expectWithinError(400, async ({ paths, seed }) => {
    const { posterior, warnings } = await infer(parseModel("X -> ; 0*X; X = 2*n"), {
      data: { times: [1], columns: { X: [1] } },
      prior: { n: "uniform(0,1.5)" },
      sampler: "abc-rejection",
      threshold: 0,
      budget: 1e5,
      samples: paths,
      seed,
      backend: "cpu",
    });
    expect(warnings).toEqual([]);
    return [score(posterior[0].mean, 0.5, posterior[0].standardError)];
  }));
