import { describe, expect, test } from "vitest";
import { catalogue } from "../../../src/methods/index.js";
import {
  estimate,
  OptionError,
  parseModel,
  paths,
  RefusalError,
  simulate,
} from "../../../src/node/index.js";
import { binomialLaw, expectWithinError, lawScore, score } from "../../support/statistics.js";
import { arrivals, backends, decay } from "../models.js";

const conversion = parseModel("convert: A -> B; k*A\nA = 100; B = 0; k = 1");

function spreadOut({ values, counts }): number[] {
  return values.flatMap((value, at) => new Array(counts[at]).fill(value));
}

async function finalValues(model, options): Promise<number[][]> {
  const all = [];
  for await (const { observables } of paths(model, options)) {
    all.push(observables.map(({ values }) => values.at(-1)));
  }
  return all;
}

describe.each(backends)("on the %s", (backend) => {
  test("histograms have the binomial law at every time", () =>
    expectWithinError(5000, async (run) => {
      const options = { times: [0.5, 1], histogram: true, backend, ...run };
      const [{ histogram }] = (await simulate(decay, options)).observables;
      return options.times.map((time, at) =>
        lawScore(spreadOut(histogram[at]), binomialLaw(100, Math.exp(-time))),
      );
    }));

  test.each([
    ["counts and their multiples", ["S", "-S/2", "S > 36"]],
    ["counts that lie far apart", ["1000*S + 1"]],
    ["other formulas", ["sqrt(S)"]],
  ])("quantiles of %s are exactly those of the paths", async (_, observe) => {
    const options = { until: 1, points: 3, paths: 1001, seed: 1, observe, backend };
    const finals = await finalValues(decay, options);
    const { observables } = await simulate(decay, { ...options, quantiles: [0, 0.5, 1] });
    observables.forEach(({ quantiles }, at) => {
      const sorted = finals.map((values) => values[at]).sort((left, right) => left - right);
      expect(quantiles.map(({ values }) => values[2])).toEqual(
        [0, 500, 1000].map((rank) => sorted[rank]),
      );
      expect(quantiles[0].relativeError).toBe(0);
    });
  });

  test("what one species loses, the other gains and the reaction counts", async () => {
    const options = { until: 1, points: 2, covariance: true, firings: true, seed: 1, backend };
    const { observables, covariances } = await simulate(conversion, options);
    const [, made, fired] = observables;
    expect(fired).toEqual({ ...made, name: "firings(convert)" });
    expect(covariances.map(({ names }) => names.join())).toEqual([
      "A,B",
      "A,firings(convert)",
      "B,firings(convert)",
    ]);
    expect(covariances[0].covariance[1]).toBeCloseTo(-(made.sd[1] ** 2), 9);
    expect(covariances[2].correlation).toEqual([null, expect.closeTo(1, 9)]);
  });

  test("a covariance holds between observables of very different scales", async () => {
    const options = {
      times: [1],
      observe: ["A", "1e-20*B^2", "B^2"],
      covariance: true,
      seed: 1,
      backend,
    };
    const [tiny, plain] = (await simulate(conversion, options)).covariances;
    expect(plain.correlation[0]).toBeLessThan(-0.99);
    expect(1e20 * tiny.covariance[0]).toBeCloseTo(plain.covariance[0], 6);
  });

  test("the average of a Poisson process over [1, 2] has mean 15 and variance 10 + 10/3", () =>
    expectWithinError(4000, async (run) => {
      const options = { until: 2, timeAverage: true, burnIn: 1, backend, ...run };
      const { from, mean, sd, standardError } = (await simulate(arrivals, options)).observables[0]
        .timeAverage;
      expect(from).toBe(1);
      const spread = Math.sqrt(40 / 3);
      return [score(mean, 15, standardError), score(sd, spread, spread / Math.sqrt(2 * run.paths))];
    }));

  test("the fifth arrival comes at a gamma time, and the path stops there", () =>
    expectWithinError(4000, async (run) => {
      const options = { times: [0.5, 10], stopWhen: "X >= 5", quantiles: [0.5], backend, ...run };
      const { firstPassage: found, observables } = await simulate(arrivals, options);
      expect([found.neverReached, observables[0].mean[1], observables[0].sd[1]]).toEqual([0, 5, 0]);
      const error = 1 / Math.sqrt(run.paths);
      return [
        score(found.mean, 0.5, found.standardError),
        score(found.sd, Math.sqrt(0.05), 0.2 * error),
        score(found.reached[0], 0.559507, 0.5 * error),
        score(found.quantiles[0].value, 0.467091, 0.28 * error),
      ];
    }));

  test("paths that never get there are counted, and left out of the times", () =>
    expectWithinError(4000, async (run) => {
      const options = { until: 0.1, stopWhen: "X > 0", histogram: true, backend, ...run };
      const found = (await simulate(arrivals, options)).firstPassage;
      expect(spreadOut(found.histogram)).toHaveLength(Math.round(run.paths * found.reached.at(-1)));
      expect(found.histogram.values[0]).toBeGreaterThan(0);
      const error = 1 / Math.sqrt(run.paths);
      return [
        score(found.neverReached, 1 / Math.E, 0.49 * error),
        score(found.mean, 0.1 - 0.1 / (Math.E - 1), found.standardError),
        score(found.sd, 0.1 * Math.sqrt(1 - Math.E / (Math.E - 1) ** 2), 0.02 * error),
      ];
    }));

  test("a rate drawn from a gamma law gives a negative binomial count", () =>
    expectWithinError(5000, async (run) => {
      const options = { times: [1], set: { b: "gamma(2,3)" }, histogram: true, backend, ...run };
      const [{ histogram }] = (await simulate(arrivals, options)).observables;
      return lawScore(spreadOut(histogram[0]), (count) => ((count + 1) * 0.75 ** count) / 16);
    }));
});

test.each([
  ["uniform(1,3)", 2, 1 / 3],
  ["loguniform(1,100)", 99 / Math.log(100), 9999 / Math.log(1e4) - (99 / Math.log(100)) ** 2],
  ["normal(10,2)", 10, 4],
  ["lognormal(0,0.2)", Math.exp(0.02), Math.exp(0.08) - Math.exp(0.04)],
  ["poisson(7)", 7, 7],
])("%s has its mean and variance", (law, mean, variance) =>
  expectWithinError(2000, async (run) => {
    const options = { times: [1e-9], set: { b: law }, observe: ["b", `(b - ${mean})^2`], ...run };
    const [value, square] = (await simulate(arrivals, options)).observables;
    return [
      score(value.mean[0], mean, value.standardError[0]),
      score(square.mean[0], variance, square.standardError[0]),
    ];
  }),
);

test("drawn initial counts are whole, and a path's draw depends on no other path", async () => {
  const options = { times: [1e-9], set: { S: "uniform(0,10)" }, seed: 1, backend: "cpu" };
  const many = (await finalValues(decay, { ...options, paths: 3000 })).flat();
  expect(new Set(many)).toEqual(new Set([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10]));
  expect((await finalValues(decay, { ...options, paths: 1100 })).flat()).toEqual(
    many.slice(0, 1100),
  );
});

test.each([
  ["multilevel", { estimator: "multilevel", levels: [1, 2] }],
  ["the rate equations", { method: "ode" }],
])("%s can draw for each path too", (name, options) =>
  expectWithinError(2000, async (run) => {
    const drawn = { times: [1], set: { k: "uniform(0,2)" }, ...options, ...run };
    const exact = 50 * (1 - Math.exp(-2));
    if (name === "multilevel") {
      const [{ value, standardError }] = (await estimate(decay, drawn)).estimates;
      return score(value, exact, standardError);
    }
    const [{ mean, standardError }] = (await simulate(decay, drawn)).observables;
    return score(mean[0], exact, standardError[0]);
  }),
);

test("a path that stops stays as it was, though firings and events are under way", async () => {
  const model = parseModel("make: -> X; 100\nmake.delay = 1\nX = 0\nat time > 3: X = 50");
  const options = { times: [5], stopWhen: "X >= 2", firings: true, paths: 20, seed: 1 };
  const { observables } = await simulate(model, options);
  expect(observables.map(({ mean }) => mean[0])).toEqual([2, 2]);
});

test.each(catalogue.filter(({ name, deterministic }) => !deterministic && name !== "slow-scale"))(
  "$name counts firings, and stops a path or refuses to",
  async ({ name, options: own }) => {
    const steps = "steps" in own ? { steps: 50 } : {};
    const options = { times: [1], method: name, paths: 20, seed: 1, ...steps };
    const [, made, fired] = (await simulate(conversion, { ...options, firings: true })).observables;
    expect(fired.mean[0]).toBeCloseTo(made.mean[0], 6);
    const stopped = await simulate(conversion, { ...options, stopWhen: "B >= 20" }).catch(
      (error) => error,
    );
    if (stopped instanceof RefusalError) return;
    expect(stopped.firstPassage.neverReached).toBe(0);
    expect(stopped.observables[1].mean[0]).toBeLessThan(30);
  },
);

test("the rate equations cross a level at its exact time, and a start counts", async () => {
  const crossing = await simulate(decay, { until: 2, method: "ode", stopWhen: "S <= 50" });
  expect(crossing.firstPassage.mean).toBeCloseTo(Math.LN2, 6);
  const atOnce = await simulate(decay, { until: 1, stopWhen: "S > 0", paths: 5 });
  expect(atOnce.firstPassage).toMatchObject({ mean: 0, sd: 0, neverReached: 0 });
  const never = await simulate(decay, {
    until: 1,
    stopWhen: "S > 100",
    paths: 5,
    quantiles: [0.5],
  });
  expect(never.firstPassage).toMatchObject({
    mean: null,
    neverReached: 1,
    quantiles: [{ value: null }],
  });
});

test("leaving the iterator of paths ends the run, and an error reaches its reader", async () => {
  const seen = [];
  for await (const { path } of paths(decay, { until: 1, paths: 1e12, backend: "cpu" })) {
    if (seen.push(path) === 3) break;
  }
  expect(seen).toEqual([0, 1, 2]);
  await expect(finalValues(decay, { until: 1, maxSteps: 3 })).rejects.toThrow(/--max-steps/);
});

test.each([
  [{ quantiles: [95] }, /numbers from 0 to 1/],
  [{ burnIn: 0.5 }, /applies to --time-average/],
  [{ timeAverage: true, burnIn: 1 }, /two output times/],
  [{ covariance: true }, /from 2 to 100 observables, not 1/],
  [{ stopWhen: "Z > 1" }, /"Z"/],
  [{ set: { k: "lognormol(0,1)" } }, /Did you mean "lognormal"/],
  [{ set: { k: "uniform(2,1)" } }, /low below high/],
  [{ method: "slow-scale", firings: true }, /cannot count --firings/],
  [{ savePaths: "paths.txt" }, /\.csv or \.npy/],
])("bad options are named: %j", async (options, message) => {
  const failure = await simulate(decay, { until: 1, ...options }).catch((error) => error);
  expect(failure).toBeInstanceOf(OptionError);
  expect(failure.message).toMatch(message);
});
