import { describe, expect, test } from "vitest";
import { loadModel, OptionError, parseModel, probability } from "../../../src/node/index.js";
import { expectWithinError, poissonLaw, score } from "../../support/statistics.js";
import { arrivals, backends, codesOf, decay } from "../models.js";

function poissonTail(mean: number, least: number): number {
  return Array.from({ length: 200 }, (_, at) => poissonLaw(mean)(least + at)).reduce(
    (a, b) => a + b,
  );
}

test("a rare state of birth and death needs no tuning by hand", async () => {
  const model = await loadModel("examples/birth-death.ant");
  const result = await probability(model, { until: 100, reach: "S >= 80", seed: 1, ...byPaths });
  expect(Math.abs(result.estimates[0].value / 2.985961e-7 - 1)).toBeLessThan(0.05);
  expect(result).toMatchObject({ command: "probability", bias: "none", converged: true });
  expect(result.effectiveSampleSize).toBeGreaterThan(1000);
});

/** With a method named, `auto` does not solve the master equation. */
const byPaths = { method: "direct" } as const;

/** The budget keeps the rounds of tuning small. */
function expectChances(model, options, expected: number[], estimator: RegExp) {
  return expectWithinError(5000, async (run) => {
    const goal = {
      tolerance: `${400 / Math.sqrt(run.paths)}%`,
      budget: 400 * run.paths,
      seed: run.seed,
    };
    const result = await probability(model, { until: 1, ...byPaths, ...options, ...goal });
    expect(result.estimator).toMatch(estimator);
    expect(result.converged).toBe(true);
    return result.estimates.map((each, at) => score(each.value, expected[at], each.standardError));
  });
}

describe.each([...backends, "auto"])("on the %s", (backend) => {
  test("a common event gets plain paths, and counts by each time", () =>
    expectChances(
      arrivals,
      { reach: "X >= 8", times: [0.5, 1], backend },
      [poissonTail(5, 8), poissonTail(10, 8)],
      /monte-carlo/,
    ));

  test("a state that is left again has been reached", () =>
    expectChances(arrivals, { reach: "X == 9", backend }, [poissonTail(10, 9)], /monte-carlo/));

  test("a far tail is found across a timed event", () => {
    const model = parseModel("-> X; b\nX = 0; b = 10\nat time > 0.5: b = 20");
    return expectChances(
      model,
      { reach: "X >= 55", backend },
      [poissonTail(15, 55)],
      /weighted|state/,
    );
  });

  test("what paths do after they came nearest does not mislead the tuning", () => {
    const options = { until: 4, reach: "X >= 25 && time <= 0.5", backend };
    return expectChances(arrivals, options, [poissonTail(5, 25)], /weighted|state/);
  });

  test.each([
    ["X >= 30 || Y >= 24", poissonTail(10, 30) + poissonTail(7, 24)],
    ["max(X, Y + 6) >= 30", poissonTail(10, 30) + poissonTail(7, 24)],
    ["!(X < 30 && X < 31)", poissonTail(10, 30)],
    ["abs(U - D) >= 1", 3e-8],
  ])("every way to %s is counted, once", (reach, expected) => {
    const model = parseModel(
      "-> X; 10\n-> Y; 7\n-> U; 1e-8\n-> D; 2e-8\nX = 0; Y = 0; U = 0; D = 0",
    );
    return expectChances(model, { reach, backend }, [expected], /weighted|state/);
  });

  test("a first step that no plain path takes is found", () => {
    const model = parseModel("-> X; 1e-9\n-> Y; 3\nX = 0; Y = 0");
    return expectChances(model, { reach: "X > 0 && Y >= 0", backend }, [1e-9], /weighted|state/);
  });
});

test("weights are right where a rate varies with time, and the condition reads it", () => {
  const model = parseModel("-> X; 40*time\nX = 0");
  return expectChances(
    model,
    { reach: "X >= 14 && time <= 0.5" },
    [poissonTail(5, 14)],
    /weighted|state/,
  );
});

test("what is never seen is not 0 ± 0", async () => {
  const result = await probability(decay, {
    until: 1,
    reach: "S > 100",
    ...byPaths,
    seed: 1,
    budget: 5e6,
  });
  expect(result.estimates[0]).toMatchObject({ value: 0, lower: 0, effectiveSampleSize: 0 });
  expect(result.estimates[0].upper).toBeGreaterThan(1e-5);
  expect(codesOf(result)).toEqual(["untuned", "not-converged"]);
});

test.each([
  [{ reach: "X >= 30 || X < 0" }],
  [{ reach: "X >= 30 || X >= 31", bias: { arrive: 3 } }],
])("a way without biases of its own is warned of: %j", async (options) => {
  const goal = { until: 1, tolerance: "20%", budget: 2e6, seed: 1, ...byPaths };
  expect(codesOf(await probability(arrivals, { ...goal, ...options }))).toEqual(["several-routes"]);
});

test("poor biases are warned of", async () => {
  const options = { until: 1, reach: "X >= 30", bias: { arrive: 8 }, paths: 200, seed: 1 };
  expect(codesOf(await probability(arrivals, options))).toContain("few-effective-samples");
});

test.each([
  [{}, /--reach 'S >= 80'/],
  [{ reach: "X + 1" }, /takes a condition/],
  [{ reach: "Z > 1" }, /--reach/],
  [{ reach: "X > 1", bias: { arrive: 0 } }, /must lie from/],
  [{ reach: "X > 1", bias: { arive: 2 } }, /no reaction/],
  [{ reach: "X > 1", method: "tau", steps: 4, estimator: "weighted" }, /do not work with/],
])("bad options are named: %j", async (options, message) => {
  const failure = await probability(arrivals, { until: 1, ...options }).catch((error) => error);
  expect(failure).toBeInstanceOf(OptionError);
  expect(failure.message).toMatch(message);
});
