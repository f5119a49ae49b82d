// Whatever cannot honour a draw refuses it.
import { expect, test } from "vitest";
import { catalogue } from "../../src/methods/index.js";
import { check, estimate, infer, parseModel, sensitivity, simulate } from "../../src/node/index.js";
import { bursty, delayed, dividing } from "./support.js";

const run = { until: 1, paths: 16, seed: 1 };
const drawnStart = `P -> ; k*P; P = 10; k = uniform(0, 1)`;

test.each([
  [`J: -> P; k; k := uniform(0, 1)`, /reaches the rate law of reaction "J"/],
  [`function f(x) normal(x, 1) end; J: -> P; g; g := h; h := f(1)`, /rate law of reaction "J"/],
  [`-> P; 1\nE: at (P > uniform(0, 9)): P = 0`, /reaches the trigger of event "E"/],
  [`x' = normal(0, 1); x = 0`, /reaches the rate rule for "x"/],
  [`J: n P -> ; P; n := poisson(1); P = 5`, /reaches a reactant of reaction "J"/],
  [`-> n P; 1; n = geometric(0.2)`, /make it a rule/],
  [`-> n P; 1; n := poisson(time)`, /reads the time or a rate rule/],
  [`J: -> P; 1; J.delay = exponential(1 + P)`, /changes along a path/],
  [`J: -> n P; 1; n := poisson(1); J.delay = n`, /both its delay and a stoichiometry/],
  [`J: -> P; 99; J.delay = normal(0, 1)`, /The delay of "J" is -/],
  [`x = normal(0, -1)`, /initial value of "x" draws from normal\(0, -1\)/],
  [`x = binomial(3, 0.5, 4, 9)`, /bounds that hold some probability/],
  [`x = 0.2 < uniform(0, 1) < 0.5`, /would draw twice/],
  [
    `function u() uniform(0, 1) end; function v() u() end; x = lt(0.2, v(), 0.5)`,
    /would draw twice/,
  ],
  [`x = uniform(0, 1, 0, 1)`, /takes 2 arguments/],
])("%s is refused", async (text, message) => {
  await expect(async () => simulate(parseModel(text), run)).rejects.toThrow(message);
});

test("an output cannot draw", async () => {
  for (const formula of ["n", "P + normal(0, 1)"])
    await expect(simulate(parseModel(bursty), { ...run, observe: [formula] })).rejects.toThrow(
      /reaches an output/,
    );
});

test("on a grid, a burst cannot read a species", async () => {
  const model = parseModel(`-> n P; 1; n := poisson(1 + P); P = 0`);
  await expect(simulate(model, { ...run, grid: 3 })).rejects.toThrow(/which voxel/);
});

test.each([
  ["bursts", bursty, ["auto", "direct", "tau", "fsp"]],
  ["drawn delays", delayed, ["auto", "direct"]],
])("only the methods that list %s run them", async (_, text, able) => {
  for (const { name } of catalogue.filter(({ name }) => !able.includes(name)))
    await expect(
      simulate(parseModel(text), { ...run, method: name, ...needsOf(name) }),
    ).rejects.toThrow(/cannot honour/);
});

/** The options without which a method would be refused for another cause. */
function needsOf(method: string): object {
  return "step" in catalogue.find(({ name }) => name === method).options ? { step: 0.1 } : {};
}

test.each(["ode", "lna", "fsp"] as const)("%s refuses a draw in an event", async (method) => {
  await expect(simulate(parseModel(dividing), { until: 1, method })).rejects.toThrow(
    /cannot honour/,
  );
});

test("what needs one start refuses a drawn one, and check says so", async () => {
  const model = parseModel(drawnStart);
  await expect(simulate(model, { until: 1, method: "lna" })).rejects.toThrow(/initial value/);
  await expect(estimate(model, { until: 1, tolerance: 1, estimator: "fsp" })).rejects.toThrow(
    /its own draw/,
  );
  await expect(sensitivity(model, { ...run, parameter: ["k"] })).rejects.toThrow(
    /drawn for each path/,
  );
  const byRatio = { ...run, parameter: ["P"], estimator: "likelihood-ratio" } as const;
  await expect(sensitivity(model, byRatio)).rejects.toThrow(/initial value that is drawn/);
  const fit = {
    data: { times: [1], columns: { P: [3] } },
    prior: { P: "gamma(9,1)" },
    sampler: "exact",
  } as const;
  await expect(infer(model, fit)).rejects.toThrow(/initial value that is drawn/);
  const { methods } = await check(model);
  const unable = methods.filter(({ reason }) => reason?.includes("drawn"));
  expect(unable.map(({ name }) => name).sort()).toEqual(["fsp", "lna"]);
});

test("estimators that take every change as fixed refuse bursts", async () => {
  const model = parseModel(bursty);
  for (const estimator of ["multilevel", "antithetic", "multilevel-rqmc"] as const)
    await expect(estimate(model, { until: 1, tolerance: 1, estimator })).rejects.toThrow(
      /cannot honour/,
    );
  for (const estimator of ["likelihood-ratio", "common-path"] as const)
    await expect(sensitivity(model, { ...run, parameter: ["a"], estimator })).rejects.toThrow(
      /cannot honour/,
    );
});

test("the master equation refuses a burst from a continuous distribution", async () => {
  const model = parseModel(`-> n P; 1; n := floor(exponential(1)); P = 0`);
  await expect(simulate(model, { until: 1, method: "fsp" })).rejects.toThrow(/continuous/);
});
