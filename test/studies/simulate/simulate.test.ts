import { describe, expect, test } from "vitest";
import {
  check,
  methods,
  OptionError,
  parseModel,
  RefusalError,
  RunError,
  simulate,
} from "../../../src/node/index.js";
import { numbersOf } from "../../support/command.js";
import { expectWithinError, score } from "../../support/statistics.js";
import { backends, codesOf, decay, gene } from "../models.js";

describe.each(backends)("on the %s", (backend) => {
  test("decay has the binomial mean and sd at every time", () =>
    expectWithinError(4000, async (run) => {
      const { times, observables } = await simulate(decay, {
        until: 2,
        points: 5,
        backend,
        ...run,
      });
      const [{ mean, sd, standardError }] = observables;
      expect(times).toEqual([0, 0.5, 1, 1.5, 2]);
      return times.flatMap((time, at) => {
        const left = Math.exp(-time);
        const spread = Math.sqrt(100 * left * (1 - left));
        return [
          score(mean[at], 100 * left, standardError[at]),
          score(sd[at], spread, spread / Math.sqrt(2 * run.paths)),
        ];
      });
    }));

  test("a result's record runs it again", async () => {
    const first = await simulate(decay, { until: 1, set: { k: 2 }, backend });
    expect(numbersOf(await simulate(decay, first.run.options))).toEqual(numbersOf(first));
    expect(first.run).toMatchObject({ options: { backend }, method: "direct", paths: 1000 });
  });

  test("an AbortSignal stops a long run, and the next call works", async () => {
    const controller = new AbortController();
    const reason = new Error("enough");
    const onProgress = ({ share }) => share > 0 && controller.abort(reason);
    const { signal } = controller;
    const endless = simulate(decay, { until: 1, paths: 1e12, backend, signal, onProgress });
    await expect(endless).rejects.toBe(reason);
    expect((await simulate(decay, { until: 1, backend })).run.paths).toBe(1000);
  });

  test("a path past --max-steps fails the run", async () => {
    const limited = simulate(decay, { until: 5, maxSteps: 10, backend });
    await expect(limited).rejects.toThrow(RunError);
  });
});

test("the number of threads changes no number", async () => {
  const options = { until: 1, paths: 1000, seed: 3, backend: "cpu" } as const;
  const alone = await simulate(gene, { ...options, threads: 1 });
  expect(numbersOf(await simulate(gene, { ...options, threads: 3 }))).toEqual(numbersOf(alone));
  const other = await simulate(gene, { ...options, paths: 10, seed: 4 });
  expect(other.observables).not.toEqual(alone.observables);
});

test("progress only rises, and ends at 1", async () => {
  const shares = [];
  await simulate(decay, { until: 1, onProgress: ({ share }) => shares.push(share) });
  expect(shares).toEqual(shares.toSorted((left, right) => left - right));
  expect(shares.at(-1)).toBeCloseTo(1, 9);
});

test("one path has no sd, and the rate equations have none to speak of", async () => {
  const one = await simulate(decay, { times: [1], paths: 1 });
  expect(one.observables[0].sd).toEqual([null]);
  const [flow] = (await simulate(decay, { times: [1], method: "ode" })).observables;
  expect(flow.sd).toEqual([0]);
  expect(flow.mean[0]).toBeCloseTo(100 / Math.E, 5);
});

test("leaps report on their own grid, and warn when cut or clamped", async () => {
  const leaps = { until: 1, method: "tau", steps: 4, seed: 1 };
  expect((await simulate(decay, leaps)).times).toEqual([0, 0.25, 0.5, 0.75, 1]);
  expect(codesOf(await simulate(decay, { ...leaps, points: 4 }))).toContain("cut-leaps");
  expect(codesOf(await simulate(decay, { ...leaps, set: { k: 5 } }))).toContain("clamped-counts");
});

test("an observable that is undefined on some paths is null, with a warning", async () => {
  const result = await simulate(decay, { times: [5], observe: ["1/S"], seed: 1 });
  expect(result.observables[0].mean).toEqual([null]);
  expect(codesOf(result)).toEqual(["undefined-observable"]);
});

test.each([
  [{}, /--until or --times/],
  [{ until: -1 }, /--until must be a number above 0/],
  [{ until: 1, path: 5 }, /Did you mean "paths"/],
  [{ until: 1, paths: 2.5 }, /whole number/],
  [{ until: 1, method: "drect" }, /Did you mean "direct"/],
  [{ until: 1, method: "tau" }, /--step H or --steps N/],
  [{ until: 1, steps: 5 }, /does not apply to --method auto/],
  [{ times: [2, 1] }, /rising times/],
  [{ until: 1, times: [2] }, /past --until/],
  [{ until: 1, set: { kk: 1 } }, /Did you mean "k"/],
])("bad options are named: %j", async (options, message) => {
  const failure = await simulate(decay, options).catch((error) => error);
  expect(failure).toBeInstanceOf(OptionError);
  expect(failure.message).toMatch(message);
});

test("a method refuses what it cannot honour, as check foretells", async () => {
  const delayed = parseModel("make: -> X; 1\nmake.delay = 2\nX = 0");
  const refused = simulate(delayed, { until: 1, method: "tau", steps: 2 });
  await expect(refused).rejects.toThrow(RefusalError);
  await expect(refused).rejects.toThrow(/delayed reactions.*--method direct/);
  const found = await check(delayed);
  expect(found.methods.map(({ name }) => name)).toEqual(methods().methods.map(({ name }) => name));
  expect(found.methods.find(({ name }) => name === "tau").backends).toEqual([]);
  expect(found.reactions).toEqual([{ name: "make", equation: "-> X" }]);
});
