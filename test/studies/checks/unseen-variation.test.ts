// A sample that shows no variation, or none of a rare reaction's firings, is no proof of a small error.
import { describe, expect, test } from "vitest";
import {
  estimate,
  loadModel,
  parseModel,
  probability,
  sensitivity,
  simulate,
  sweep,
} from "../../../src/node/index.js";
import { expectWithinError, poissonLaw, score } from "../../support/statistics.js";
import { backends, codesOf } from "../models.js";

const mutants = parseModel("W -> 2 W; W; W -> W + M; u*W; M -> 2 M; 3*M; W = 1; M = 0; u = 1e-4");
const MUTANTS_AT_3 = (1e-4 * (Math.exp(9) - Math.exp(3))) / 2;
const rareSwitch = parseModel(
  "Off -> On; k*Off; -> X; 5 + 50*On; Off = 1; On = 0; X = 0; k = 1e-5",
);

/** With a method named, `auto` does not solve the master equation. */
const byPaths = { method: "direct" } as const;

/** The score of a run to a tolerance, which must have met it without a warning. */
function scoreOf(result, expected: number) {
  expect(result.warnings).toEqual([]);
  expect(result.converged).toBe(true);
  return score(result.estimates[0].value, expected, result.estimates[0].standardError);
}

describe.each(backends)("on the %s", (backend) => {
  test("the sensitivity of a condition is sampled until pairs differ", () =>
    expectWithinError(1, async ({ paths, seed }) => {
      const model = parseModel("-> X; k; X = 0; k = 0.1");
      const options = { until: 100, observe: ["X>=15"], parameter: ["k"], backend, seed };
      const result = await sensitivity(model, { ...options, tolerance: 0.5 / Math.sqrt(paths) });
      return scoreOf(result, 100 * poissonLaw(10)(14));
    }));

  test("a run to a tolerance goes on until it has seen the rare mutants", () =>
    expectWithinError(1, async ({ paths, seed }) => {
      const options = { until: 3, observe: ["M"], tolerance: 0.1 / Math.sqrt(paths) };
      return scoreOf(await estimate(mutants, { ...options, backend, seed }), MUTANTS_AT_3);
    }));

  // The references are those of the master equation.
  test.each([
    ["one rare firing", rareSwitch, 7.345e-6],
    [
      "two in a row",
      parseModel("A -> B; 1e-3*A; B -> On; 0.01*B; -> X; 5 + 50*On; A = 1; B = 0; On = 0; X = 0"),
      2.8286e-6,
    ],
  ])("a probability includes the shortcut through %s", (_, model, expected) =>
    expectWithinError(1, async ({ paths, seed }) => {
      const options = { until: 1, reach: "X>=20", tolerance: `${2 / Math.sqrt(paths)}%` };
      return scoreOf(await probability(model, { ...options, ...byPaths, backend, seed }), expected);
    }),
  );
});

test("a rare reaction that does nothing for the condition gets no route", () =>
  expectWithinError(1, async ({ paths, seed }) => {
    const model = parseModel("Off -> On; 1e-5*Off; -> X; 5 - On; Off = 1; On = 0; X = 0");
    const options = { until: 1, reach: "X>=20", tolerance: `${2 / Math.sqrt(paths)}%`, seed };
    const result = await probability(model, { ...options, ...byPaths });
    expect(result.biases.map(({ route }) => route)).toEqual([0, 0]);
    return scoreOf(result, 3.4521e-7);
  }));

test("the escape from an endemic state is found sooner than by plain paths", () =>
  expectWithinError(1, async ({ paths, seed }) => {
    const model = parseModel("S + I -> 2 I; 3*S*I/30; I -> S; I; S = 10; I = 20");
    const options = { until: 20, reach: "I==0", tolerance: `${10 / Math.sqrt(paths)}%`, seed };
    const result = await probability(model, { ...options, ...byPaths });
    const plainSteps = ((paths * 19.6 ** 2) / 1.14115e-4) * 770;
    expect(result.run.steps).toBeLessThan(plainSteps / 10);
    return scoreOf(result, 1.14115e-4);
  }));

const few = { until: 3, observe: ["M"], paths: 200, seed: 1 };

test.each([
  ["simulate", () => simulate(mutants, few)],
  ["sweep", () => sweep(mutants, { ...few, vary: { u: [1e-4, 2e-4] } })],
  ["estimate", () => estimate(mutants, few)],
  ["sensitivity", () => sensitivity(mutants, { ...few, parameter: ["u"] })],
  [
    "the likelihood ratio",
    () => sensitivity(mutants, { ...few, parameter: ["u"], estimator: "likelihood-ratio" }),
  ],
  [
    "probability with given biases",
    () =>
      probability(rareSwitch, { until: 1, reach: "X>=20", bias: { _J1: 4 }, paths: 5000, seed: 1 }),
  ],
])("%s warns of a rare reaction that its paths missed", async (_, run) => {
  expect(codesOf(await run())).toContain("rare-reaction");
});

test("an unbounded output that never varied is not taken to be certain", async () => {
  const model = parseModel("-> X; 5; X = 0");
  const options = { until: 1, observe: ["max(0, X - 30)*1e12"], paths: 1000, seed: 1 };
  expect(codesOf(await estimate(model, options))).toEqual(["no-variation"]);
});

test.each([
  ["a conserved sum", "A -> B; A; B -> A; B; A = 10; B = 0", "A + B"],
  ["a species that nothing makes", "-> X; 3; Y -> 2 Y; Y; X = 0; Y = 0", "Y"],
  ["a decay that is long over", "X -> ; 50*X; X = 10", "X"],
  ["a mean that a rare reaction hardly moves", "-> X; 100; -> X; 1e-6; X = 0", "X"],
])("%s needs no warning", async (_, text, formula) => {
  const options = { until: 1, observe: [formula], seed: 1 };
  const model = parseModel(text);
  expect((await estimate(model, { ...options, tolerance: 0.2 })).warnings).toEqual([]);
  expect((await simulate(model, { ...options, paths: 1000 })).warnings).toEqual([]);
});

test("the maximum of one value is not taken for the peak over time", async () => {
  const model = await loadModel("examples/epidemic.ant");
  const codesFor = async (formula) =>
    codesOf(await simulate(model, { until: 1, observe: [formula], paths: 2, seed: 1 }));
  expect(await codesFor("max(I)")).toEqual(["not-over-time"]);
  expect(await codesFor("max(I, 1)")).toEqual([]);
});

test.each([
  ["a dose", "at time >= 5: B = 100"],
  ["a rate of the time", "-> B; piecewise(10, time > 5, 0)"],
  ["a delay", "make: -> B; 10; make.delay = 5"],
])("an output that must wait for %s is certain until then", async (_, source) => {
  const model = parseModel(`B -> ; B; B = 0; -> X; 10; X = 0; ${source}`);
  const options = { observe: ["B"], paths: 100, backend: "cpu", seed: 1 } as const;
  const before = await estimate(model, { ...options, until: 4 });
  expect(before.warnings).toEqual([]);
  expect(before.estimates[0]).toMatchObject({ value: 0, standardError: 0 });
  const after = await estimate(model, { ...options, until: 6 });
  expect(after.estimates[0].standardError).toBeGreaterThan(0);
});

test("an event just after the horizon still counts as possible", async () => {
  const model = parseModel("-> X; 1; X = 0; B = 0; B -> ; B; at time > 1 && X >= 6: B = 1");
  const options = { until: 1, observe: ["B > 0"], paths: 20, backend: "cpu", seed: 1 } as const;
  expect((await estimate(model, options)).estimates[0].standardError).toBeGreaterThan(0);
});

test("a linear network's mean is held against its rate equations", async () => {
  const late = "X -> ; X; -> Y; 1; X -> X + Y; piecewise(1e5, time > 9, 0)*X; X = 1; Y = 0";
  const options = { until: 10, observe: ["Y"], paths: 500, seed: 1 };
  const { warnings } = await estimate(parseModel(late), options);
  const exact = 10 + 1e5 * (Math.exp(-9) - Math.exp(-10));
  expect(warnings).toMatchObject([{ code: "missed-mean" }]);
  expect(warnings[0].message).toContain(`: ${Number(exact.toPrecision(4))}.`);
  const harmless = parseModel(late.replace("1e5", "1"));
  expect((await estimate(harmless, options)).warnings).toEqual([]);
});
