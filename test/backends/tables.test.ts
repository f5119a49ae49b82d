// Long tables of rates over time, in the forms in which people write them.
import { describe, expect, test } from "vitest";
import { methodOf } from "../../src/backends/javascript/methods.js";
import { TrajectoryDriver } from "../../src/backends/javascript/path/trajectory-driver.js";
import { emptyTallies } from "../../src/backends/summary.js";
import { compiledModel } from "../../src/compiler/compiled-model.js";
import { withSwitches } from "../../src/model/analysis/switches/switching.js";
import { evaluator, nodesOf } from "../../src/model/expression.js";
import { startingScope } from "../../src/model/network.js";
import { parseModel, sensitivity, sweep } from "../../src/node/index.js";
import { backends, jobOf, ode, sample, trace } from "../support/jobs.js";
import { expectWithinError, lawScore, poissonLaw, score } from "../support/statistics.js";

const rateOn = (day: number) => (day * 7) % 5;
const daysTo = (days: number) => Array.from({ length: days }, (_, day) => day);
const totalBy = (days: number) => daysTo(days).reduce((sum, day) => sum + rateOn(day), 0);
const cases = (days: number, caseOf: (day: number) => string) =>
  `piecewise(${daysTo(days).map(caseOf).join(", ")}, 0)`;

/** In each, the rate's integral over a day is `rateOn` that day. */
const forms: Record<string, (days: number) => string> = {
  "rising limits": (n) => cases(n, (d) => `${rateOn(d)}, time < ${d + 1}`),
  "falling limits": (n) => cases(n, (d) => `${rateOn(n - 1 - d)}, time >= ${n - 1 - d}`),
  intervals: (n) => cases(n, (d) => `${rateOn(d)}, time >= ${d} && time < ${d + 1}`),
  "whole days": (n) => cases(n, (d) => `${rateOn(d)}, floor(time) == ${d}`),
  "a period": (n) => cases(n, (d) => `${rateOn(d)}, (time + ${n}) % ${n} < ${d + 1}`),
  ramps: (n) => cases(n, (d) => `${2 * rateOn(d)}*(time - ${d}), time < ${d + 1}`),
  "mixed shapes": (n) =>
    cases(n, (d) => {
      const shape = ["", "*One", `*3*(time - ${d})^2`][d % 3];
      return `${rateOn(d)}${shape}, time < ${d + 1}`;
    }),
  "a guard on the state": (n) => `piecewise(9, One > 1, ${forms.intervals(n)})`,
  nested: (n) =>
    daysTo(n).reduceRight((rest, d) => `piecewise(${rateOn(d)}, time < ${d + 1}, ${rest})`, "0"),
  "a sum": (n) =>
    daysTo(n)
      .map((d) => `${rateOn(d)}*(time >= ${d})*(time < ${d + 1})`)
      .join(" + "),
};

const births = (rate: string) => `=> X; ${rate}; X = 0; One => ; 0*One; One = 1`;

describe.each(Object.keys(forms))("a table written with %s", (form) => {
  const model = births(forms[form](70));
  const times = [3, 41, 70];

  test("is integrated day by day", async () => {
    const amounts = await trace(model, { kernel: ode, times, observe: ["X"] });
    expect(amounts).toEqual(times.map((days) => expect.closeTo(totalBy(days), 5)));
  });

  test("gives Poisson births", () =>
    expectWithinError(500, async (run) => {
      const entries = await sample(model, { ...run, times, observe: ["X"] });
      return entries.map((counts, at) => lawScore(counts, poissonLaw(totalBy(times[at]))));
    }));

  test("leaves a short rate law, and few formulas to read again at each switch", () => {
    const days = form === "nested" ? 90 : 400;
    const { network, parameterSets } = jobOf(births(forms[form](days)), { times: [days] });
    const { switches, propensities } = compiledModel(network).dynamics;
    expect(nodesOf(propensities).length).toBeLessThan(40);
    const { scope, board } = withSwitches(startingScope(network, parameterSets), switches);
    let reads = 0;
    const variable = new Proxy(scope.variable, {
      get: (values, key) => (reads++, values[key]),
      set: (values, key, value) => ((values[key] = value), true),
    });
    const watched = { ...scope, variable };
    board.set(watched, "after");
    reads = 0;
    for (let day = 1; day < days; day++) {
      watched.time = board.next(watched, days);
      expect(watched.time).toBeCloseTo(day, 9);
      board.set(watched, "after");
      const noon = { ...scope, time: day + 0.5 };
      expect(evaluator(noon)(propensities[0])).toBe(evaluator(noon)(network.reactions[0].law));
    }
    expect(reads / days).toBeLessThan(form === "mixed shapes" ? 200 : 100);
  });
});

test.each(backends)("on the %s, tables of steps and of ramps give Poisson births", (backend) =>
  expectWithinError(500, async (run) => {
    const model = `=> X; ${forms["whole days"](20)}; => Y; ${forms.ramps(20)}; X = 0; Y = 0`;
    const entries = await sample(model, { ...run, backend, times: [20] });
    return entries.map((counts) => lawScore(counts, poissonLaw(totalBy(20))));
  }),
);

test("a long list of dosing times triggers once at each", async () => {
  const trigger = daysTo(30).map((day) => `time == ${day + 0.5}`);
  const model = `X => ; 0*X; X = 0; at (${trigger.join(" || ")}): X = X + 1`;
  const entries = await sample(model, { times: [10.5, 40], paths: 2 });
  expect(entries).toEqual([
    [11, 11],
    [30, 30],
  ]);
});

const scaled = `${births(cases(20, (d) => `${d + 1}*k, time < ${d + 1}*T`))}; k = 1; T = 1`;
const onCpu = { backend: "cpu", threads: 1, times: [10], observe: ["X"] } as const;

test("each parameter set has its own values and switching times", () =>
  expectWithinError(200, async (run) => {
    const vary = { k: [1, 3], T: [0.5, 2] };
    const { points } = await sweep(parseModel(scaled), { ...onCpu, ...run, vary } as never);
    return points.map(({ parameters: { k, T }, observables: [{ mean }] }) => {
      const expected = (k * 10 * (10 / T + 1)) / 2;
      return score(mean[0], expected, Math.sqrt(expected / run.paths));
    });
  }));

test("a derivative by a parameter sees into a table", () =>
  expectWithinError(4000, async (run) => {
    const options = { ...onCpu, ...run, parameter: ["k"], estimator: "likelihood-ratio" };
    const [{ value, standardError }] = (await sensitivity(parseModel(scaled), options as never))
      .estimates;
    expect(standardError).toBeLessThan(10);
    return score(value, 55, standardError);
  }));

test("a path resumes in the middle of a table, also in a driver that has not been there", () =>
  expectWithinError(300, ({ paths, seed }) => {
    const job = jobOf(births(forms.intervals(40)), { times: [17.5, 40], observe: ["X"] });
    const [first, second] = [0, 1].map(
      () => new TrajectoryDriver(job, methodOf(job.kernel), emptyTallies()),
    );
    const out = new Float64Array(1);
    const counts = Array.from({ length: paths }, (_, path) => {
      first.random.reset(seed, 0, path);
      second.random.reset(seed, 1, path);
      first.start(0);
      while (!first.approach(17.5));
      second.resume(structuredClone(first.save()), 0);
      while (!second.approach(40));
      second.observe(out);
      return out[0];
    });
    return lawScore(counts, poissonLaw(totalBy(40)));
  }));
