import { describe, expect, test } from "vitest";
import { prepareFromText } from "../../src/formats/prepare-text.js";
import { coordinatesOf } from "../../src/master-equation/coordinates.js";
import { parseModel } from "../../src/node/index.js";
import { lawOf, run } from "../methods/exact/support.js";
import { binomialLaw, poissonLaw } from "../support/statistics.js";

/** The law of the one observable at the last time. */
async function solved(text: string, options) {
  const result = await run(text, { method: "fsp", histogram: true, ...options });
  const law = lawOf(result.observables[0].histogram.at(-1));
  return { law, missing: result.missingProbability.at(-1), steps: result.run.steps };
}

function distance(found, law, most: number): number {
  const gaps = Array.from({ length: most + 1 }, (_, count) => Math.abs(found(count) - law(count)));
  return gaps.reduce((sum, gap) => sum + gap, 0);
}

const birthAndDeath = (speed: number) => `-> X; ${40 * speed}; X -> ; ${speed}*X; X = 0`;

/** Molecules flip between A and B, and decay from both alike. So each is a B at time 1 with a known chance. */
const flipping = (speed: number) =>
  `A -> B; ${speed}*A; B -> A; ${2 * speed}*B; A -> ; A; B -> ; B; A = 60; B = 0`;
const flipped = (speed: number) => binomialLaw(60, -Math.expm1(-3 * speed) / 3 / Math.E);

const cases = [
  ["birth and death", birthAndDeath(1), "X", poissonLaw(-40 * Math.expm1(-1))],
  ["stiff birth and death", birthAndDeath(1e9), "X", poissonLaw(40)],
  ["isomers", flipping(1), "B", flipped(1)],
  ["stiff isomers", flipping(1e7), "B", flipped(1e7)],
  [
    "a chain without cycles, with one fast step",
    "A -> B; A; B -> C; 1e6*B; A = 60; B = 0; C = 0",
    "C",
    binomialLaw(60, 1 - 1e6 / (1e6 - 1) / Math.E),
  ],
] as const;

describe.each(cases)("%s", (_, text, observable, law) => {
  const options = { times: [0.3, 1], observe: [observable], maxSteps: 2e7 };

  test.each([1e-3, 1e-6, 1e-9])("is within an error bound of %d", async (errorBound) => {
    const { law: found, missing } = await solved(text, { ...options, errorBound });
    expect(missing).toBeLessThanOrEqual(errorBound);
    expect(distance(found, law, 200)).toBeLessThanOrEqual(missing + 1e-12);
  });

  test("keeps the relative accuracy of its tails", async () => {
    const { law: found } = await solved(text, { ...options, errorBound: 1e-22 });
    const counts = [...Array(200).keys()].filter((count) => law(count) > 1e-14);
    expect(Math.min(...counts.map(law))).toBeLessThan(1e-11);
    for (const count of counts) expect(found(count) / law(count)).toBeCloseTo(1, 7);
  });
});

test("a thousand times the stiffness takes under twice the steps", async () => {
  const options = { times: [1], observe: ["B"] };
  const [mild, stiff] = [
    await solved(flipping(1e5), options),
    await solved(flipping(1e8), options),
  ];
  expect(stiff.steps).toBeLessThan(2 * mild.steps);
});

test("a stiff solution follows a distribution that moves far", async () => {
  const text = "-> X; 3000; On -> Off; 1e7*On; Off -> On; 1e7*Off; X = 0; On = 1; Off = 0";
  const { law, missing } = await solved(text, { times: [1], observe: ["X", "On"], maxSteps: 1e8 });
  expect(distance(law, poissonLaw(3000), 4000)).toBeLessThan(missing + 1e-10);
});

test("a rate law may fail where no probability comes", async () => {
  const text = "-> X; 1e6*(10 - 0.011*X); X -> ; 1e6*X; X = 0";
  const { observables } = await run(text, { method: "fsp", times: [1] });
  expect(observables[0].mean[0]).toBeCloseTo(10 / 1.011, 6);
});

test.each([
  ["P", ["E", "S"], ["C", "P"]],
  ["C", ["E", "S"], ["C"]],
  ["Z", ["Z"], []],
])("for %s a state holds %j, and %j follow", (observable, independent, derived) => {
  const model = parseModel(
    "E + S -> C; E*S; C -> E + S; C; C -> E + P; C; -> Z; 1; E = 5; S = 9; C = 0; P = 0; Z = 0",
  );
  const { network } = prepareFromText(model, { observe: [observable], amounts: "whole" });
  const nameOf = (species: number) => network.species[species].name;
  const coordinates = coordinatesOf(network);
  expect(Array.from(coordinates.independent, nameOf)).toEqual(independent);
  expect(coordinates.derived.map(({ species }) => nameOf(species))).toEqual(derived);
});

describe("stops in time", () => {
  const decay = "S -> ; k*S; S = 30; k = 1";
  test.each([
    [`${decay}; at time > 0.5: k = 3`, binomialLaw(30, Math.exp(-2))],
    [`${decay}; at time >= 0.5: S = 50`, binomialLaw(50, Math.exp(-0.5))],
    [`${decay}; at time >= 1: S = 2*S`, (n) => (n % 2 ? 0 : binomialLaw(30, 1 / Math.E)(n / 2))],
    [`${decay}; at time >= 0, t0 = false: S = 7`, binomialLaw(7, 1 / Math.E)],
    ["-> S; piecewise(10, sin(8*pi*time) > 0, 2); S = 0", poissonLaw(6)],
    [
      "S -> T; S; S = 0; T = 4; at time > 0.25: S = S + 20, T = 0",
      binomialLaw(20, Math.exp(-0.75)),
    ],
  ])("%s", async (text, law) => {
    const observe = text.includes("T") ? ["20 - T"] : ["S"];
    const { law: found, missing } = await solved(text, { times: [0.5, 1], observe });
    expect(distance(found, law, 100)).toBeLessThanOrEqual(missing + 1e-12);
  });

  test.each([
    ["-> S; 1 + time; S = 0", /cannot honour rates that vary with time/],
    ["-> S; piecewise(1, time > S, 2); S = 0", /mixes time with the state/],
    [`${decay}; at time > 0.5: k = S`, /sets a parameter from a count/],
    [`${decay}; at time > 0.5: S = S/2`, /not whole/],
  ])("%s is refused", async (text, message) => {
    await expect(run(text, { method: "fsp", until: 1 })).rejects.toThrow(message);
  });
});
