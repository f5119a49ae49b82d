// SBML names in options, and the other spellings that people type.
import { expect, test } from "vitest";
import {
  check,
  infer,
  parseData,
  parseModel,
  probability,
  sensitivity,
  simulate,
} from "../../../src/node/index.js";
import { forDisplay } from "../../../src/results/display.js";
import { conversionSbml } from "../../support/sbml.js";

const inCounts = (names) => parseModel(conversionSbml({ litres: 1, start: [20, 3], names }));
const model = inCounts();
const observed = async (from, observe, more) =>
  (await simulate(from, { times: [0, 1], method: "ode", observe, ...more })).observables;

test.each([
  ["Active cyclin", "species_1", 20],
  ["p53-P", "species_2", 3],
  ["[p53-P]", "[species_2]", 3],
  ['2*Active cyclin - "p53-P"', "2*species_1 - species_2", 37],
  ["k_conv*species_1", "parameter_1*species_1", 10],
  ["turn over", "reaction_1", 10],
  ["Active cyclin = 20", "species_1 == 20", 1],
])("--observe %s is %s", async (text, inIds, value) => {
  const [{ name, mean }] = await observed(model, text);
  expect([name, mean[0]]).toEqual([inIds, value]);
});

test("names serve in every option that names a part of the model", async () => {
  const [{ mean }] = await observed(model, "p53-P", { set: { "[p53-P]": 7, k_conv: 0 } });
  expect(mean).toEqual([7, 7]);
  const common = { until: 1, seed: 1 };
  const emptied = await probability(model, {
    ...common,
    reach: "Active cyclin = 0",
    estimator: "fsp",
  });
  expect(emptied.estimates[0].value / (1 - Math.exp(-0.5)) ** 20).toBeCloseTo(1, 2);
  const slope = await sensitivity(model, {
    ...common,
    observe: "p53-P",
    parameter: "k_conv",
    paths: 50,
  });
  expect(slope.estimates[0]).toMatchObject({ name: "species_2", parameter: "parameter_1" });
  expect(forDisplay(slope).estimates[0]).toMatchObject({ name: "p53-P", parameter: "k_conv" });
});

test("headers of data take names, and the fit is that of the ids", async () => {
  const fit = (header, unknown) =>
    infer(model, {
      data: parseData(`time,${header}\n1,12\n2,7`),
      prior: { [unknown]: "uniform(0,2)" },
      sampler: "abc-rejection",
      samples: 20,
      threshold: [3],
      seed: 1,
    });
  const [byName, byId] = [
    await fit("Active cyclin (molecules)", "k_conv"),
    await fit("species_1", "parameter_1"),
  ];
  expect(byName.posterior).toEqual(byId.posterior);
});

test("ids, constants and formulas come before names, and a shared name is refused", async () => {
  const crossed = inCounts(["species_2", "time", "species_1-species_2"]);
  const found = await observed(crossed, ["species_2", "time", "species_1-species_2"]);
  expect(found.map(({ mean }) => mean[0])).toEqual([3, 0, 17]);
  const shared = inCounts(["Ca", "Ca", "k"]);
  await expect(observed(shared, "Ca")).rejects.toThrow("shared by species_1, species_2");
  expect(forDisplay(await check(shared)).reactions[0].equation).toBe(
    "Ca (species_1) -> Ca (species_2)",
  );
  await expect(observed(model, "time", { set: { k_conv: 1, parameter_1: 2 } })).rejects.toThrow(
    "both by its id",
  );
});

test("names are no part of a model's hash", async () => {
  expect((await check(inCounts(["A", "B", "k"]))).modelHash).toBe((await check(model)).modelHash);
});

test("commas separate formulas, but not the arguments of a function", async () => {
  const found = await observed(model, "max(species_1, 1),p53-P");
  expect(found.map(({ name }) => name)).toEqual(["max(species_1, 1)", "species_2"]);
});

test.each([
  ["SSA", "direct"],
  ["gillespie", "direct"],
  ["tau-leaping", "adaptive-tau"],
])("--method %s runs %s", async (method, ran) => {
  expect((await simulate(model, { until: 1, paths: 2, method })).run.method).toBe(ran);
});

test("0 and ∅ are an empty side of a reaction, and 0 before a species is its stoichiometry", async () => {
  const written = parseModel("0 -> A; 1\nJ: ∅ => B; 1\nA -> 0; A\nB -> 0 A + C; B\nC -> ∅; C");
  const equations = (await check(written)).reactions.map(({ equation }) => equation);
  expect(equations).toEqual(["-> A", "-> B", "A ->", "B -> C", "C ->"]);
});
