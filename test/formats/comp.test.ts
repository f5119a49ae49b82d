// SBML models with submodels, against the closed forms of their flat models.
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { loadModel, parseModel, simulate } from "../../src/node/index.js";
import { composed, external, lists, submodel } from "./composed.js";
import { ci, cn, decayLists, math, near, op, sbml, solved, symbol } from "./support.js";

const { exp } = Math;
const parameter = (id: string, value: number, inside = "") =>
  `<parameter id="${id}" metaid="meta_${id}" value="${value}">${inside}</parameter>`;
const rule = (kind: string, variable: string, formula: string) =>
  `<${kind}Rule metaid="rule_${variable}" variable="${variable}">${math(formula)}</${kind}Rule>`;
const replaces = (attributes: string, inside = "") =>
  `<c:listOfReplacedElements><c:replacedElement c:submodelRef="one" ${attributes}>${inside}` +
  `</c:replacedElement></c:listOfReplacedElements>`;
const replacedBy = (id: string, from = "one") =>
  `<c:replacedBy c:submodelRef="${from}" c:idRef="${id}"/>`;
const deleting = (...references: string[]) =>
  `<c:listOfDeletions>${references.map((each) => `<c:deletion ${each}/>`).join("")}</c:listOfDeletions>`;
const namesIn = (text: string) => parseModel(text).quantities.map(({ name }) => name);

const decay = lists(decayLists);
const one = submodel("one", "decay");

test("each use of a definition has its own elements, under its prefix", async () => {
  const pair = lists({ Submodels: one + submodel("two", "decay") });
  const text = composed({ Submodels: submodel("pair", "pair") }, { decay, pair });
  const set = { pair__two__k: 3 };
  const found = await solved(text, ["pair__one__A", "pair__two__A"], 1, { set });
  expect(found).toEqual(near(10 * exp(-0.5), 10 * exp(-1.5)));
});

test.each(['c:idRef="k"', 'c:portRef="rate"', 'c:metaIdRef="meta_k"'])(
  "an outer parameter replaces the one at %s",
  async (reference) => {
    const Ports = '<c:port c:id="rate" c:idRef="k"/>';
    const inner = lists({ ...decayLists, Parameters: parameter("k", 1), Ports });
    const main = { Parameters: parameter("fast", 4, replaces(reference)), Submodels: one };
    const text = composed(main, { decay: inner });
    expect(namesIn(text)).not.toContain("one__k");
    expect(await solved(text, ["one__A"])).toEqual(near(10 * exp(-2)));
  },
);

test("factors multiply along nested replacements, in formulas and in their targets", async () => {
  const inner = lists({
    Parameters: parameter("x", 0) + parameter("seen", 0),
    Rules: rule("rate", "x", cn(1)) + rule("assignment", "seen", ci("x")),
  });
  const level = (factor: number) => ({
    Parameters:
      parameter("x", 60, replaces('c:idRef="x" c:conversionFactor="f"')) + parameter("f", factor),
  });
  const middle = lists({ ...level(2), Submodels: submodel("one", "inner") });
  const text = composed({ ...level(3), Submodels: submodel("one", "middle") }, { inner, middle });
  expect(await solved(text, ["x", "one__one__seen"])).toEqual([66, 11]);
});

test("replacedBy keeps the inner element under the outer id, and joins two submodels", async () => {
  const slow = lists({ ...decayLists, Parameters: parameter("k", 0.2) });
  const Parameters = parameter("rate", 99, replaces('c:idRef="k"') + replacedBy("k", "two"));
  const text = composed({ Parameters, Submodels: one + submodel("two", "slow") }, { decay, slow });
  expect(await solved(text, ["rate", "one__A"])).toEqual(near(0.2, 10 * exp(-0.1)));
});

test("a nested reference reaches an element that has given way to a deeper one", async () => {
  const middle = lists({ Parameters: parameter("p", 7, replacedBy("k")), Submodels: one });
  const outer = lists({ Submodels: submodel("mid", "middle") });
  const Parameters = parameter("q", 4, replaces('c:idRef="mid"', '<c:sBaseRef c:idRef="p"/>'));
  const main = { Parameters, Submodels: submodel("one", "outer") };
  const text = composed(main, { decay, middle, outer });
  expect(await solved(text, ["one__mid__one__A"])).toEqual(near(10 * exp(-2)));
});

test("time and extent are converted, and a submodel still sees its own scales", async () => {
  const inner = lists({
    ...decayLists,
    Parameters: ["k", "clock", "ramp", "flux", "slope", "at"]
      .map((id) => parameter(id, 1))
      .join(""),
    Rules:
      rule("assignment", "clock", symbol("time")) +
      rule("rate", "ramp", cn(1)) +
      rule("assignment", "flux", ci("decay")) +
      rule("assignment", "slope", `<apply>${symbol("rateOf")}${ci("ramp")}</apply>`),
    Events: `<event useValuesFromTriggerTime="false">
      <trigger>${math(op("geq", symbol("time"), cn(0.25)))}</trigger><delay>${math(cn(0.5))}</delay>
      <listOfEventAssignments><eventAssignment variable="at">${math(symbol("time"))}</eventAssignment>
      </listOfEventAssignments></event>`,
  });
  const factors = 'c:timeConversionFactor="minute" c:extentConversionFactor="batch"';
  const Parameters = parameter("minute", 60) + parameter("batch", 3);
  const text = composed({ Parameters, Submodels: submodel("one", "inner", factors) }, { inner });
  const observe = ["A", "clock", "ramp", "flux", "slope", "at"].map((id) => `one__${id}`);
  expect(await solved(text, observe, 120)).toEqual(near(10 * exp(-3), 2, 3, 5 * exp(-3), 1, 0.75));
});

describe("local parameters", () => {
  const local = `<listOfLocalParameters><localParameter id="k" metaid="local" value="4"/></listOfLocalParameters>`;
  const Reactions = decayLists.Reactions.replace("</kineticLaw>", `${local}$&`);
  const definitions = { decay: lists({ ...decayLists, Reactions }) };
  const left = async (main: Record<string, string>, options = {}) =>
    solved(composed({ Submodels: one, ...main }, definitions), ["one__A"], 1, options);

  test("keep their names, and may be replaced or deleted", async () => {
    expect(await left({})).toEqual(near(10 * exp(-2)));
    expect(await left({}, { set: { "one__decay.k": 6 } })).toEqual(near(10 * exp(-3)));
    const Parameters = parameter("p", 8, replaces('c:metaIdRef="local"'));
    expect(await left({ Parameters })).toEqual(near(10 * exp(-4)));
    const Submodels = submodel("one", "decay", "", deleting('c:metaIdRef="local"'));
    expect(await left({ Submodels })).toEqual(near(10 * exp(-0.5)));
  });

  test("do not hide an outer parameter of the same id", async () => {
    const Submodels = submodel("one", "decay", 'c:timeConversionFactor="k"');
    expect(await left({ Parameters: parameter("k", 10), Submodels })).toEqual(near(10 * exp(-0.2)));
  });
});

test("a function's arguments are its own, and the function may be replaced", async () => {
  const times = (factor: number, inside = "") =>
    `<functionDefinition id="f">${inside}` +
    `${math(`<lambda><bvar>${ci("x")}</bvar>${op("times", cn(factor), ci("x"))}</lambda>`)}</functionDefinition>`;
  const inner = lists({
    FunctionDefinitions: times(2),
    Parameters: parameter("x", 100) + parameter("y", 0),
    Rules: rule("assignment", "y", `<apply>${ci("f")}${cn(5)}</apply>`),
  });
  const Submodels = submodel("one", "inner") + submodel("two", "inner");
  const main = { FunctionDefinitions: times(3, replaces('c:idRef="f"')), Submodels };
  expect(await solved(composed(main, { inner }), ["one__y", "two__y"])).toEqual([15, 10]);
});

test("rules, event assignments, species references, submodels and deletions can be deleted", async () => {
  const sets = (id: string) =>
    `<eventAssignment metaid="sets_${id}" variable="${id}">${math(cn(9))}</eventAssignment>`;
  const inner = lists({
    ...decayLists,
    Parameters: ["k", "x", "y", "z"].map((id) => parameter(id, 1)).join(""),
    Reactions: decayLists.Reactions.replace("<speciesReference", '$& id="used"'),
    Rules: rule("rate", "x", cn(1)),
    Events: `<event><trigger>${math(op("gt", symbol("time"), cn(0.5)))}</trigger>
      <listOfEventAssignments>${sets("y")}${sets("z")}</listOfEventAssignments></event>`,
    Submodels:
      submodel("kept", "decay", "", deleting('c:id="stop" c:idRef="decay"')) +
      submodel("dropped", "decay"),
  });
  const deletions = deleting(
    ...["rule_x", "sets_y"].map((id) => `c:metaIdRef="${id}"`),
    ...["used", "stop", "dropped"].map((id) => `c:idRef="${id}"`),
  );
  const text = composed({ Submodels: submodel("one", "inner", "", deletions) }, { decay, inner });
  const observe = ["x", "y", "z", "A", "kept__A"].map((id) => `one__${id}`);
  expect(await solved(text, observe)).toEqual(near(1, 1, 9, 10, 10 * exp(-0.5)));
  expect(namesIn(text)).not.toContain("one__dropped__A");
});

test("a species takes its own model's conversion factor, and a unit may be replaced", async () => {
  const unit = (id: string, scale: number, inside = "") =>
    `<unitDefinition id="${id}">${inside}<listOfUnits><unit kind="mole" scale="${scale}"/></listOfUnits></unitDefinition>`;
  const inner = lists({
    ...decayLists,
    UnitDefinitions: unit("u", -3),
    Parameters: parameter("k", 1) + parameter("f", 4),
  });
  const textWith = (UnitDefinitions: string) =>
    composed({ UnitDefinitions, Submodels: one }, { decay: inner }).replace(
      'modelDefinition id="decay"',
      '$& conversionFactor="f" substanceUnits="u"',
    );
  expect(await solved(textWith(""), ["one__A"])).toEqual(near(10 * exp(-2)));
  expect(parseModel(textWith(unit("u", -6))).molesPerUnit).toBeCloseTo(1e-3, 12);
  const replaced = textWith(unit("v", -6, replaces('c:unitRef="u"')));
  expect(parseModel(replaced).molesPerUnit).toBeCloseTo(1e-6, 12);
});

test("a flat id that is taken gains an underscore", async () => {
  const text = composed({ Parameters: parameter("one__k", 50), Submodels: one }, { decay });
  expect(await solved(text, ["one__k", "one__k_", "one__A"])).toEqual(near(50, 1, 10 * exp(-0.5)));
});

const replacesK = replaces('c:idRef="k"');

test.each<[RegExp, Record<string, string>]>([
  [/no model "decya". Did you mean "decay"/, { Submodels: submodel("one", "decya") }],
  [/holds itself/, { Submodels: submodel("one", "m") }],
  [/"one" is used twice/, { Submodels: one + one }],
  [/comp has no <subModel>/, { Submodels: "<c:subModel/>" }],
  [
    /no id "cel". Did you mean "cell"/,
    { Parameters: parameter("p", 1, replaces('c:idRef="cel"')) },
  ],
  [/no port "k"/, { Parameters: parameter("p", 1, replaces('c:portRef="k"')) }],
  [/needs exactly one of/, { Parameters: parameter("p", 1, replaces("")) }],
  [/replaced twice/, { Parameters: parameter("p", 1, replacesK) + parameter("q", 1, replacesK) }],
  [/cannot be replaced/, { Parameters: parameter("p", 1, replacesK + replacedBy("k")) }],
  [
    /"k" is used here, but was deleted/,
    { Submodels: submodel("one", "decay", "", deleting('c:idRef="k"')) },
  ],
  [
    /depends on itself/,
    {
      Parameters:
        parameter("p", 1, replaces('c:idRef="k" c:conversionFactor="f"')) +
        parameter("f", 1, replacedBy("k")),
    },
  ],
])("is refused with %s", (message, main) => {
  expect(() => parseModel(composed({ Submodels: one, ...main }, { decay }))).toThrow(message);
});

test("a submodel cannot read a name of the model around it", () => {
  const inner = decay.replace(ci("k"), ci("outer"));
  const text = composed({ Parameters: parameter("outer", 1), Submodels: one }, { decay: inner });
  expect(() => parseModel(text)).toThrow(/no id "outer"/);
});

test("the depth and the size of the flat model are limited", () => {
  const nested = (depth: number, ids: string[], leaf = "") => {
    const uses = (at: number) => ({ Submodels: ids.map((id) => submodel(id, `d${at}`)).join("") });
    const levels = Array.from({ length: depth }, (_, at) => [`d${at + 1}`, lists(uses(at))]);
    return composed(uses(depth), { d0: leaf, ...Object.fromEntries(levels) });
  };
  expect(() => parseModel(nested(100, ["a"]))).toThrow(/more than 100 levels/);
  expect(() => parseModel(nested(30, ["a", "b"]))).toThrow(/more than 100,000 submodels/);
  const sum = lists({ Rules: rule("rate", "x", op("plus", cn(1).repeat(1000))) });
  expect(() => parseModel(nested(12, ["a", "b"], sum))).toThrow(/more than 2,500,000 elements/);
});

describe("external models", () => {
  const top = mkdtempSync(join(tmpdir(), "manyleap-comp-"));
  afterAll(() => rmSync(top, { recursive: true }));
  const write = (path: string, text: string) => {
    mkdirSync(dirname(join(top, path)), { recursive: true });
    writeFileSync(join(top, path), text);
    return join(top, path);
  };
  const using = (source: string) => composed({ Submodels: one }, {}, external("decay", source));
  const load = (source: string) => loadModel(write("model/main.xml", using(source)));
  const outside = write("outside.xml", sbml(decayLists));
  write("model/my decay.xml", sbml(decayLists).replace("version2/core", "version1/core"));

  test("are found from the file that names them, through a chain of definitions", async () => {
    write("model/parts/index.xml", composed({}, {}, external("next", "../my%20decay.xml")));
    const text = composed({ Submodels: one }, {}, external("decay", "parts\\index.xml", "next"));
    const model = await loadModel(write("model/main.xml", text));
    const { observables } = await simulate(model, { method: "ode", times: [1] });
    expect(observables[0].mean[0]).toBeCloseTo(10 * exp(-0.5), 4);
  });

  test.each([
    "../outside.xml",
    "%2e%2e/outside.xml",
    outside,
    `file://${outside}`,
    "urn:a:b",
    "https://models.invalid/a.xml",
  ])("are not read from outside the folder (%#)", (source) =>
    expect(load(source)).rejects.toThrow(/main\.xml:\d+.*not in the model's folder/),
  );

  test("are plain files, and no links out of the folder", async () => {
    symlinkSync(outside, join(top, "model/link.xml"));
    await expect(load("link.xml")).rejects.toThrow(/link leads out/);
    mkdirSync(join(top, "model/folder"));
    await expect(load("folder")).rejects.toThrow(/not a plain file/);
    await expect(load("missing.xml")).rejects.toThrow(/main\.xml:\d+.*missing\.xml.*no such file/);
  });

  test("need a folder", () => {
    expect(() => parseModel(using("a.xml"))).toThrow(/"a\.xml", but was given without its folder/);
  });

  test("may not form a loop", async () => {
    await expect(load("main.xml")).rejects.toThrow(/holds itself/);
    const text = composed({ Submodels: one }, {}, external("decay", "main.xml", "decay"));
    await expect(loadModel(write("model/main.xml", text))).rejects.toThrow(/never reach a model/);
  });

  test("have their faults reported in their own file and line", async () => {
    write("model/bad.xml", sbml(decayLists).replace('value="1"', 'value="one"'));
    const fault = { fileName: join(top, "model/bad.xml"), line: 5 };
    await expect(load("bad.xml")).rejects.toMatchObject(fault);
    const root =
      'xmlns:p="http://www.sbml.org/sbml/level3/version1/multi/version1" p:required="true"';
    write(
      "model/multi.xml",
      sbml(decayLists, { root }).replace("<species ", '$&p:speciesType="t" '),
    );
    await expect(load("multi.xml")).rejects.toThrow(/multi\.xml:4.*package "multi"/);
  });
});
