// --input: a parameter follows a table.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import {
  check,
  estimate,
  parseData,
  parseModel,
  paths,
  simulate,
} from "../../../src/node/index.js";
import { backends } from "../../support/jobs.js";
import { expectWithinError, score } from "../../support/statistics.js";

const folder = mkdtempSync(join(tmpdir(), "manyleap-"));
afterAll(() => rmSync(folder, { recursive: true }));

const arrivals = parseModel("-> X; k; X = 0; k = 1");
const input = { k: parseData("time,k\n0,10\n1,0\n1.5,NA\n2,0\n3,30\n4,30") };
const times = [0.5, 2.5, 4];
const integrals = { step: [5, 10, 40], linear: [3.75, 8.75, 50] };
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

describe.each(["step", "linear"])("--interpolate %s", (interpolate) => {
  test.each(backends)("on %s", async (backend) => {
    await expectWithinError(4000, async (run) => {
      const result = await simulate(arrivals, { ...run, backend, times, input, interpolate });
      const [{ mean, standardError }] = result.observables;
      expect(codesOf(result)).not.toContain("input-extrapolated");
      return integrals[interpolate].map((each, at) => score(mean[at], each, standardError[at]));
    });
  });

  test("by the rate equations", async () => {
    const { observables } = await simulate(arrivals, { method: "ode", times, input, interpolate });
    observables[0].mean.forEach((each, at) =>
      expect(each).toBeCloseTo(integrals[interpolate][at], 6),
    );
  });
});

describe.each(backends)("the multilevel estimators take rates that switch, on %s", (backend) => {
  const model = parseModel("-> X; 20*k; X -> ; X; X = 0; k = 1");
  const mean = 200 * (Math.exp(-3) - Math.exp(-4)) + 600 * (1 - Math.exp(-1));

  test.each([
    { estimator: "multilevel", levels: [0, 1] },
    { estimator: "adaptive-multilevel", controls: [0.5, 0.2] },
  ])("$estimator", async (how) => {
    await expectWithinError(8000, async (run) => {
      const options = { ...how, ...run, backend, until: 4, observe: "X", input };
      const { estimates, estimator } = await estimate(model, options);
      expect(estimator).toBe(how.estimator);
      return score(estimates[0].value, mean, estimates[0].standardError);
    });
  });
});

test("they refuse a rate that varies smoothly", async () => {
  const options = { until: 4, paths: 100, input, interpolate: "linear", estimator: "multilevel" };
  await expect(estimate(arrivals, options)).rejects.toThrow(
    /varies smoothly. Use --estimator mart/,
  );
});

test("a file is read as data are, in every call, with its unit of time", async () => {
  const file = join(folder, "rates.csv");
  writeFileSync(file, "\uFEFFDoses\r\nTime (min);other;k (1/s)\r\n1;7;0,5\r\n0;7;2\r\n");
  const model = parseModel("unit time_unit = 1 second\n-> X; k; X = 0");
  const options = { times: [59, 60], observe: "k", input: `k=${file}` };
  expect((await simulate(model, options)).observables[0].mean).toEqual([2, 0.5]);
  for await (const { observables } of paths(model, { ...options, paths: 1 }))
    expect(Array.from(observables[0].values)).toEqual([2, 0.5]);
  expect((await check(model, { input: { k: file } })).features).toEqual(["time-dependent-rates"]);
  await expect(simulate(model, { ...options, savePaths: file })).rejects.toThrow(/same file/);
});

test("a table of 20,000 rows", async () => {
  const rows = Array.from({ length: 20_000 }, (_, at) => at);
  const k = { times: rows, columns: { k: rows.map((at) => at % 3) } };
  await expectWithinError(20, async (run) => {
    const options = { ...run, times: [19_998], input: { k }, backend: "cpu" };
    const [{ mean, standardError }] = (await simulate(arrivals, options)).observables;
    return score(mean[0], 19_998, standardError[0]);
  });
});

test("a table that does not cover the run gets a warning", async () => {
  const late = { k: parseData("time,k\n1,5\n2,7") };
  const result = await simulate(arrivals, { method: "ode", times: [10], input: late });
  expect(result.observables[0].mean[0]).toBeCloseTo(10 + 56, 6);
  expect(result.warnings[0].message).toMatch(
    /before time 1, and its last value holds after time 2/,
  );
});

test.each([
  [{ input: { kk: input.k } }, /names "kk", which the model lacks. Did you mean "k"/],
  [{ input: { X: input.k } }, /"X" cannot follow an --input, since reaction/],
  [{ input: { k: parseData("time,a,b\n0,1,2") } }, /Keep one, or head one "k"/],
  [{ input: { k: parseData("time,k\n0,NA") } }, /has 0 values/],
  [{ input: "k" }, /Write --input as NAME=FILE/],
  [{ input, set: { k: 2 } }, /"k"/],
  [{ interpolate: "linear" }, /needs an --input/],
])("refusal %#", async (options, message) => {
  await expect(simulate(arrivals, { until: 1, ...options })).rejects.toThrow(message);
});
