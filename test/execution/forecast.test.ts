// A run that would take hours says so soon, and names what would not.
import { expect, test } from "vitest";
import { parseModel, simulate } from "../../src/node/index.js";

const turnover = parseModel("-> X; 1; X -> ; X; X = 1");

/** Stops the run once it has been heard. */
function forecastOf(options) {
  const stop = new AbortController();
  const onProgress = ({ forecast }) => forecast && stop.abort(forecast);
  const signal = AbortSignal.any([stop.signal, AbortSignal.timeout(60_000)]);
  const common = { backend: "cpu", threads: 1, seed: 1, signal, onProgress };
  return simulate(turnover, { ...common, ...options }).catch((reason) => reason);
}

test("long paths are counted by the rate equations, and a leap and a scale are named", async () => {
  const forecast = await forecastOf({ until: 100, moleculesPerUnit: 4e6, paths: 1e4 });
  expect(forecast).toMatch(/hours.* at 8e8 steps a path/);
  expect(forecast).toContain("--method adaptive-tau");
  expect(forecast).toMatch(/--molecules-per-unit 4000,/);
});

test("where counts are small, no leap is named", async () => {
  const forecast = await forecastOf({ until: 1000, paths: 1e9 });
  expect(forecast).toMatch(/hours.* fewer paths/);
  expect(forecast).not.toMatch(/--method|--molecules/);
});
