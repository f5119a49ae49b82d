// Sound model files that a strict reading would refuse.
import { expect, test } from "vitest";
import { parseModel } from "../../src/node/index.js";
import { cn, decayLists, math, near, sbml, solved } from "./support.js";

/** The decay, with a required package whose prefix is p. */
function withPackage(name: string, from = "", to = ""): string {
  const root = `xmlns:p="http://www.sbml.org/sbml/level3/version1/${name}/version1" p:required="true"`;
  return sbml(decayLists, { root }).replace(from, to);
}

const definitions =
  '<p:listOfModelDefinitions><p:modelDefinition id="d"/></p:listOfModelDefinitions>';

test.each([
  ["comp", "", ""],
  ["comp", "</model>", '<p:listOfPorts><p:port p:id="a" p:idRef="A"/></p:listOfPorts>$&'],
  ["comp", "</model>", `<p:listOfSubmodels/>$&${definitions}`],
  ["distrib", "</model>", "<p:listOfUncertainties><p:uncertainty/></p:listOfUncertainties>$&"],
  ["arrays", "", ""],
  ["multi", "", ""],
])("SBML that declares %s and does not depend on it is its core (%#)", async (name, from, to) => {
  expect(await solved(withPackage(name, from, to), ["A"])).toEqual(near(10 * Math.exp(-0.5)));
});

/** As the early drafts of distrib wrote a draw. */
const drawn = `<functionDefinition id="f">${math(`<lambda>${cn(1)}</lambda>`)}<p:drawFromDistribution/></functionDefinition>`;

test.each([
  ["multi", "<species ", '$&p:speciesType="t" '],
  ["arrays", "</reaction>", "<p:listOfDimensions><p:dimension/></p:listOfDimensions>$&"],
  ["distrib", "</model>", `<listOfFunctionDefinitions>${drawn}</listOfFunctionDefinitions>$&`],
])("SBML that uses %s is refused", (name, from, to) => {
  expect(() => parseModel(withPackage(name, from, to))).toThrow(`package "${name}"`);
});

test("in a network, a parameter and a group may have one name", async () => {
  const text = `begin parameters\n1 A 10\n2 k 0.5\n3 twice 2*A\nend parameters
    begin functions\n1 f() A\nend functions
    begin species\n1 A A\n2 B() twice\n3 C() 0\nend species
    begin reactions\n1 1 0 k\n2 0 2 A\n3 0 3 f\nend reactions
    begin groups\n1 A 1\n2 k 2\nend groups`;
  const left = Math.exp(-0.5);
  const expected = (start: number) => near(start * left, 3 * start, start);
  expect(await solved(text, ["A", "k", "C()"])).toEqual(expected(10));
  const set = { "parameter.A": 4 };
  expect(await solved(text, ["A", "k", "C()"], 1, { set })).toEqual(expected(4));
  await expect(solved(text, ["A"], 1, { set: { A: 4 } })).rejects.toThrow(/parameter\.A/);
  expect(() => parseModel(text.replace("3 twice", "3 A"))).toThrow(/defined twice/);
});

test.each([
  ["lac-operon", "lac-operon"],
  ["*SIR-2(A)", "SIR-2"],
  ["2-step_v1.1()", "2-step_v1.1"],
  ["SARS-CoV-2e1 // A comment", "SARS-CoV-2e1"],
])("an Antimony model may be called %s", async (heading, name) => {
  const text = `model ${heading}\nA -> ; A; A = 1\nend\n${name} is "A decay"`;
  expect(parseModel(text).name).toBe(name);
  expect(await solved(text, ["A"])).toEqual(near(1 / Math.E));
});
