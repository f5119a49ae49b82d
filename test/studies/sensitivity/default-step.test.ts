// A default --delta or --window must give the derivative, wherever the parameter lies.
import { expect, test } from "vitest";
import { parseModel, sensitivity } from "../../../src/node/index.js";
import { expectWithinError, score } from "../../support/statistics.js";
import { codesOf } from "../models.js";

const dose = (time) => `X -> ; X; X = 0; k = ${time}; at time >= k: X = X + 50`;

test.each([
  ["the time of a dose", dose(200), { until: 203 }, 50 * Math.exp(-3)],
  ["the time of a late dose", dose(20_000), { until: 20_003 }, 50 * Math.exp(-3)],
  [
    "a frequency, after many periods",
    "-> X; 1 + sin(k*time); X = 0; k = 6",
    { until: 30 },
    (30 * Math.sin(180)) / 6 - (1 - Math.cos(180)) / 36,
  ],
  ["a rate of 0", "-> X; 5 + k; X -> ; X; X = 0; k = 0", { until: 3 }, 1 - Math.exp(-3)],
  ["a rate of 0 in tiny units", "X -> ; 1e9*k*X; X = 100; k = 0", { until: 3 }, -3e11],
  ["a logarithm of 0", "-> X; 10*exp(k); X = 0; k = 0", { until: 3 }, 30],
  ["a count of 0", "X -> 2 X; X; X = 0", { until: 1, parameter: ["X"] }, Math.E],
  [
    "a share that an event keeps",
    "X -> ; X; X = 50; k = 0.5; at time >= 1: X = X*k",
    { until: 2 },
    50 / Math.E ** 2,
  ],
  [
    "a dose of less than a molecule",
    "X -> ; X; X = 0; k = 0.3; at time >= 1: X = X + k",
    { until: 2 },
    1 / Math.E,
    // One pair in 450 differs, and an interval needs 30 that do.
    40_000,
  ],
  [
    "a fast decay, over a window",
    "X -> ; k*X; X = 1000; k = 1",
    { until: 5, estimator: "pathwise" },
    -5000 * Math.exp(-5),
  ],
])("the default step gives the derivative by %s", (_, text, options, expected, paths = 10_000) =>
  expectWithinError(paths, async (run) => {
    const result = await sensitivity(parseModel(text), { parameter: ["k"], ...options, ...run });
    const [{ value, standardError }] = result.estimates;
    expect(codesOf(result).filter((code) => code !== "rounded-event-counts")).toEqual([]);
    expect(standardError).toBeLessThan(Math.abs(expected) / 3);
    return score(value, expected, standardError);
  }),
);

test("a step that holds is left at 1%, and one that is given is taken as it is", async () => {
  const model = parseModel("-> X; k; X -> ; g*X; X = 0; k = 10; g = 2");
  const { estimates } = await sensitivity(model, { until: 2, parameter: ["k", "g"], seed: 1 });
  expect(estimates.map(({ delta }) => delta)).toEqual([0.1, 0.02]);
  const options = { until: 203, parameter: ["k"], delta: 2, paths: 100 };
  expect((await sensitivity(parseModel(dose(200)), options)).estimates[0].delta).toBe(2);
});

test("a mean that jumps has no derivative, and says so", async () => {
  const options = { until: 3, parameter: ["k"], paths: 1000, seed: 1 };
  expect(codesOf(await sensitivity(parseModel(dose(3)), options))).toContain("unsettled-step");
});
