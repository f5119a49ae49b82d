// For a longer search: FUZZ_RUNS=100000 FUZZ_SEED=2 npx vitest run test/formats/fuzz.test.ts
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseData } from "../../src/formats/data.js";
import { readNumberTable } from "../../src/formats/table.js";
import { parseModel } from "../../src/formats/parse-model.js";
import { prepareFromText } from "../../src/formats/prepare-text.js";
import { ManyleapError, ModelError } from "../../src/model/errors.js";
import { evaluator } from "../../src/model/expression.js";
import { startingScope } from "../../src/model/network.js";
import { composed, lists, submodel } from "./composed.js";
import {
  antimony,
  ci,
  cn,
  decayLists,
  math,
  network,
  op,
  sbml,
  fuzzSettings as settings,
  symbol,
} from "./support.js";

/** Any input gives a network or a model error that speaks of the model. */
function readsOrRefuses(content: string | Uint8Array): void {
  try {
    const model = parseModel(content);
    for (const amounts of ["real", "whole"] as const) prepareFromText(model, { amounts });
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    expect(error.message).not.toMatch(/undefined"|\[object/);
  }
}

const wordsOf = (text: string) => text.match(/<[^<>]*>|[\w.]+|[^]/g) ?? [];

const strangers = (
  `NaN 1e999 -1 0 __proto__ constructor time end is in delete var const at after rateOf( ' := $ ` +
  `( ) , . ; " \\ -- \n default_compartment one.P one.J is[ ] <sep/> <apply/> <math/> <ci/> & #`
).split(" ");

/** The text with a few of its words dropped, or put in place of or before others. */
function mutations(text: string, words = wordsOf(text)) {
  const edit = fc.tuple(
    fc.noBias(fc.nat(words.length - 1)),
    fc.nat(2),
    fc.constantFrom("", "", ...words, ...strangers),
  );
  return fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) => {
    const edited = [...words];
    for (const [at, count, word] of edits) edited.splice(at, count, word);
    return edited.join("");
  });
}

const richSbml = sbml({
  FunctionDefinitions: `<functionDefinition id="f">
    ${math(`<lambda><bvar>${ci("x")}</bvar>${op("root", ci("x"))}</lambda>`)}</functionDefinition>`,
  ...decayLists,
  Rules: `<rateRule variable="cell">${math(`<apply>${ci("f")}${ci("A")}</apply>`)}</rateRule>`,
  Events: `<event><trigger>${math(op("gt", symbol("time"), cn(1)))}</trigger>
    <delay>${math(`<apply>${symbol("rateOf")}${ci("A")}</apply>`)}</delay><listOfEventAssignments>
    <eventAssignment variable="A">${math(ci("decay"))}</eventAssignment>
    </listOfEventAssignments></event>`,
});

const richComp = composed(
  {
    Parameters: `<parameter id="f" value="2"/><parameter id="p" value="1"><c:listOfReplacedElements>
      <c:replacedElement c:submodelRef="one" c:portRef="k" c:conversionFactor="f"/>
      </c:listOfReplacedElements></parameter><parameter id="q"><c:replacedBy c:submodelRef="one"
      c:idRef="two"><c:sBaseRef c:idRef="k"/></c:replacedBy></parameter>`,
    Submodels: submodel("one", "outer", 'c:timeConversionFactor="f" c:extentConversionFactor="p"'),
  },
  {
    inner: lists(decayLists),
    outer: lists({
      ...decayLists,
      Ports: '<c:port c:id="k" c:idRef="k"/>',
      Submodels: submodel(
        "two",
        "inner",
        "",
        '<c:listOfDeletions><c:deletion c:idRef="decay"/></c:listOfDeletions>',
      ),
    }),
  },
);

const richNetwork = network("1 1,1 3 0.5*f\n2 1,2 3,2 MM k K", {
  functions: "1 f() if(Total>5,k,sign(K))",
});

test.each([
  ["Antimony", mutations(antimony)],
  ["SBML's elements", mutations(richSbml)],
  ["SBML's words", mutations(richSbml, richSbml.match(/\w+|[^]/g))],
  ["submodels' elements", mutations(richComp)],
  ["submodels' words", mutations(richComp, richComp.match(/\w+|[^]/g))],
  ["a network", mutations(richNetwork)],
])("mutations of %s", (_, texts) => {
  fc.assert(fc.property(texts, readsOrRefuses), settings);
});

test("statements in any combination", () => {
  const name = fc.constantFrom("a", "b", "c", "m.S", "m.J", "m", "2");
  const forms = (
    "1 = 2|1 := 2*3|1' = 2|1 is 2|1 * 3 is 2|1 in 2|species 1|compartment 1|delete 1|const 1|" +
    "1 -> 2; 3|3: 1 2 -> ; 1|1: at 2 > 1: 3 = 1|1.delay = 2|1 := rateOf(2)|1: part(2)|" +
    "substanceOnly 1|1.conversionFactor = 2|reaction 1|1: part(), timeconv = 2 in 3"
  ).split("|");
  const statement = fc
    .tuple(fc.constantFrom(...forms), name, name, name)
    .map((parts) => parts[0].replace(/[123]/g, (digit) => parts[digit]));
  const opening = "model part(S)\nJ: S -> ; S\nend\nm: part(); a = 1; b = 2; c = 3\n";
  const texts = fc.array(statement, { maxLength: 5 }).map((lines) => opening + lines.join("\n"));
  fc.assert(fc.property(texts, readsOrRefuses), settings);
});

test("every beginning of a file, and arbitrary bytes", () => {
  for (const file of [antimony, richSbml, richNetwork, gzipSync(antimony)]) {
    for (let length = 0; length < file.length; length++) readsOrRefuses(file.slice(0, length));
  }
  fc.assert(fc.property(fc.uint8Array(), readsOrRefuses), settings);
});

test("arithmetic groups as JavaScript's does", () => {
  const { formula } = fc.letrec<{ formula: string }>((tie) => ({
    formula: fc.oneof(
      { maxDepth: 5 },
      fc.integer({ min: 1, max: 9 }).map(String),
      fc.tuple(tie("formula"), fc.constantFrom(..."+-*/"), tie("formula")).map((p) => p.join(" ")),
      tie("formula").map((inner) => `(${inner})`),
      tie("formula").map((inner) => `- ${inner}`),
    ),
  }));
  const agrees = (text: string) => {
    const wanted = new Function(`return ${text}`)();
    const { network, parameterSet } = prepareFromText(parseModel(`x := ${text}`), {
      amounts: "real",
    });
    expect(evaluator(startingScope(network, parameterSet))(network.observables[0].value) + 0).toBe(
      wanted + 0,
    );
  };
  fc.assert(fc.property(formula, agrees), settings);
});

test("a mutated table gives finite numbers, or is refused", () => {
  const tables = ['# A title\ntime,A,"[B]"\n0,1.5,NA\n2,3e2,4\n', "t;A\r\n0,5;1,25\r\n1;\t-2\r\n"];
  const readers = [
    (text: string) => Object.values(parseData(text).columns),
    (text: string) => readNumberTable(text, "rows").map(Object.values),
  ];
  const mutated = fc.oneof(...tables.map((text) => mutations(text)));
  fc.assert(
    fc.property(mutated, fc.constantFrom(...readers), (text, read) => {
      try {
        return read(text)
          .flat()
          .every((value) => value === null || Number.isFinite(value));
      } catch (error) {
        return error instanceof ManyleapError;
      }
    }),
    settings,
  );
});

// Each would take minutes if the time grew with the square of the length.
test("a table with very many columns, spaces or digits is read in one pass", () => {
  const names = Array.from({ length: 50_000 }, (_, at) => `a${at}`);
  expect(parseData(`time,${names}\n1${",2".repeat(names.length)}`).columns.a9).toEqual([2]);
  expect(parseData(`time A\n1${" ".repeat(1e6)}2`).columns.A).toEqual([2]);
  expect(() => parseData(`time,A\n1,${"1".repeat(1e6)}x`)).toThrow("is no number");
});
