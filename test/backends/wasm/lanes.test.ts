// A path's numbers depend on its index alone, whatever lanes, threads or batches it shares.
import { expect, test } from "vitest";
import { mergeSummaries } from "../../../src/backends/summary.js";
import { createWasmBackend } from "../../../src/backends/wasm/backend.js";
import { ModelError } from "../../../src/model/errors.js";
import { parseModel, simulate } from "../../../src/node/index.js";
import { numbersOf } from "../../support/command.js";
import { direct, gene, gridOf, jobOf, runJob, sample, tau } from "../../support/jobs.js";
import { binomialLaw, expectWithinError, lawScore, poissonLaw } from "../../support/statistics.js";

const backend = "wasm";

const adaptive = { name: "adaptive-tau", epsilon: 0.1, rule: "species", critical: 10 };
const pairs = [
  { name: "leap-pair", grid: gridOf(0.1), refinement: 2 },
  { name: "exact-pair", grid: gridOf(0.1) },
  { name: "adaptive-pair", control: 0.3, fineControl: 0.1 },
  { name: "adaptive-exact-pair", control: 0.3 },
];
const branching =
  "X -> 2 X; 9*X; X -> ; 8*X; -> Y; X^1.5; X = 2; Y = 0\nat (time > 0.45): X = 3*X/2";
const everything = `go: -> X; 40*v*(1 + sin(9*time)); go.delay = 0.1; X -> ; k*X; X = 0; k = 1; v = 1
  v' = -v; at X > 6: k = 9; at 0.05 after X < 2: k = 1`;
/** Only on some paths does B become tiny beside A, and it comes later in the running sum. */
const tinyRate = "-> A; a; -> B; 1e-3; -> C; 1; A = 0; B = 0; C = 0; a = 1e-9\nat C >= 1: a = 900";

test.each([
  ...[direct, tau(0.1), adaptive, ...pairs].map((kernel) => [kernel.name, kernel, branching]),
  ["direct with delays, events and a rate rule", direct, everything],
  ["direct with a tiny rate", direct, tinyRate],
  ["adaptive-tau with leaps and exact steps", adaptive, gene],
])("%s gives a path the same numbers alone as among others", async (_, kernel, model) => {
  const job = jobOf(model, { kernel, times: Array.from({ length: 11 }, (_, at) => at / 10) });
  const wasm = createWasmBackend({ threads: 1 });
  const cuts = [0, 1, 2, 5, 12, 45, 46, 100];
  const parts = cuts
    .slice(1)
    .map((end, at) => wasm.run({ job, first: cuts[at], count: end - cuts[at] }, {}));
  const valuesOf = ({ samples, tallies }) => ({
    tallies,
    values: samples.flatMap(({ values }) => [...values]),
  });
  const apart = valuesOf(mergeSummaries(await Promise.all(parts)));
  expect(new Set(apart.values).size).toBeGreaterThan(5);
  expect(apart).toEqual(valuesOf(await runJob(job, 100, backend)));
});

test("workers give the numbers of the calling thread", async () => {
  const options = { until: 1, points: 11, paths: 12_000, seed: 1, backend, histogram: true };
  const [one, three] = [1, 3].map((threads) => simulate(parseModel(gene), { ...options, threads }));
  expect(numbersOf(await three)).toEqual(numbersOf(await one));
});

test("outputs that a path runs past are those at which it would have stopped", () =>
  expectWithinError(4000, async (run) => {
    const times = [0, 1e-9, 1e-3, ...Array.from({ length: 30 }, (_, at) => (at + 1) / 10)];
    const model = "X -> ; X; X = 40; -> Y; piecewise(3, time < 1.5, 20); Y = 0";
    const cells = await sample(model, { ...run, backend, times });
    return times.flatMap((time, at) => [
      time > 0 ? lawScore(cells[2 * at], binomialLaw(40, Math.exp(-time))) : 0,
      time > 0
        ? lawScore(cells[2 * at + 1], poissonLaw(3 * time + 17 * Math.max(0, time - 1.5)))
        : 0,
    ]);
  }));

test("an output sees the events and completions before it, and no later one", async () => {
  const model = `go: A -> B; 2*A; go.delay = 0.5; go.consuming = true; A = 1; B = 0; left = 99
    at A < 1: left = time`;
  const times = Array.from({ length: 41 }, (_, at) => at / 10);
  const observe = ["A == (time < left)", "B == (time >= left + 0.5)"];
  const cells = await sample(model, { backend, times, observe, paths: 500 });
  expect(new Set(cells.flat())).toEqual(new Set([1]));
});

test("the error is that of the first replicate to fail", async () => {
  const job = jobOf("-> X; 2.5 - X; X = 0", { times: [1] });
  const wasm = createWasmBackend({ threads: 1 });
  const errorOf = (first: number, count: number) =>
    wasm.run({ job, first, count }, {}).then(
      () => undefined,
      (error) => error,
    );
  let alone;
  for (let replicate = 0; !alone && replicate < 1000; replicate++)
    alone = await errorOf(replicate, 1);
  expect(alone).toBeInstanceOf(ModelError);
  expect((await errorOf(0, 1000)).message).toBe(alone.message);
});

test.each([direct, tau(1e-3), adaptive])(
  "an abort stops endless paths of $name",
  async (kernel) => {
    const job = jobOf("-> X; 1e3; X -> ; X; X = 0", { kernel, times: [1e6], maxSteps: 1e13 });
    const signal = AbortSignal.timeout(30);
    const running = createWasmBackend({ threads: 1 }).run({ job, first: 0, count: 64 }, { signal });
    await expect(running).rejects.toThrow(/timeout/);
  },
);

test("a path is cut just when it passes the step limit", async () => {
  const job = jobOf("X -> ; X; X = 40", { times: [99] });
  expect((await runJob({ ...job, maxSteps: 40 }, 20, backend)).tallies.steps).toBe(800);
  await expect(runJob({ ...job, maxSteps: 39 }, 20, backend)).rejects.toThrow(/more than 39 steps/);
});
