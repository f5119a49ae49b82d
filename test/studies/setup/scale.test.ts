// The scale of a model in moles or concentrations, and --net-rates.
import { describe, expect, test } from "vitest";
import { check, estimate, parseModel, simulate, sweep } from "../../../src/node/index.js";
import { toSvg } from "../../../src/plot/files.js";
import { forDisplay } from "../../../src/results/display.js";
import { backends } from "../../support/jobs.js";
import { conversionSbml } from "../../support/sbml.js";
import { expectWithinError, score } from "../../support/statistics.js";

const AVOGADRO = 6.02214e23;
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const start = (model, options) =>
  simulate(model, { until: 1e-9, points: 2, paths: 1, seed: 1, ...options });

describe("200 nM in a femtolitre", () => {
  const inNanomoles = parseModel(conversionSbml());
  const inMoles = parseModel(conversionSbml({ scale: 0, start: [2e-7, 0] }));
  const left = Math.exp(-0.5);

  test.each(backends)("runs as 120 molecules on %s, in either unit", async (backend) => {
    for (const [model, unit] of [
      [inNanomoles, 1e-9],
      [inMoles, 1],
    ]) {
      await expectWithinError(4000, async (run) => {
        const result = await simulate(model, { ...run, backend, times: [0, 1] });
        expect(codesOf(result)).toContain("scale-from-units");
        expect(result.run.options.moleculesPerUnit / (unit * AVOGADRO)).toBeCloseTo(1, 5);
        expect((result.observables[0].mean[0] * unit * AVOGADRO) / 120).toBeCloseTo(1, 5);
        const [{ name, mean, sd, standardError }] = forDisplay(result).observables;
        expect(name).toBe("Active cyclin (molecules)");
        const binomialSd = Math.sqrt(120 * left * (1 - left));
        return [
          score(mean[1], 120 * left, standardError[1]),
          score(sd[1], binomialSd, binomialSd / Math.sqrt(2 * run.paths)),
        ];
      });
    }
  });

  test("amounts are shown in molecules, and concentrations and conditions as they are", async () => {
    const observe = ["species_1 + 2*species_2", "[species_1]", "species_1 > 0", "species_1^2"];
    const result = await start(inNanomoles, { observe, histogram: true, paths: 2 });
    expect(Object.keys(result.units)).toEqual([observe[0]]);
    const [sum, concentration] = forDisplay(result).observables;
    expect(sum.histogram[0].values[0]).toBeCloseTo(120, 0);
    expect(concentration.name).toBe("[Active cyclin]");
    expect(concentration.mean[0]).toBeCloseTo(199.26, 1);
  });

  test("an estimate and a sweep are shown in molecules too", async () => {
    const common = { until: 1, observe: "species_1", seed: 1 };
    const found = await estimate(inNanomoles, { ...common, estimator: "fsp", tolerance: "0.001%" });
    expect(forDisplay(found).estimates[0].value).toBeCloseTo(120 * left, 2);
    const swept = await sweep(inNanomoles, { ...common, vary: "k_conv=0,1", paths: 2 });
    expect(swept.points[0].parameters).toEqual({ parameter_1: 0 });
    const [point] = forDisplay(swept).points;
    expect(point.parameters).toEqual({ k_conv: 0 });
    expect(point.observables[0].mean.at(-1)).toBeCloseTo(120, 6);
    expect(toSvg(swept)).toContain("Active cyclin (molecules)");
  });

  test("the recorded number gives the same paths, and ode needs none", async () => {
    const options = { until: 1, paths: 10, seed: 3 };
    const first = await simulate(inNanomoles, options);
    const again = await simulate(inNanomoles, first.run.options);
    expect(again.observables).toEqual(first.observables);
    expect((await simulate(inNanomoles, { until: 1, method: "ode" })).units).toBeUndefined();
    expect((await check(inNanomoles)).species[0].initial).toBe(120);
  });
});

test("a model whose amounts round as they stand keeps the scale 1, whatever its units", async () => {
  const result = await start(parseModel(conversionSbml({ scale: -18, litres: 1 })));
  expect(result.run.options.moleculesPerUnit).toBeUndefined();
  expect(codesOf(result)).toEqual(["moles-without-scale"]);
});

test.each([
  ["too many molecules", parseModel(conversionSbml({ litres: 1, start: [0.3, 0.002] })), 1e4],
  ["too few", parseModel(conversionSbml({ litres: 1e-17 })), 1e18],
  ["no units", parseModel("S + I -> 2 I; S*I; S = 0.999999; I = 1e-6"), 1e6],
  ["a placeholder for 0", parseModel("A -> B; A; A = 0.5; B = 1e-30"), 1e4],
  ["a range too wide to resolve", parseModel("A -> B; A; A = 2.5; B = 3.3e-9"), 1e3],
])("with %s, the refusal names the scale that auto takes", async (_, model, expected) => {
  const message = await start(model).catch((error) => error.message);
  expect(Number(/--molecules-per-unit (\S+) works/.exec(message)[1])).toBe(expected);
  const result = await start(model, { moleculesPerUnit: "auto" });
  expect(result.run.options.moleculesPerUnit).toBe(expected);
  expect(codesOf(result)).toContain("arbitrary-scale");
  expect(result.units).toBeUndefined();
});

test("auto leaves counts alone, and sizes an empty start by what is made", async () => {
  const counts = await start(parseModel("G -> G + M; G; G = 1; M = 0"), {
    moleculesPerUnit: "auto",
  });
  expect([counts.run.options.moleculesPerUnit, counts.warnings]).toEqual([1, []]);
  const empty = parseModel("unit substance = 1e-9 mole; -> X; 1e-13; X = 0");
  const made = await start(empty, { until: 2, moleculesPerUnit: "auto" });
  expect(codesOf(made)).toEqual(["scale-from-units"]);
});

test("a negligible amount becomes 0 with a warning, and one that may matter is refused", async () => {
  const model = parseModel("A -> B; A; A = 500; B = 1e-4");
  const result = await start(model);
  expect(result.observables[1].mean[0]).toBe(0);
  expect(codesOf(result)).toEqual(["negligible-initial-amount"]);
  await expect(start(model, { set: { B: 0.3 } })).rejects.toThrow("more than 5%");
  await expect(start(model, { set: { A: 1 } })).rejects.toThrow("more than 5%");
});

describe("--net-rates reverse", () => {
  // Each of the 30 molecules over the level of 10 leaves at the rate 1, and none comes.
  const relaxing = parseModel("=> X; k*(10 - X); k = 1; X = 40");

  test("without it a negative law is an error that names it", async () => {
    await expect(simulate(relaxing, { until: 1 })).rejects.toThrow("--net-rates reverse");
  });

  test.each(backends)("fires backwards on %s", async (backend) => {
    const left = Math.exp(-1);
    await expectWithinError(4000, async (run) => {
      const result = await simulate(relaxing, { ...run, backend, times: [1], netRates: "reverse" });
      expect(codesOf(result)).toEqual(["net-rates-reversed"]);
      const [{ mean, sd, standardError }] = result.observables;
      const binomialSd = Math.sqrt(30 * left * (1 - left));
      return [
        score(mean[0], 10 + 30 * left, standardError[0]),
        score(sd[0], binomialSd, binomialSd / Math.sqrt(2 * run.paths)),
      ];
    });
  });

  test("leaves alone the laws that cannot be negative, and those that split", async () => {
    const model = parseModel(
      "2 A => B; A*(A - 1)/2; B -> C; B - 2*C; C => ; C/(1 + C^2); A = 9; B = 0; C = 0",
    );
    const options = { until: 1, paths: 20, seed: 1 };
    const [plain, reversed] = [{}, { netRates: "reverse" }].map((more) =>
      simulate(model, { ...options, ...more }),
    );
    expect((await reversed).observables).toEqual((await plain).observables);
    expect(codesOf(await reversed)).toEqual(["split-reversible-reaction"]);
  });

  test("an undefined law is still an error", async () => {
    const model = parseModel("X => ; sqrt(X - 5) - 1; X = 2");
    await expect(simulate(model, { until: 1, netRates: "reverse" })).rejects.toThrow("NaN");
  });
});
