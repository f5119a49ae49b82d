// For a longer search: FUZZ_RUNS=100000 FUZZ_SEED=2 npx vitest run test/studies/setup/options.test.ts
import fc from "fast-check";
import { expect, test } from "vitest";
import { studyCommands } from "../../../src/cli/commands/index.js";
import { parseDistribution } from "../../../src/options/distributions.js";
import { settingsOf, withLists } from "../../../src/options/table.js";
import * as library from "../../../src/node/index.js";
import { gridOf } from "../../../src/studies/sweep/grid.js";
import { unknownOf } from "../../../src/studies/infer/problem/priors.js";
import { fuzzSettings } from "../../formats/support.js";

const { infer, loadData, loadModel, OptionError, parseModel, RefusalError, simulate } = library;
const decay = parseModel("A -> B; k*A; A = 30; B = 0; k = 1");
const small = { seed: 1, backend: "cpu", threads: 1 } as const;

test("a list may be one entry, or the text of its flag", async () => {
  const common = { ...small, paths: 8 };
  const lists = { times: [0, 1], observe: ["A"], set: { k: 2, B: 1 }, quantiles: [0.5] };
  const loose = { times: "0,1", observe: "A", set: ["k=2", "B=1"], quantiles: 0.5 };
  const [one, other] = [
    await simulate(decay, { ...common, ...lists }),
    await simulate(decay, { ...common, ...loose }),
  ];
  expect(other.run.options).toEqual(one.run.options);
  expect(other.observables).toEqual(one.observables);
  await expect(simulate(decay, { times: "0,x" })).rejects.toThrow('not "0,x"');
});

test("in Node the data may be the path of a file", async () => {
  const chain = await loadModel("examples/chain.ant");
  const options = { ...small, prior: "k3=uniform(0,0.1)", threshold: 200, samples: 4 };
  const byPath = await infer(chain, { ...options, data: "examples/chain.csv" });
  const byValue = await infer(chain, { ...options, data: await loadData("examples/chain.csv") });
  expect(byPath.samples).toEqual(byValue.samples);
});

test.each(["lognormal(0,1e3)", "normal(1e300,1)", "uniform(1,1.0000000000000002)"])(
  "the prior %s, in which no step can be taken, is refused",
  (law) => expect(() => unknownOf("k", law)).toThrow(OptionError),
);

test.each([
  { method: "hybrid-tau", step: 1e300 },
  { method: "r-leap", epsilon: 1e-300 },
])("a setting that f32 cannot hold is refused before it is compiled: $method", (options) =>
  expect(simulate(decay, { ...options, until: 1, backend: "gpu" })).rejects.toThrow(RefusalError),
);

const words = "0 1 -1 0.5 1e308 1e999 1e-320 , : = % x ( ) [ ] k log uniform gamma __proto__ /";
const texts = fc
  .array(fc.constantFrom(" ", ...words.split(" ")), { maxLength: 8 })
  .map((parts) => parts.join(""));

function readsOrRefuses(read: () => unknown): void {
  try {
    read();
  } catch (error) {
    expect(error).toBeInstanceOf(OptionError);
  }
}

test("any text or value for any option is read, or refused as an option", () => {
  const table = Object.assign({}, ...studyCommands.map(({ options }) => options));
  const names = fc.constantFrom(...Object.keys(table));
  const values = fc.anything({ withBigInt: true, withNullPrototype: true, withSparseArray: true });
  fc.assert(
    fc.property(names, texts, values, (name, text, value) => {
      readsOrRefuses(() => settingsOf(table, { [name]: table[name].kind.fromTexts([text]) }));
      readsOrRefuses(() => settingsOf(table, withLists(table, { [name]: value })));
      readsOrRefuses(() => parseDistribution(text, "--set k"));
      readsOrRefuses(() => gridOf({ vary: { k: text }, rows: undefined }));
    }),
    fuzzSettings,
  );
});

test("rqmc takes the --sort of array-rqmc, and says that it has no effect", async () => {
  const options = { ...small, until: 1, steps: 2, paths: 16, sort: "hilbert" };
  const { warnings } = await library.estimate(decay, { ...options, estimator: "rqmc" });
  expect(warnings.map(({ code }) => code)).toContain("no-chains-sorted");
});

test("more samples than memory holds are refused at once", async () => {
  const options = { data: { times: [1], columns: { A: [9] } }, prior: "k=uniform(0,2)" };
  await expect(infer(decay, { ...options, samples: 2e6 })).rejects.toThrow("at most 1000000");
});
