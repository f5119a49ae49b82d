import { expect, test } from "vitest";
import { parseModel } from "../../src/formats/parse-model.js";
import { prepareFromText } from "../../src/formats/prepare-text.js";
import { limits } from "../../src/model/limits.js";
import { cn, math, sbml, solved } from "./support.js";

const many = (length: number, item: (at: number) => string, joint = "\n") =>
  Array.from({ length }, (_, at) => item(at)).join(joint);

const prepared = (text: string | Uint8Array) =>
  prepareFromText(parseModel(text), { amounts: "whole" });

const nested = (opening: string, core: string, closing: string, depth = 20_000) =>
  opening.repeat(depth) + core + closing.repeat(depth);

const ruleOf = (formula: string) =>
  sbml({ Rules: `<assignmentRule variable="x">${math(formula)}</assignmentRule>` });

const doubling = (first: string, next: (at: number) => string) => `${first}\n${many(60, next)}`;

test.each([
  ["brackets", /nested more than 1,000/, `x = ${nested("(", "1", ")")}`],
  ["signs", /nested more than 1,000/, `x = ${nested("-", "1", "")}`],
  ["powers", /nested more than 1,000/, `x = ${nested("2^", "1", "")}`],
  ["elements", /nested more than 1,000/, ruleOf(nested("<apply><abs/>", cn(1), "</apply>"))],
  ["rules", /nested more than 1,000/, `k0 = 1\n${many(2000, (at) => `k${at + 1} := k${at} + 1`)}`],
  ["names", /nested more than 1,000/, `${many(2000, (at) => `k${at} is k${at + 1}`)}\nx := k0`],
  ["comparisons", /chained comparisons/, `x := ${nested("0 < (", "1", ") < 2", 60)}`],
  ["lt", /chained comparisons/, `x := ${nested("lt(0, ", "1", ", 2)", 60)}`],
  [
    "submodules",
    /more than 1,000,000 reactions/,
    doubling("model m0\nA -> ; 1\nend", (at) => `model m${at + 1}\nm${at}(); m${at}()\nend`),
  ],
  [
    "functions",
    /more than 2,000,000 operations/,
    doubling(
      "y := f60(1)\nfunction f0(x) x end",
      (at) => `function f${at + 1}(x) f${at}(x) + f${at}(x) end`,
    ),
  ],
])("too many %s are refused by name", (_, message, text) => {
  expect(() => prepared(text)).toThrow(message);
});

test("a file past the size limit is refused", () => {
  expect(() => parseModel(new Uint8Array(limits.fileBytes + 1))).toThrow("more than 256 MB");
});

test("a huge word gives a short message", () => {
  expect(() => parseModel(`${"a.".repeat(1e5)}a = 1`)).toThrow(/^[^]{1,500}$/);
});

test("a sum of 5,000 terms and a table of 5,000 pieces run", async () => {
  const text = `k = 1; sum := ${many(5000, (at) => `${at}*k`, " + ")}
    table := piecewise(${many(5000, (at) => `${at}, k < ${at - 4000}`, ", ")}, -1)`;
  expect(await solved(text, ["sum", "table"])).toEqual([12_497_500, 4002]);
});

test("5,000 laws may share a total over 5,000 species", () => {
  const reactions = many(5000, (at) => `S${at} -> ; S${at}/(1 + total); S${at} = 1`);
  const { network, warnings } = prepared(
    `${reactions}\ntotal := ${many(5000, (at) => `S${at}`, "+")}`,
  );
  expect(network.reactions.every(({ law, propensity }) => law === propensity)).toBe(true);
  expect(warnings).toEqual([]);
});

test("20,000 reactions, with a chain of as many initial values, are read", () => {
  const text = many(20_000, (at) => `S${at} -> S${at + 1}; S${at}; S${at + 1} = S${at} + 1`);
  const { network, parameterSet } = prepared(`S0 = 0\n${text}`);
  expect(network.reactions).toHaveLength(20_000);
  expect(parameterSet.at(-1)).toBe(20_000);
});
