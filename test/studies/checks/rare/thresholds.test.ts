// No sample shows what lies beyond a threshold that none of its paths crossed.
import { expect, test } from "vitest";
import {
  estimate,
  parseModel,
  probability,
  sensitivity,
  simulate,
} from "../../../../src/node/index.js";
import { codesOf } from "../../models.js";
import { expectWithinError, poissonLaw, score } from "../../../support/statistics.js";

const options = { until: 1, backend: "cpu", threads: 1, seed: 1 } as const;
const counting = "-> X; 10; X = 0; Y = 0; k = 0";

test.each([
  ["a trigger", "at X >= 25: Y = Y + 1e6", "Y", {}],
  ["a trigger, beside ordinary noise", "-> Y; 1; at X >= 25: Y = Y + 1e6", "Y", {}],
  ["a law", "-> Y; 1; -> 100000 Y; piecewise(100, X >= 25, 0)", "Y", {}],
  ["an output", "", "X + 1e5*(X >= 25)", {}],
  ["a max", "", "X + 1e5*max(X - 24, 0)", {}],
  ["a min", "", "X - 1e5*min(24 - X, 0)", {}],
  [
    "a drawn parameter",
    "-> Y; 1; -> 1000 Y; piecewise(100, k < -3.7, 0)",
    "Y",
    { k: "normal(0,1)" },
  ],
])("a threshold in %s gets a warning", async (_, more, output, set) => {
  const model = parseModel(`${counting}\n${more}`);
  for (const study of [estimate, simulate]) {
    const result = await study(model, { ...options, observe: [output], set, paths: 500 });
    expect(codesOf(result)).toContain("rare-reaction");
  }
});

test.each([
  ["is out of reach", "-> Y; 1; at X >= 1000: Y = Y + 1e6"],
  ["is too seldom crossed to move the mean", "-> Y; 1; at X >= 34: Y = Y + 1e4"],
  ["does little", "-> Y; 1; at X >= 22: Y = Y + 1"],
  ["is often crossed", "at X >= 12: Y = Y + 1e6"],
  ["is reset at once", "at X >= 4: X = 0, Y = Y + 100"],
])("a threshold that %s gets none", async (_, more) => {
  const model = parseModel(`${counting}\n${more}`);
  expect(codesOf(await estimate(model, { ...options, observe: ["Y"], paths: 500 }))).toEqual([]);
});

test("a run to a tolerance goes on until it has seen the crossings", () =>
  expectWithinError(1, async ({ paths, seed }) => {
    const model = parseModel(`${counting}; at X >= 22: Y = 1e4`);
    const tolerance = 2 / Math.sqrt(paths);
    const result = await estimate(model, { ...options, observe: ["Y"], tolerance, seed });
    const below = Array.from({ length: 22 }, (_, count) => poissonLaw(10)(count));
    const [{ value, standardError }] = result.estimates;
    expect(codesOf(result)).toEqual([]);
    return score(
      Number(value),
      1e4 * below.reduce((rest, chance) => rest - chance, 1),
      Number(standardError),
    );
  }));

test("weighted paths warn of a shortcut through a rare draw", async () => {
  const model = parseModel("-> X; 5 + piecewise(50, k > 4, 0); X = 0; k = 0");
  const rare = { reach: "X >= 22", tolerance: "10%", set: { k: "normal(0,1)" } };
  expect(codesOf(await probability(model, { ...options, ...rare }))).toContain("rare-reaction");
});

test("a rare reaction that fires of itself in a probe is still found", async () => {
  const model = parseModel("-> X; k; -> 10000 X; 3e-4*k; X = 0; k = 1");
  const slope = { observe: ["X"], parameter: ["k"], paths: 200, estimator: "pathwise" } as const;
  for (const seed of [1, 2, 3, 4]) {
    expect(codesOf(await sensitivity(model, { ...options, ...slope, seed }))).toContain(
      "rare-reaction",
    );
  }
});
