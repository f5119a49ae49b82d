import { expect, test } from "vitest";
import { parseModel } from "../../src/node/index.js";
import { ci, cn, decayLists, math, near, op, sbml, solved, symbol, warningsOf } from "./support.js";

const time = symbol("time");
const rule = (kind: string, variable: string, formula: string) =>
  `<${kind}Rule variable="${variable}">${math(formula)}</${kind}Rule>`;

/** The decay, with a parameter x that a rule defines. */
const withRule = (formula: string, lists = {}) =>
  sbml({
    ...decayLists,
    Parameters: `${decayLists.Parameters}<parameter id="x"/>`,
    Rules: rule("assignment", "x", formula),
    ...lists,
  });

const changed = (from: string, to: string, options = {}) =>
  sbml(decayLists, options).replace(from, to);

const left = 10 * Math.exp(-0.5);

test.each([
  ['<cn type="e-notation"> 1.5 <sep/> -2 </cn>', 0.015],
  ['<cn type="rational"> 1 <sep/> 4 </cn>', 0.25],
  [op("plus"), 0],
  [op("times", op("and"), op("minus", cn(2))), -2],
  [op("log", cn(100)), 2],
  [op("log", `<logbase>${cn(2)}</logbase>`, cn(8)), 3],
  [op("root", cn(9)), 3],
  [op("root", `<degree>${cn(3)}</degree>`, cn(8)), 2],
  [op("plus", op("quotient", cn(-7), cn(2)), op("rem", cn(-7), cn(2))), -4],
  [op("lt", cn(1), cn(2), cn(2)), 0],
  [op("xor", "<true/>", "<true/>", op("implies", "<false/>", "<false/>")), 1],
  [op("arccoth", cn(2)), Math.atanh(0.5)],
  [`<piecewise><piece>${cn(1)}<false/></piece><otherwise><pi/></otherwise></piecewise>`, Math.PI],
  [`<semantics>${time}<annotation>t</annotation></semantics>`, 1],
  [symbol("avogadro"), 6.02214179e23],
  [ci("A"), left / 2],
  [ci("decay"), left / 2],
  [`<apply>${symbol("rateOf")}${ci("A")}</apply>`, -left / 4],
])("the formula %s", async (formula, value) => {
  expect(await solved(withRule(formula), ["x"])).toEqual(near(value));
});

test("the function that stands for rateOf in older files means it", async () => {
  const lambda = math(`<lambda><bvar>${ci("a")}</bvar><notanumber/></lambda>`);
  const FunctionDefinitions = `<functionDefinition id="rateOf">${lambda}</functionDefinition>`;
  const text = withRule(`<apply>${ci("rateOf")}${ci("A")}</apply>`, { FunctionDefinitions });
  expect(await solved(text, ["x"])).toEqual(near(-left / 4));
});

test("a function's arguments hide the model's names", async () => {
  const lambda = `<lambda><bvar>${ci("k")}</bvar>${op("plus", ci("k"), cn(1))}</lambda>`;
  const FunctionDefinitions = `<functionDefinition id="sin">${math(lambda)}</functionDefinition>`;
  const text = withRule(`<apply>${ci("sin")}${cn(5)}</apply>`, { FunctionDefinitions });
  expect(await solved(text, ["x"])).toEqual([6]);
});

test.each([
  ["Level 2", sbml(decayLists, { level: 2 }), left],
  ["an initial amount", changed('initialConcentration="5"', 'initialAmount="10"'), left],
  ["substance only", changed('id="A"', 'id="A" hasOnlySubstanceUnits="true"'), 10 / Math.E],
  ["a boundary", changed('id="A"', 'id="A" boundaryCondition="true"'), 10],
  [
    "a local parameter",
    changed(
      "</kineticLaw>",
      '<listOfLocalParameters><localParameter id="k" value="2"/></listOfLocalParameters>$&',
    ),
    10 / Math.E,
  ],
  [
    "a conversion factor",
    changed('id="k" value="1"/>', '$&<parameter id="f" value="2"/>', {
      model: 'conversionFactor="f"',
    }),
    10 / Math.E,
  ],
  [
    "stoichiometryMath",
    changed(
      'stoichiometry="1"/>',
      `><stoichiometryMath>${math(op("times", cn(4), time))}</stoichiometryMath></speciesReference>`,
      { level: 2 },
    ),
    10 / Math.E,
  ],
  [
    "an initial assignment",
    sbml({
      ...decayLists,
      InitialAssignments: `<initialAssignment symbol="A">${math(ci("cell"))}</initialAssignment>`,
    }),
    0.4 * left,
  ],
  ["a growing compartment", sbml({ ...decayLists, Rules: rule("rate", "cell", cn(1)) }), 20 / 3],
  ["a reaction that does nothing", changed("<reaction ", '<reaction id="idle"/>$&'), left],
  ["an optional package", changed("<model", "<p:a/>$&", { root: 'xmlns:p="urn:p"' }), left],
])("%s", async (_, text, amount) => {
  expect(await solved(text, ["A"])).toEqual(near(amount));
});

test("a delayed event sets a concentration in the compartment as it is by then", async () => {
  const { Compartments, Species } = decayLists;
  const Events = `<event useValuesFromTriggerTime="true">
    <trigger>${math(op("gt", time, cn(0.25)))}</trigger><delay>${math(cn(0.5))}</delay>
    <listOfEventAssignments><eventAssignment variable="A">${math(time)}</eventAssignment>
    </listOfEventAssignments></event>`;
  const text = sbml({ Compartments, Species, Rules: rule("rate", "cell", cn(1)), Events });
  expect(await solved(text, ["A"])).toEqual(near(0.25 * 2.75));
});

test("a model in moles asks for a scale, and constraints are not passed over in silence", async () => {
  const Constraints = `<constraint>${math("<true/>")}</constraint>`;
  const text = sbml({ ...decayLists, Constraints }, { level: 2 });
  expect(await warningsOf(text)).toEqual(["unchecked-constraint", "moles-without-scale"]);
  expect(await warningsOf(text, { moleculesPerUnit: 10 })).toEqual(["unchecked-constraint"]);
});

const entity = '<!DOCTYPE sbml [<!ENTITY e SYSTEM "model.ent">]>';

test.each([
  [/Algebraic rules/, sbml({ Rules: `<algebraicRule>${math(cn(0))}</algebraicRule>` })],
  [/Fast reactions/, changed('id="decay"', '$& fast="true"')],
  [/delay function/, withRule(`<apply>${symbol("delay")}${ci("A")}${cn(1)}</apply>`)],
  [/Level 1/, changed('level="3"', 'level="1"')],
  [/never expanded/, entity + changed("<ci> k </ci>", "<ci>&e;</ci>")],
  [/not SBML/, "<COPASI/>"],
  [/cut off/, sbml(decayLists).slice(0, 300)],
  [/^Line 8, column 81: .*"kk".*Did you mean "k"/, changed("<ci> k </ci>", "<ci>kk</ci>")],
  [/no <speciess>.*Did you mean "species"/, changed("<species ", "<speciess ")],
  [/"size" must be a number/, changed('size="2"', 'size="2,5"')],
  [/"k" is used twice/, changed('id="decay"', 'id="k"')],
])("refuses with %s", (message, text) => {
  expect(() => parseModel(text)).toThrow(message);
});
