import { expect, test } from "vitest";
import { parseModel } from "../../src/formats/parse-model.js";
import { prepareFromText } from "../../src/formats/prepare-text.js";
import { evaluator } from "../../src/model/expression.js";
import { startingScope } from "../../src/model/network.js";
import { codesOf } from "../studies/models.js";

function meaningOf(text: string, options = {}) {
  const prepared = prepareFromText(parseModel(text), { amounts: "whole", ...options });
  const { network, parameterSet } = prepared;
  const scope = startingScope(network, parameterSet);
  return {
    counts: [...scope.species],
    propensities: network.reactions.map(({ propensity }) => evaluator(scope)(propensity)),
    observed: network.observables.map(({ value }) => evaluator(scope)(value)),
    codes: codesOf(prepared),
  };
}

test("a law is the propensity as written, over concentrations where the format says so", () => {
  expect(meaningOf("2 A -> ; A^2; A = 10").propensities).toEqual([100]);
  const text = "species A in c = 5; c = 2; A -> ; A";
  expect(meaningOf(text, { observe: ["A", "[A]", "A > 9"] })).toMatchObject({
    propensities: [5],
    observed: [10, 5, 1],
  });
});

test.each([
  ["0.29*100", 29, []],
  ["20.4", 20, ["rounded-initial-amount"]],
  ["", 0, ["unset-initial-amount"]],
])("an initial amount of %j is %d", (value, count, codes) => {
  expect(meaningOf(`A -> ; A; A = ${value}`)).toMatchObject({ counts: [count], codes });
});

test.each(["0.3", "2.4", "-1", "1e17"])("an initial amount of %s is for ode alone", (value) => {
  const text = `A -> ; A; A = ${value}`;
  // No scale mends a negative amount.
  expect(() => meaningOf(text)).toThrow(
    value === "-1" ? "use --method ode" : "--molecules-per-unit",
  );
  expect(meaningOf(text, { amounts: "real" }).counts).toEqual([Number(value)]);
});

test("--molecules-per-unit scales counts and rates, and results stay in the model's units", () => {
  expect(meaningOf("A -> ; 3*A^2; A = 0.5", { moleculesPerUnit: 100 })).toEqual({
    counts: [50],
    propensities: [75],
    observed: [0.5],
    codes: [],
  });
});

test("a model in moles warns where counts are whole", () => {
  const text = "unit substance = 1e-6 mole; A -> ; A; A = 1";
  expect(meaningOf(text).codes).toEqual(["moles-without-scale"]);
  expect(meaningOf(text, { amounts: "real" }).codes).toEqual([]);
});

test.each([
  ["A -> ; 2; A = 0", 0, ["law-ignores-reactant"]],
  ["2 A -> ; A*A; A = 1", 0, ["law-ignores-reactant"]],
  ["2 A -> ; A*(A - 1)/2; A = 1", 0, []],
  ["A -> ; A/(A + B); A = 0; -> B; 1; B = 0", 0, []],
  ["$A -> ; 2; A = 0", 2, []],
])("%s has the propensity %d", (text, propensity, codes) => {
  const meaning = meaningOf(text);
  expect(meaning.propensities[0]).toBe(propensity);
  expect(meaning.codes).toEqual(codes);
});

const values = "\nA = 4; B = 3; C = 2; kf = 5; kr = 7; N = 10";

test.each([
  ["A + B -> C; kf*A*B - kr*C", [60, 14]],
  ["A -> C; N*(kf*A - kr*C)/(1 + A + C + B)", [20, 14]],
  ["A -> C; -kr*C + kf*A", [20, 14]],
  ["$A -> C; kf*A - kr*C", [20, 14]],
  ["A -> C; net; net := kf*A - kr*C", [20, 14]],
  ["2 A -> C; kf*A*(A - 1)/2 - kr*C", [30, 14]],
  ["A + B -> C + B; B*(kf*A - kr*C)", [60, 42]],
  ["2 A -> C; kf*A*(A - 1)/2", [30]],
  ["A -> C; kf*A*(N - C)", [160]],
  ["-> C; kf*(N - C)", [40]],
  ["2 A -> 3 A; kf*A*(A - 1)", [60]],
  ["A => C; kf*A - kr*C", [6]],
])("%s has the propensities %j", (reaction, propensities) => {
  const meaning = meaningOf(reaction + values);
  expect(meaning.propensities).toEqual(propensities);
  expect(meaning.codes.includes("split-reversible-reaction")).toBe(propensities.length === 2);
  expect(meaningOf(reaction + values, { amounts: "real" }).propensities).toHaveLength(1);
});

test("a value must be set only if it is needed, and --set may set it", () => {
  expect(meaningOf("A -> ; A; A = 1; var k").propensities).toEqual([1]);
  expect(() => meaningOf("A -> ; k*A; A = 1")).toThrow(/"k" is needed.*--set k=/);
  expect(meaningOf("A -> ; k*A; A = 1", { set: { k: 3 } }).propensities).toEqual([3]);
  expect(() => meaningOf("J: A -> B")).toThrow(/law of reaction "J" was never set/);
});

test("what depends on a value that is set follows it", () => {
  const text = "species A in c = 5; c = 2; A -> B; A; B = 2*A";
  expect(meaningOf(text, { set: { c: 4 } }).counts).toEqual([20, 10]);
  expect(meaningOf(text, { set: { A: 6 } }).counts).toEqual([6, 6]);
  expect(meaningOf(text, { set: { "[A]": 6 } }).counts).toEqual([12, 12]);
  expect(() => meaningOf(text, { set: { C: 1 } })).toThrow(/Did you mean "c"/);
});

test("a model without species reports what changes in it", () => {
  expect(meaningOf("k = 2; x := k + 1").observed).toEqual([3]);
});

test.each([
  ["0.5 A -> ; A; A = 1", /whole numbers/],
  ["a = b; b = a; -> A; a", /circular/],
  ["function f(x) f(x) end\n-> A; f(1)", /circular/],
  ["J: -> A; 1; J.delay = -1", /delay -1/],
  ["J: -> A; 1; J.delay = A", /changes along a path/],
  ["J: A -> ; A; A = 1; J.delay = 1", /J.consuming = true/],
])("%j is refused", (text, message) => {
  expect(() => meaningOf(text)).toThrow(message);
});
