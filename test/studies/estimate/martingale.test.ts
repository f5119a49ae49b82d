// Martingale control variates: unbiased with every feature of a model, on every backend.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { estimate, parseModel, probability, sensitivity } from "../../../src/node/index.js";
import { backends } from "../../support/jobs.js";
import { expectWithinError, poissonLaw, score } from "../../support/statistics.js";

const { exp, sin, cos } = Math;

const poissonTail = (mean, from) =>
  1 - Array.from({ length: from }, (_, k) => poissonLaw(mean)(k)).reduce((a, b) => a + b);

/** Each has means by observable and then by time, and the least variance reduction of the last. */
const cases = [
  {
    title: "several observables and times, with a square and a condition",
    model: "-> X; 40; X -> ; X; X = 0",
    options: { times: [0, 0.5, 2], observe: ["X >= 36", "X", "X^2"] },
    means: [(m) => poissonTail(m || 1e-9, 36), (m) => m, (m) => m * m + m].flatMap((of) =>
      [0, 0.5, 2].map((time) => of(40 * (1 - exp(-time)))),
    ),
    reduction: 50,
  },
  {
    title: "timed events",
    model: "X -> ; X; X = 200; next = 1; at (time >= next): X = X + 100, next = next + 1",
    options: { times: [2.5], observe: ["X"] },
    means: [200 * exp(-2.5) + 100 * (exp(-1.5) + exp(-0.5))],
    reduction: 50,
  },
  {
    // X is the count of arrivals modulo 5, so X + 5 N is their number.
    title: "events on the counts",
    model: "-> X; 30; X = 0; N = 0; at (X >= 5): X = 0, N = N + 1",
    options: { times: [2], observe: ["(X + 5*N)^2"] },
    means: [60 * 61],
    reduction: 30,
  },
  {
    title: "a rate that varies with time",
    model: "-> X; 50*(1 + sin(3*time)); X -> ; X; X = 0",
    options: { times: [4], observe: ["X"] },
    means: [50 * (1 - exp(-4)) + 5 * (sin(12) - 3 * cos(12) + 3 * exp(-4))],
    reduction: 50,
  },
  {
    title: "a delay",
    model: "make: -> X; 60; make.delay = 1; X -> ; 0.5*X; X = 0",
    options: { times: [3], observe: ["X"] },
    means: [120 * (1 - exp(-1))],
    reduction: 5,
  },
  {
    // The draws' own variance, 1.9 of 48, is no noise of the firings and stays.
    title: "a drawn parameter",
    model: "X -> ; k*X; X = 200; k = 1",
    options: { times: [1], observe: ["X"], set: { k: "uniform(0.97, 1.03)" } },
    means: [(200 * (exp(-0.97) - exp(-1.03))) / 0.06],
    reduction: 10,
  },
  {
    // With no bound on its weight, the integral of its rate would stand in for the path.
    title: "a reaction that no pilot path fires",
    model: "X -> ; X; X -> X + Y; 1e-9*X; X = 300; Y = 0",
    options: { times: [1], observe: ["X^2"] },
    means: [300 * exp(-1) * (1 - exp(-1)) + (300 * exp(-1)) ** 2],
    reduction: 100,
  },
];

describe.each(backends)("on %s", (backend) => {
  test.each(cases)("$title", async ({ model, options, means, reduction }) => {
    await expectWithinError(8000, async (run) => {
      const given = { ...options, ...run, estimator: "martingale", backend, threads: 1 };
      const { estimates, estimator, bias } = await estimate(parseModel(model), given);
      expect([estimator, bias]).toEqual(["martingale", "none"]);
      expect(estimates.at(-1).varianceReduction).toBeGreaterThan(reduction);
      return estimates.map(({ value, standardError }, at) =>
        score(value, means[at], standardError),
      );
    });
  });
});

test("a rate rule that reads a count", async () => {
  // E V(t) = 20 (t - 1 + e^-t), and Y is made at the rate V.
  const model = parseModel("-> X; 20; X -> ; X; -> Y; V; V' = X; X = 0; Y = 0; V = 0");
  await expectWithinError(1000, async (run) => {
    const options = { ...run, until: 1, observe: ["Y"], estimator: "martingale" };
    const [found] = (await estimate(model, options)).estimates;
    expect(found.varianceReduction).toBeGreaterThan(5);
    return score(found.value, 20 * (0.5 - exp(-1)), found.standardError);
  });
});

test("a chain of 120 species", async () => {
  const steps = Array.from(
    { length: 120 },
    (_, at) => `X${at} -> X${at + 1}; X${at}; X${at + 1} = 4`,
  );
  const model = parseModel(`${steps.join("\n")}\nX0 = 4`);
  // Each molecule moves on by a Poisson number of steps.
  const inPlace = (at) => 4 * (1 - poissonTail(2, at + 1));
  const places = Array.from({ length: 110 }, (_, at) => at);
  const observe = [places.map((at) => `${(at % 7) + 1}*X${at}`).join(" + ")];
  const mean = places.reduce((sum, at) => sum + ((at % 7) + 1) * inPlace(at), 0);
  await expectWithinError(2000, async (run) => {
    const options = { ...run, until: 2, observe, estimator: "martingale", backend: "wasm" };
    const [found] = (await estimate(model, options)).estimates;
    expect(found.varianceReduction).toBeGreaterThan(10);
    return score(found.value, mean, found.standardError);
  });
});

describe("at a tolerance that would take 1e9 plain paths", () => {
  const enzyme = parseModel(readFileSync("bench/models/enzyme.ant", "utf8"));
  const options = { until: 60, observe: ["P"], tolerance: 3e-4 };

  test.each(["gpu", "wasm"])("%s agrees with the master equation", async (backend) => {
    const exact = await estimate(enzyme, { ...options, estimator: "fsp", tolerance: 1e-7 });
    await expectWithinError(1, async ({ paths, seed }) => {
      const tolerance = options.tolerance / Math.sqrt(paths);
      const given = { ...options, tolerance, seed, backend, estimator: "martingale" };
      const { estimates, converged } = await estimate(enzyme, given);
      expect(converged).toBe(true);
      return score(estimates[0].value, exact.estimates[0].value, estimates[0].standardError);
    });
  });
});

test("in 32 bits the interval holds the rounding of rates that nearly cancel", async () => {
  // The mean is 1, but each law moves it by 1,000 times its own relative error, which may be 1e-6.
  const model = parseModel("-> A; 1000*exp(C); -> B; 999*exp(C); C -> ; C; A = 0; B = 0; C = 0");
  const options = { until: 1, observe: ["A - B"], paths: 1e5, seed: 1, estimator: "martingale" };
  const { estimates, warnings } = await estimate(model, { ...options, backend: "wasm" });
  expect(estimates[0].standardError).toBeGreaterThan(2000 * 2 ** -21);
  expect(Math.abs(score(estimates[0].value, 1, estimates[0].standardError))).toBeLessThan(4);
  expect(warnings.map(({ code }) => code)).toContain("f32-rounding");
});

test("a change of units changes the result by just that factor", async () => {
  const model = parseModel("2 X -> ; 0.01*X*(X - 1); X = 100");
  const options = { until: 1, paths: 600, seed: 1, estimator: "martingale", backend: "gpu" };
  const [plain, tiny] = await Promise.all(
    ["X", "X/2^140"].map(
      async (name) => (await estimate(model, { ...options, observe: [name] })).estimates[0],
    ),
  );
  expect((tiny.value * 2 ** 140) / plain.value).toBeCloseTo(1, 8);
  expect((tiny.standardError * 2 ** 140) / plain.standardError).toBeCloseTo(1, 4);
});

test("an output that never varies still gets its warning", async () => {
  const model = parseModel("-> X; 5; X = 0");
  const observe = ["X", "max(X - 40, 0)"];
  const options = { until: 1, observe, paths: 600, seed: 1, estimator: "martingale" };
  const { estimates, warnings } = await estimate(model, options);
  expect(estimates[1].value).toBe(0);
  expect(warnings.map(({ code }) => code)).toContain("no-variation");
});

test("a checkpoint holds the fitted weights, and gives the same result", async () => {
  const checkpoint = mkdtempSync(join(tmpdir(), "manyleap-"));
  onTestFinished(() => rmSync(checkpoint, { recursive: true }));
  const model = parseModel("-> X; 40; 2 X -> ; 0.01*X*(X - 1); X = 0");
  const options = { until: 2, observe: ["X"], tolerance: 0.01, seed: 1, estimator: "martingale" };
  const { estimates, gain } = await estimate(model, options);
  for (let pass = 0; pass < 2; pass++)
    expect(await estimate(model, { ...options, checkpoint })).toMatchObject({ estimates, gain });
});

test.each([
  ["-> X; 5; X = 0", { until: 1, points: 2000 }, /at most 1024 means, and 2000 were asked for/],
  ["-> X; 5; X = 0", { until: 1, method: "tau", steps: 4 }, /does not work with --method tau/],
  ["-> $X; 5; X = 0", { until: 1, observe: ["X"] }, /no reaction changes a count/],
])("%s with %o is refused", async (model, options, message) => {
  const given = { ...options, paths: 100, estimator: "martingale" };
  await expect(estimate(parseModel(model), given)).rejects.toThrow(message);
});

describe("the default estimators take controls where they pay", () => {
  // Too many states for the master equation.
  const text =
    "-> M; k; M -> ; M; M -> M + P; M; P -> ; P; P -> P + Q; P; k = 100; M = 0; P = 0; Q = 0";
  const meanOfQ = 100 * (4 * exp(-2));

  test("estimate", async () => {
    await expectWithinError(1, async ({ paths, seed }) => {
      const options = { until: 2, observe: ["Q"], tolerance: 0.01 / Math.sqrt(paths), seed };
      const { estimator, estimates, gain } = await estimate(parseModel(text), options);
      expect(estimator).toBe("martingale");
      expect(gain).toBeGreaterThan(5);
      return score(estimates[0].value, meanOfQ, estimates[0].standardError);
    });
  });

  test("sensitivity", async () => {
    await expectWithinError(1, async ({ paths, seed }) => {
      const goal = { tolerance: 1e-3 / Math.sqrt(paths), seed };
      const options = { ...goal, until: 2, observe: ["Q"], parameter: ["k"] };
      const { estimates, run, converged } = await sensitivity(parseModel(text), options);
      expect(converged).toBe(true);
      // Plain pairs would need over two million.
      expect(run.paths).toBeLessThan(5e5);
      return score(estimates[0].value, meanOfQ / 100, estimates[0].standardError);
    });
  });

  test("probability", async () => {
    const model = parseModel("-> X; 2000; X = 0");
    await expectWithinError(1, async ({ paths, seed }) => {
      const goal = { tolerance: 1e-3 / Math.sqrt(paths), seed, method: "direct" };
      const found = await probability(model, { ...goal, until: 1, reach: "X >= 2010" });
      const [{ value, standardError }] = found.estimates;
      expect(found.estimator).toBe("martingale");
      return score(value, poissonTail(2000, 2010), standardError);
    });
  });
});
