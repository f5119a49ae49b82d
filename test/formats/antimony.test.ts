import { expect, test } from "vitest";
import { parseModel, SourceError } from "../../src/node/index.js";
import { near, solved, warningsOf } from "./support.js";

test.each([
  ["-2^2", -4],
  ["2^3^2", 64],
  ["2^-1", 0.5],
  ["8/4/2 - 1 - 1", -1],
  ["-7 % 3", -1],
  ["log(exp(2)) + log(10, 1000) + log10(10) + ln(1)", 6],
  ["1 < 2 < 2", 0],
  ["1 < 2 && !(2 < 1)", 1],
  ["1 > 2 or 2 > 1 and not(0)", 1],
  ["piecewise(1, false, 2, true, 3)", 2],
  ["root(3, 27) + ceil(0.1) + factorial(3)", 10],
  ["3 mole / 2 litre", 1.5],
  ["2 × 3 − 1", 5],
  ["time + pi", 1 + Math.PI],
])("%s is %d", async (formula, value) => {
  expect(await solved(`x := ${formula}`, ["x"])).toEqual(near(value));
});

const decayed = 10 * Math.exp(-1);

test.each([
  ["a species in a compartment is a concentration", "species A in c = 5; c = 2; A -> ; 2*A"],
  ["substanceOnly is an amount", "substanceOnly species A in c; c = 1; A = 10; A -> ; A"],
  ["the last word counts", "A = 1; J: A -> ; 7; J = A; A = 10"],
  ["a rate rule", "A' = -A; A = 10"],
  ["a named stoichiometry", "n A -> ; A/2; n = 2; A = 10"],
  ["a function", "function f(A, b)\n A*b\nend\nA -> ; f(1, A); A = 10"],
  ["the starred model", "model *a\nA -> ; A; A = 10\nend\nmodel b\nA = 1\nend"],
  ["else the last model", "model b\nA = 1\nend\nmodel a()\nA -> ; A; A = 10\nend"],
  ["a submodule's arguments", "model d(S, k)\nS -> ; k*S; S = 3\nend\nd(A, 1); A = 10"],
  ["is", "model d\nS -> ; S\nend\nm: d(); m.S is A; A = 10"],
  ["timeconv", "model d(S)\nS -> ; 60*S\nend\nm: d(A), timeconv = 60; A = 10"],
  ["delete", "model d(S)\nJ: S -> ; S; K: S -> ; 5\nend\nm: d(A); delete m.K; A = 10"],
  ["the default compartment", "A -> ; default_compartment*A; A = 10"],
  ["a resized default compartment", "A -> ; 2*A; A = 5; default_compartment = 2"],
  ["the last reaction's compartment", "J in b: A -> ; 0\nK in c: A -> ; 2*A\nA = 5; b = 3; c = 2"],
  ["a species with a rule is a boundary", "A -> B; B; B := A; A = 10"],
  [
    "units, names and annotations",
    `unit u = 1e-3 litre; k has u; k = 1; A -> ; k*A; A = 10; A is "a; b"; A.sboTerm = 247
     A identity "http://a", \n "http://b"; model notes \`\`\`x\n= 1\`\`\`; i: A -| _J0`,
  ],
])("%s", async (_, text) => {
  expect(await solved(text, ["A"])).toEqual(near(decayed));
});

test.each([
  ["// Created by libAntimony v2.13.0", "6/c", 6],
  ["// Created by libAntimony v2.13.0", "6", 12],
  ["// Created by libAntimony v3.1.0", "6", 6],
  ["// Created by libAntimony v3.1.0", "6*c", 12],
  ["", "6", 6],
  ["", "6/c", 6],
])("under %j, the substanceOnly value %s is the amount %d", async (header, value, amount) => {
  const text = `${header}\nsubstanceOnly species A in c; c = 2; A = ${value}`;
  expect(await solved(text, ["A"])).toEqual([amount]);
  expect(await warningsOf(text)).toEqual(header ? [] : ["substance-only-initial-value"]);
});

test.each([
  ["at time > 0.5: x = 2, y = x", [2, 1]],
  ["at time >= 0: x = 2", [1, 0]],
  ["at time >= 0, t0 = false: x = 2", [2, 0]],
  ["at 0.5 after time > 0.25: y = time", [1, 0.25]],
  ["at 0.5 after time > 0.25, fromTrigger = false: y = time", [1, 0.75]],
  ["at 0.5 after (time > 0.2 && time < 0.3), persistent = false: y = 1", [1, 0]],
  ["at time > 0.5, priority = 1: x = 3\nat time > 0.5, priority = 2: x = 4", [3, 0]],
])("the event %j", async (event, values) => {
  expect(await solved(`x = 1; y = 0\n${event}`, ["x", "y"])).toEqual(values);
});

test("an error gives the file, line and column, with a caret and a suggestion", () => {
  const read = () => parseModel("A = 1\n\tA -> ; sqtr(A)", { fileName: "m.ant" });
  expect(read).toThrow(SourceError);
  expect(read).toThrow(
    `m.ant:2:9: There is no function "sqtr". Did you mean "sqrt"?\n  A -> ; sqtr(A)\n         ^`,
  );
});

test("a misspelt name is shown where it is used", async () => {
  await expect(solved("A = 1; rate = 2\nA -> ; rtae*A", ["A"])).rejects.toThrow(
    /^Line 2, column 8: .*"rtae" is needed.*Did you mean "rate"\?/,
  );
});

test.each([
  ["", /holds no model/],
  ["model a\nA -> ; 1", /never closed by "end"/],
  ["A -> ; (1 +\n\nB = 2", /never closed/],
  ["0 = x - 1", /Algebraic rules/],
  ["x := delay(y, 1)", /delay function/],
  ["x = normal(0, 1, 2)", /takes 2 or 4 arguments/],
  ['import "other.ant"', /import is not supported/],
  ["P--G", /DNA strands/],
  ["b * b is c; x := b", /factor "b" is circular/],
  ["a := b; b := a", /"a" is circular.*"b"/],
  ["A -> ; 2 k; k = 1", /Put "\*" between/],
  ["J: A -> ; 1\nJ: B -> ; 1", /already a reaction "J"/],
  ["bind: A -> ; 1\nbnd.delay = 2", /Did you mean "bind"/],
  ["J: A -> ; 1\nJ.consuming = true", /no delay/],
  ["x := 1; at time > 1: x = 2", /assignment rule defines/],
])("%j is refused", (text, message) => {
  expect(() => parseModel(text)).toThrow(message);
});
