// COMBINE archives, and the SED-ML in them.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { strToU8, zipSync } from "fflate";
import { expect, onTestFinished, test } from "vitest";
import {
  estimate,
  merge,
  type Model,
  ModelError,
  parseModel,
  paths,
  simulate,
} from "../../src/node/index.js";
import { modelHash } from "../../src/studies/model-hash.js";
import { archiveAsText } from "../../src/web/inputs/archive.js";
import { composed, external, submodel } from "./composed.js";
import { ci, cn, decayLists, math, op, sbml, symbol } from "./support.js";

const decay = sbml(decayLists);
const K = "/s:sbml/s:model/s:listOfParameters/s:parameter[@id='k']";
const A = "/s:sbml/s:model/s:listOfSpecies/s:species[@id='A']";

const change = (target: string, value: number | string) =>
  `<changeAttribute target="${target}" newValue="${value}"/>`;
const model = (id: string, source: string, changes = "") =>
  `<model id="${id}" source="${source}"><listOfChanges>${changes}</listOfChanges></model>`;
const task = (id: string, of: string) =>
  `<task id="${id}" modelReference="${of}" simulationReference="s"/>`;
const course = (initial: number, start: number, end: number, steps = 'numberOfPoints="2"') =>
  `<uniformTimeCourse id="s" initialTime="${initial}" outputStartTime="${start}"
    outputEndTime="${end}" ${steps}><algorithm kisaoID="KISAO:0000029"/></uniformTimeCourse>`;

function sedMl(own: Record<string, string> = {}): string {
  const usual = {
    Models: model("m", "decay.xml"),
    Simulations: course(0, 1, 2),
    Tasks: task("t", "m"),
  };
  const lists = Object.entries({ ...usual, ...own }).map(
    ([name, items]) => `<listOf${name}>${items}</listOf${name}>`,
  );
  return `<sedML xmlns="http://sed-ml.org/sed-ml/level1/version3">\n${lists.join("\n")}</sedML>`;
}

function zipped(files: Record<string, string>, level: 0 | 6 = 6): Uint8Array {
  const entries = Object.entries(files).map(([name, text]) => [name, strToU8(text)]);
  return zipSync(Object.fromEntries(entries), { level });
}

function withManifest(files: Record<string, string>, master = ""): Record<string, string> {
  const contents = Object.entries(files).map(([name, text]) => {
    const format = `http://identifiers.org/combine.specifications/${text.includes("<sedML") ? "sed-ml" : "sbml"}`;
    return `<content location="./${name}" format="${format}" master="${name === master}"/>`;
  });
  return { ...files, "manifest.xml": `<omexManifest>${contents.join("")}</omexManifest>` };
}

const read = (files: Record<string, string>, master?: string) =>
  parseModel(zipped(withManifest(files, master)), { fileName: "a.omex" });
const experiment = (own?: Record<string, string>, text = decay) =>
  read({ "decay.xml": text, "run.sedml": sedMl(own) }, "run.sedml");
const changed = (changes: string, text?: string) =>
  experiment({ Models: model("m", "decay.xml", changes) }, text);
const timesOf = async (read: Model, options = {}) =>
  (await simulate(read, { method: "ode", ...options })).times;

async function expectDecay(read: Model, amount: number, k: number): Promise<void> {
  const { observables } = await simulate(read, { method: "ode", times: [1] });
  expect(observables[0].mean[0]).toBeCloseTo(amount * Math.exp(-k / 2), 3);
}

test("the first task of the master file is followed through derived models, in order", async () => {
  const Models =
    model("last", "#middle", change(`${K}/@value`, 3)) +
    model("base", "../decay.xml", change(`${K}/@value`, 2) + change(`${A}/@initialAmount`, 40)) +
    model("middle", "base") +
    model("other", "#base", "<computeChange/>");
  const Tasks = task("t", "last") + task("later", "other");
  const master = sedMl({ Models, Tasks, Outputs: '<report id="table"/><plot2D id="figure"/>' });
  const found = read(
    { "a.sedml": sedMl(), "decay.xml": decay, "runs/b.xml": master },
    "runs/b.xml",
  );
  await expectDecay(found, 40, 3);
  expect(found.warnings).toEqual([
    {
      code: "unused-in-archive",
      message:
        `The archive's model is "decay.xml". Not used: algorithm KISAO:0000029 (--method chooses ` +
        `one); model "other"; task "later"; report "table"; plot2D "figure"; file "a.sedml".`,
    },
  ]);
});

test("a repeated task is run as its first subtask, and named as unused", async () => {
  const subtasks = '<subTask order="2" task="t"/><subTask order="1" task="u"/>';
  const found = experiment({
    Models: model("m", "decay.xml") + model("n", "#m", change(K, 4)),
    Tasks: `<repeatedTask id="scan"><listOfSubTasks>${subtasks}</listOfSubTasks></repeatedTask>${task("t", "m")}${task("u", "n")}`,
  });
  await expectDecay(found, 10, 4);
  expect(found.warnings[0].message).toContain('repeatedTask "scan"; task "t"');
});

test.each([
  ["/s:sbml/s:model/descendant::*[@id=&quot;k&quot;]/@value", 10, 7],
  ["//s:parameter[@id='k']", 10, 7],
  ["/sbml/model/listOfParameters/parameter[1]/@value", 10, 7],
  [A, 14, 1],
  [`${A}/@initialAmount`, 7, 1],
])("a change may have the target %s", (target, amount, k) =>
  expectDecay(changed(change(target, 7)), amount, k),
);

test.each([
  [/0 elements match/, change(K.replace("'k'", "'j'"), 1)],
  [/4 elements match/, change("/sbml/model/*/@value", 1)],
  [/no attribute "valeu"/, change(`${K}/@valeu`, 1)],
  [/"0,5" is no number/, change(`${K}/@value`, "0,5")],
  [/of a form that is not supported/, change("//parameter[last()]/@value", 1)],
  [/only <changeAttribute>/, `<computeChange target="${K}"/>`],
])("a change is refused with %s", (message, changes) => {
  expect(() => changed(changes)).toThrow(message);
  expect(() => changed(changes)).toThrow(/^a\.omex\/run\.sedml:2:/);
});

test("a change that an initial assignment would undo is refused", () => {
  const InitialAssignments = `<initialAssignment symbol="k">${math(cn(2))}</initialAssignment>`;
  const text = sbml({ ...decayLists, InitialAssignments });
  expect(() => changed(change(`${K}/@value`, 3), text)).toThrow(/overrides "k"/);
});

test.each<[RegExp, Record<string, string>]>([
  [/not in the model's folder or archive/, { Models: model("m", "urn:miriam:biomodels.db:B") }],
  [/not in the model's folder or archive/, { Models: model("m", "../decay.xml") }],
  [/does not hold the file "Decay.xml". Did you mean/, { Models: model("m", "Decay.xml") }],
  [/Break the loop/, { Models: model("m", "#n") + model("n", "#m") }],
  [/no model "n"/, { Tasks: task("t", "n") }],
  [/rising order/, { Simulations: course(0, 3, 2) }],
  [/below 1,000,000/, { Simulations: course(0, 0, 2, 'numberOfSteps="1e9"') }],
])("SED-ML is refused with %s (%#)", (message, own) => {
  expect(() => experiment(own)).toThrow(message);
});

test("the task's times are defaults, and are in no hash", async () => {
  const found = experiment();
  expect(await timesOf(found)).toEqual([1, 1.5, 2]);
  expect(await timesOf(found, { times: [5] })).toEqual([5]);
  expect(await timesOf(found, { until: 8, points: 2 })).toEqual([0, 8]);
  expect(await timesOf(found, { points: 3 })).toEqual([0, 1, 2]);
  const fromZero = experiment({ Simulations: course(0, 0, 0.3, 'numberOfSteps="3"') });
  expect(await timesOf(fromZero)).toEqual([0, 0.1, 0.2, 0.3]);
  const few = { paths: 10, seed: 1, backend: "cpu" } as const;
  for await (const { times } of paths(found, few)) expect(times).toEqual([1, 1.5, 2]);
  const { estimates } = await estimate(found, { ...few, estimator: "monte-carlo" });
  expect(estimates.map(({ time }) => time)).toEqual([2]);
  expect(modelHash(found)).toBe(modelHash(parseModel(decay)));
});

test("shards and checkpoints keep the default times", async () => {
  const checkpoint = join(mkdtempSync(join(tmpdir(), "manyleap-omex-")), "work");
  onTestFinished(() => rmSync(join(checkpoint, ".."), { recursive: true }));
  const [found, options] = [experiment(), { paths: 600, seed: 1, backend: "cpu" } as const];
  const { times, observables } = await simulate(found, options);
  const shards = ["0/2", "1/2"].map((shard) => simulate(found, { ...options, shard }));
  expect(await merge(await Promise.all(shards))).toMatchObject({ times, observables });
  expect(await simulate(found, { ...options, checkpoint })).toMatchObject({ times, observables });
  const longer = experiment({ Simulations: course(0, 1, 3) });
  await expect(simulate(longer, { ...options, checkpoint })).rejects.toThrow(/times/);
});

test("a task that starts late is shifted, unless its model reads the time", async () => {
  const late = { Simulations: course(10, 11, 12) };
  expect(await timesOf(experiment(late))).toEqual([1, 1.5, 2]);
  expect(experiment(late).warnings.map(({ code }) => code)).toContain("shifted-time");
  const timed = decay.replace(ci("k"), op("times", symbol("time"), ci("k")));
  expect(() => experiment(late, timed)).toThrow(/starts at time 10.*reads the time/);
});

test("a steady state gives no times", async () => {
  const found = experiment({ Simulations: '<steadyState id="s"/>' });
  expect(found.warnings[0].message).toContain('steadyState "s"');
  await expect(timesOf(found)).rejects.toThrow(/Say how long to run/);
});

const outer = composed({ Submodels: submodel("one", "d") }, {}, external("d", "parts/decay.xml"));

test("without SED-ML, the model is the only one or the master", async () => {
  expect(read({ "decay.xml": decay })).toEqual(parseModel(decay));
  await expectDecay(read({ "parts/decay.xml": decay, "outer.xml": outer }), 10, 1);
  const two = { "decay.xml": decay, "fast.xml": decay.replace('value="1"', 'value="5"') };
  expect(() => read(two)).toThrow(/the models "decay.xml", "fast.xml", and no SED-ML/);
  await expectDecay(read(two, "fast.xml"), 10, 5);
  expect(read(two, "fast.xml").warnings[0].message).toContain('file "decay.xml"');
  expect(() => parseModel(zipped({ "notes.txt": "none" }))).toThrow(/holds no model/);
});

test("a folder may be zipped whole, with the extras of macOS or without a manifest", async () => {
  const files = { "decay.xml": decay, "run.xml": sedMl() };
  for (const all of [withManifest(files), files]) {
    const inFolder = Object.entries(all).map(([name, text]) => [`study/${name}`, text]);
    const extras = { "study/": "", "__MACOSX/study/._decay.xml": "\0" };
    const found = parseModel(zipped({ ...extras, ...Object.fromEntries(inFolder) }));
    expect(await timesOf(found)).toEqual([1, 1.5, 2]);
  }
});

test("a damaged archive is refused, never misread", () => {
  const whole = zipped({ "m.ant": "A -> ; 2*A; A = 100" }, 0);
  const hash = modelHash(parseModel(whole));
  for (let at = 4; at < whole.length; at++) {
    expect(() => parseModel(whole.subarray(0, Math.min(at, whole.length - 22)))).toThrow(/damaged/);
    let found = hash;
    try {
      found = modelHash(parseModel(whole.with(at, whole[at] ^ 1)));
    } catch (error) {
      expect(error).toBeInstanceOf(ModelError);
    }
    expect(found).toBe(hash);
  }
});

test("the unpacked size is limited, whatever an entry declares", () => {
  const padding = Array.from({ length: 80_000 }, (_, at) => Math.sin(at).toFixed(9)).join("");
  const bytes = Buffer.from(zipped({ "m.ant": `A -> ; A; A = 1 // ${padding}` }));
  const sizeAt = bytes.lastIndexOf("PK\x01\x02") + 24;
  bytes.writeUInt32LE(257 * 2 ** 20, sizeAt);
  expect(() => parseModel(bytes)).toThrow(/more than 256 MB/);
  bytes.writeUInt32LE(15, sizeAt);
  expect(() => parseModel(bytes)).toThrow(/damaged/);
});

test("the app's text of an archive is the same model, with its changes and submodels", () => {
  const half = '<cn type="rational"> 1 <sep/> 2 </cn>';
  const inner = decay.replace(ci("k"), half).replace('id="A"', '$& name="&lt;A&gt; &amp; B"');
  const main = outer.replace(
    "<c:listOfSubmodels>",
    `<listOfParameters><parameter id="k" value="1"/></listOfParameters>$&`,
  );
  const script = sedMl({ Models: model("m", "outer.xml", change(K, 3)) });
  const bytes = zipped({ "parts/decay.xml": inner, "outer.xml": main, "run.sedml": script });
  const { text, ...rest } = archiveAsText(bytes, "a.omex");
  expect(modelHash(parseModel(text))).toBe(modelHash(parseModel(bytes)));
  expect(rest).toEqual({
    fileName: "outer.xml",
    until: 2,
    notice: expect.stringMatching(/Not used/),
  });
});
