// peak, trough, integral and change: exact between the output times, on every backend and in every study.
import { describe, expect, test } from "vitest";
import {
  estimate,
  infer,
  parseData,
  parseModel,
  paths,
  probability,
  sensitivity,
  simulate,
  sweep,
} from "../../../src/node/index.js";
import { backends } from "../../support/jobs.js";
import { expectWithinError, score } from "../../support/statistics.js";

const { exp, log } = Math;

const sir = parseModel("S + I -> 2 I; b*S*I; I -> R; I; S = 18; I = 2; R = 0; b = 0.15");
const turnover = parseModel("-> X; k; X -> Y; X; X = 0; Y = 0; k = 20");

/** The distribution of the SIR model's peak, by the master equation of its chain of jumps. */
function peakChances(): number[] {
  const chances = Array(21).fill(0);
  let states = new Map([["18,2,2", 1]]);
  while (states.size > 0) {
    const next = new Map();
    const add = (state, mass) => next.set(`${state}`, (next.get(`${state}`) ?? 0) + mass);
    for (const [state, mass] of states) {
      const [s, i, peak] = state.split(",").map(Number);
      const infecting = (0.15 * s) / (0.15 * s + 1);
      if (i === 0) chances[peak] += mass;
      else add([s, i - 1, peak], mass * (1 - infecting));
      if (i > 0 && s > 0) add([s - 1, i + 1, Math.max(peak, i + 1)], mass * infecting);
    }
    states = next;
  }
  return chances;
}

const meanPeak = peakChances().reduce((sum, chance, peak) => sum + chance * peak, 0);

const scoresOf = ({ observables }, means: number[][]) =>
  observables.flatMap(({ mean, standardError }, at) =>
    means[at].map((expected, time) => score(mean[time], expected, standardError[time])),
  );

/** The mean of Y in `turnover`, which is also that of the integral of X. */
const converted = (time) => 20 * (time - 1 + exp(-time));

const times = [0.5, 1, 3];
const changes = times.map((time, at) => converted(time) - converted(times[at - 1] ?? 0));

test.each(["cpu", "wasm"])("integral has its closed form on %s", async (backend) => {
  await expectWithinError(4000, async (run) => {
    const observe = ["integral(X)", "change(integral(X))"];
    const result = await simulate(turnover, { ...run, backend, times, observe });
    return scoresOf(result, [times.map(converted), changes]);
  });
});

describe.each(backends)("on %s", (backend) => {
  test("the peak of a small SIR agrees with its master equation", async () => {
    await expectWithinError(8000, async (run) => {
      const options = { ...run, backend, times: [0, 60], observe: ["peak(I)", "trough(-I)"] };
      return scoresOf(await simulate(sir, options), [
        [2, meanPeak],
        [-2, -meanPeak],
      ]);
    });
  });

  test("change has its closed form", async () => {
    await expectWithinError(4000, async (run) => {
      const options = { ...run, backend, times, observe: "change(Y)" };
      return scoresOf(await simulate(turnover, options), [changes]);
    });
  });

  test("change looks after all the events at an output time, and those that they trigger", async () => {
    const model = parseModel(`-> X; 5; X = 3; Z = 0; next = 1; at (time >= 0): X = X + 7
      at (time > next): X = X + 100, next = next + 1; at (X > 100): X = X - 100, Z = Z + 1`);
    const options = { backend, times: [0, 1, 2, 2.5], paths: 20, seed: 1 };
    const observe = ["X", "change(X)", "change(Z)", "peak(X)"];
    for await (const { observables } of paths(model, { ...options, observe })) {
      const [x, change, resets, peak] = observables.map(({ values }) => Array.from(values));
      expect(change).toEqual(x.map((value, at) => value - (x[at - 1] ?? value)));
      expect(resets).toEqual([0, 1, 1, 0]);
      expect(peak[1]).toBe(x[1] + 100);
    }
  });
});

test("a leap keeps them up at the ends of its steps", async () => {
  const model = parseModel("-> X; 50; X = 0");
  const options = { method: "tau", step: 0.25, times: [1, 2], backend: "cpu" };
  await expectWithinError(2000, async (run) => {
    const observe = ["integral(X)", "change(X)", "peak(X) - X"];
    const result = await simulate(model, { ...options, ...run, observe });
    return scoresOf(result, [
      [25 * 0.75, 50 * 1.75],
      [50, 50],
      [0, 0],
    ]);
  });
});

test("the rate equations find a peak where the course turns, and one that an event cuts off", async () => {
  const model = parseModel(`A -> B; 2*A; B -> ; B; -> C; 1; A = 10; B = 0; C = 0
    at (time >= 3): C = 0`);
  const observe = ["peak(B)", "peak(C)", "trough(-B)", "integral(A)", "change(A)"];
  const { observables } = await simulate(model, { method: "ode", times: [0.1, 5], observe });
  const b = (time) => 20 * (exp(-time) - exp(-2 * time));
  const expected = [
    [b(0.1), b(log(2))],
    [0.1, 3],
    [-b(0.1), -b(log(2))],
    [0.1, 5].map((time) => 5 * (1 - exp(-2 * time))),
    [10 * (exp(-0.2) - 1), 10 * (exp(-10) - exp(-0.2))],
  ];
  observables.forEach(({ mean }, at) =>
    mean.forEach((value, time) => expect(value).toBeCloseTo(expected[at][time], 5)),
  );
});

test("a path that has stopped changes no more", async () => {
  const options = { times: [5, 10], paths: 10, seed: 1, stopWhen: "X >= 4" };
  const observe = ["change(X)", "change(integral(X))", "peak(X)"];
  const { observables } = await simulate(parseModel("-> X; 20; X = 0"), { ...options, observe });
  expect(observables[0].mean).toEqual([4, 0]);
  expect(observables[1].mean[1]).toBe(0);
  expect(observables[2].mean).toEqual([4, 4]);
});

describe("in other studies", () => {
  test.each(["auto", "martingale"])("estimate by %s", async (estimator) => {
    await expectWithinError(1, async ({ paths, seed }) => {
      const goal = { tolerance: 0.05 / Math.sqrt(paths), seed, estimator };
      const [found] = (await estimate(sir, { ...goal, until: 60, observe: "peak(I)" })).estimates;
      return score(found.value, meanPeak, found.standardError);
    });
  });

  test("multilevel estimates of a change", async () => {
    await expectWithinError(4000, async (run) => {
      const options = { ...run, times: [1, 2], observe: "change(Y)", levels: [1, 2] };
      const { estimates } = await estimate(turnover, { ...options, estimator: "multilevel" });
      return score(estimates[1].value, converted(2) - converted(1), estimates[1].standardError);
    });
  });

  test("the master equation refuses what it cannot follow", async () => {
    for (const observe of ["peak(X)", "integral(X)", "change(X)"]) {
      const options = { times: [1, 2], observe, tolerance: 0.01, estimator: "fsp" };
      await expect(estimate(turnover, options)).rejects.toThrow(/fsp|master equation/);
    }
  });

  test("probability", async () => {
    const chance = peakChances().reduce((sum, each, peak) => sum + (peak >= 10 ? each : 0), 0);
    await expectWithinError(8000, async (run) => {
      const options = { ...run, until: 60, reach: "peak(I) >= 10" };
      const [found] = (await probability(sir, options)).estimates;
      return score(found.value, chance, found.standardError);
    });
  });

  test("sensitivity and sweep", async () => {
    await expectWithinError(4000, async (run) => {
      const options = { ...run, until: 2, observe: "integral(X)" };
      const [slope] = (await sensitivity(turnover, { ...options, parameter: "k" })).estimates;
      const { points } = await sweep(turnover, { ...options, points: 2, vary: "k=10,40" });
      return [
        score(slope.value, converted(2) / 20, slope.standardError),
        ...points.flatMap((point) =>
          scoresOf(point, [[0, (converted(2) * point.parameters.k) / 20]]),
        ),
      ];
    });
  });

  test("infer, from a column of incidence", async () => {
    // With a gamma prior, 30 arrivals in 3 units of time give the posterior gamma(32, 1/4).
    const data = parseData("time,change(C)\n1,12\n2,7\n3,11");
    const options = { data, prior: { k: "gamma(2, 1)" }, samples: 200, seed: 1 };
    const { posterior } = await infer(parseModel("-> C; k; C = 0; k = 1"), options);
    const [{ mean, sd, standardError }] = posterior;
    expect(Math.abs(score(mean, 8, standardError))).toBeLessThan(4);
    expect(sd).toBeLessThan(2);
  });
});

test("a model's own function comes first", async () => {
  const model = parseModel("function peak(x) 2*x end\nX = 4");
  const { observables } = await simulate(model, { times: [1], observe: "peak(X)", paths: 2 });
  expect(observables[0].mean).toEqual([8]);
});

test.each([
  [{ observe: "peak(X/(1 + time))" }, /moves between firings/],
  [{ observe: "peak(change(X))" }, /only at the output times, so it cannot stand inside peak/],
  [{ observe: "peak(X, Y)" }, /takes 1 argument/],
  [{ stopWhen: "peak(X) > 3" }, /only in --observe, --reach or a column of data/],
  [{ observe: "peak(X > 3)", method: "ode" }, /a condition or a rounding/],
])("%o is refused", async (options, message) => {
  await expect(simulate(turnover, { until: 1, ...options })).rejects.toThrow(message);
});
