import { expect, test } from "vitest";
import { parseModel } from "../../src/formats/parse-model.js";
import { prepareFromText } from "../../src/formats/prepare-text.js";
import { evaluator } from "../../src/model/expression.js";
import { startingScope } from "../../src/model/network.js";
import { near, network, solved } from "./support.js";

function firstRate(text: string, amounts: "whole" | "real"): number {
  const { network, parameterSet } = prepareFromText(parseModel(text), { amounts });
  return evaluator(startingScope(network, parameterSet))(network.reactions[0].propensity);
}

// A = 10, E = 4, k = 2, K = 5, n = 2.
const free = (1 + Math.sqrt(1 + 4 * 10 * 5)) / 2;

test.each([
  ["1 0 3 k", 2, 2],
  ["1 1,2 3 3*k #Rule1", 240, 240],
  ["1 1,1 3 0.5*k", 100, 90],
  ["1 1,2 3,2 Sat k K", 80 / 15, 80 / 15],
  ["1 1,2 3,2 2*MM k K", (16 * free) / (5 + free), (16 * free) / (5 + free)],
  ["1 1 3 Hill k K n", 1.6, 1.6],
  ["1 1 3 f", 110, 110],
])("the reaction %j has the rate %d and the propensity %d", (line, rate, propensity) => {
  const text = network(line, { functions: "1 g() if(Total()>5,1,0)\n2 f() Total+g()+time()" });
  expect(firstRate(text, "real")).toBeCloseTo(rate, 10);
  expect(firstRate(text, "whole")).toBeCloseTo(propensity, 10);
});

test("species, then groups, are reported, and a fixed species stays", async () => {
  const text = network("1 1,2 3 0.125*k");
  const { observables } = prepareFromText(parseModel(text), { amounts: "real" }).network;
  const names = observables.map(({ name }) => name);
  expect(names).toEqual(["A(b)", "E()", "C()", "Total", "Empty"]);
  const left = 10 / Math.E;
  expect(await solved(text, names)).toEqual(near(left, 4, 10 - left, 20 - left, 0));
});

test("what depends on a parameter follows it", async () => {
  expect(await solved(network("1 1 3 k"), ["E()"], 1, { set: { k: 4 } })).toEqual([9]);
});

const rules = (block: string) =>
  `begin model\nbegin species\nA() 1\nend species\nbegin ${block}\nA() -> 0 k\nend ${block}\n` +
  `end model\nsimulate({method=>"ode"})`;

test.each([
  [/rule file \(\.bngl\).*generate_network/, rules("reaction rules")],
  [/rule file \(\.bngl\).*generate_network/, rules("reactions")],
  [/no species with the index "9"/, network("1 1 9 k")],
  [/^Line 15, column 7: .*"kk".*Did you mean "k"/, network("1 1 3 kk")],
  [/"Ping" is not one of/, network("1 1 3 Ping k K")],
  [/Hill takes 3 constants/, network("1 1 3 Hill k K")],
  [/never closed/, network("1 1 3 k").split("end reactions")[0]],
])("refuses with %s", (message, text) => {
  expect(() => parseModel(text)).toThrow(message);
});
