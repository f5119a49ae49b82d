import { describe, expect, test } from "vitest";
import { catalogue } from "../../../src/methods/index.js";
import { OptionError, parseModel, RunError, simulate, sweep } from "../../../src/node/index.js";
import { expectWithinError, score } from "../../support/statistics.js";
import { arrivals, backends, codesOf, decay } from "../models.js";

const stiffDecay = parseModel("S -> T; 1000*S\nT -> S; 1000*T\nT -> ; k*T\nS = 100; T = 0; k = 1");

describe.each(backends)("on the %s", (backend) => {
  test.each([300, 7])("with common numbers, a point of %i paths is a simulate", async (paths) => {
    const options = { until: 1, points: 3, paths, quantiles: [0.5], seed: 1, backend };
    const vary = { k: [0.5, 2], S: "10:50:3" };
    const { points } = await sweep(decay, { ...options, vary, commonNumbers: true });
    expect(points.map(({ parameters }) => Object.values(parameters).join())).toEqual([
      "0.5,10",
      "0.5,30",
      "0.5,50",
      "2,10",
      "2,30",
      "2,50",
    ]);
    for (const { parameters, observables } of points) {
      const [alone] = (await simulate(decay, { ...options, set: parameters })).observables;
      expect(observables[0].quantiles).toEqual(alone.quantiles);
      expect(observables[0].sd).toEqual(alone.sd.map((sd) => expect.closeTo(sd, 10)));
    }
  });

  test("without them, points are independent and each has its own mean", () =>
    expectWithinError(1000, async (run) => {
      const vary = { b: [5, 5, 20] };
      const { points } = await sweep(arrivals, { times: [1], vary, backend, ...run });
      expect(points[0].observables).not.toEqual(points[1].observables);
      return points.map(({ parameters, observables: [{ mean, standardError }] }) =>
        score(mean[0], parameters.b, standardError[0]),
      );
    }));

  test("a point that fails says why, and costs the others nothing", async () => {
    const options = {
      times: [1],
      paths: 300,
      maxSteps: 500,
      commonNumbers: true,
      seed: 1,
      backend,
    };
    const rows = [
      { b: 5, X: 0 },
      { b: -1, X: 0 },
      { b: 1e4, X: 0 },
      { b: 5, X: -3 },
      { b: 9, X: 1 },
    ];
    const result = await sweep(arrivals, { ...options, rows });
    expect(result.points.map(({ error }) => error)).toEqual([
      undefined,
      expect.stringMatching(/propensity -1/),
      expect.stringMatching(/--max-steps/),
      expect.stringMatching(/starts at -3/),
      undefined,
    ]);
    expect(codesOf(result)).toEqual(["failed-points"]);
    const sound = await sweep(arrivals, { ...options, rows: [rows[0], rows[4]] });
    expect([result.points[0], result.points[4]]).toEqual(sound.points);
  });

  test("each path of each point may also draw a value", async () => {
    const options = { times: [1], paths: 1500, seed: 1, backend };
    const set = { k: "uniform(0,2)" };
    const { points } = await sweep(decay, {
      ...options,
      set,
      vary: { S: [10, 20] },
      commonNumbers: true,
    });
    const alone = await simulate(decay, { ...options, set: { ...set, S: 20 } });
    expect(points[1].observables).toEqual(alone.observables);
  });
});

test.each(catalogue)("$name starts each point from its own row", async ({ name, options: own }) => {
  const steps = "steps" in own ? { steps: 20 } : {};
  const options = { times: [1], method: name, paths: 8, seed: 1, backend: "cpu", ...steps };
  const rows = [
    { k: 1, S: 100 },
    { k: 0.25, S: 40 },
  ];
  const model = name === "slow-scale" ? stiffDecay : decay;
  const { points } = await sweep(model, { ...options, rows, commonNumbers: true });
  const alone = await simulate(model, { ...options, set: rows[1] });
  expect(points[1].observables).toEqual(alone.observables);
});

test("a model may leave unset what is varied, and a result's record runs it again", async () => {
  const unset = parseModel("S -> ; k*S\nS = 100");
  const { points, run } = await sweep(unset, {
    times: [1],
    method: "ode",
    vary: { k: "0.01:1:3:log" },
  });
  expect(points.map(({ parameters }) => parameters.k)).toEqual([0.01, 0.1, 1]);
  expect(points[1].observables[0].mean[0]).toBeCloseTo(100 * Math.exp(-0.1), 5);
  expect((await sweep(unset, run.options)).points).toEqual(points);
});

test("a sweep of which no point is left fails", async () => {
  await expect(sweep(arrivals, { until: 1, vary: { b: [-1, -2] } })).rejects.toThrow(RunError);
});

test.each([
  [{}, /Say what to vary/],
  [{ vary: { k: "1:2" } }, /from:to:count/],
  [{ vary: { k: "0:1:3:log" } }, /positive ends/],
  [{ vary: { kk: [1] } }, /Did you mean "k"/],
  [{ vary: { k: [1] }, set: { k: 2 } }, /given twice/],
  [{ rows: [{ k: 1 }, { S: 1 }] }, /Row 2/],
  [{ vary: { k: "1:2:2000", S: "1:2000:2000" } }, /at most 1000000 points/],
])("bad options are named: %j", async (options, message) => {
  const failure = await sweep(decay, { until: 1, ...options }).catch((error) => error);
  expect(failure).toBeInstanceOf(OptionError);
  expect(failure.message).toMatch(message);
});
