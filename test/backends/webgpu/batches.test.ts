import { expect, test } from "vitest";
import { programOf } from "../../../src/backends/webgpu/printer/program.js";
import { mergeSummaries } from "../../../src/backends/summary.js";
import { pooled } from "../../../src/numerics/statistics/moments.js";
import { backendNamed, direct, gene, jobOf, sample, tau } from "../../support/jobs.js";
import { expectWithinError, meanScore, sameLawScore } from "../../support/statistics.js";

const backend = "gpu";

test.each([direct, tau(0.01)])("$name gives the same numbers in any batches", async (kernel) => {
  const job = jobOf(gene, { kernel, times: [0, 0.1, 0.3], record: "kurtosis" });
  const gpu = await backendNamed(backend);
  const run = (first: number, count: number) => gpu.run({ job, first, count }, {});
  const parts = await Promise.all([run(768, 232), run(0, 256), run(256, 512)]);
  expect(mergeSummaries(parts)).toEqual(mergeSummaries([await run(0, 1000)]));
});

test("a path does not depend on how many others are asked for, and seeds share none", async () => {
  const request = { backend, times: [0.3], observe: ["P"] } as const;
  const [few] = await sample(gene, { ...request, paths: 10 });
  const [many] = await sample(gene, { ...request, paths: 700 });
  const [other] = await sample(gene, { ...request, paths: 10, seed: 1 + 2 ** 32 });
  expect(many.slice(0, 10)).toEqual(few);
  expect(other).not.toEqual(few);
});

test("outputs that need several windows are those of one", async () => {
  const times = Array.from({ length: 1001 }, (_, at) => at / 1000);
  const job = jobOf("-> X; 9; X -> Y; X; X = 0; Y = 0", { times, record: "moments" });
  const gpu = await backendNamed(backend);
  const whole = await gpu.run({ job, first: 0, count: 4096 }, {});
  const parts = [];
  for (let first = 0; first < 4096; first += 256) {
    parts.push(await gpu.run({ job, first, count: 256 }, {}));
  }
  expect(pooled(mergeSummaries(parts).moments)).toEqual(pooled(whole.moments));
});

test("an observable that is no sum of counts is worked out in f64", async () => {
  const observe = ["P", "M", "ln(1 + P)/(1 + M) + time"];
  const [p, m, formula] = await sample(gene, { backend, paths: 300, times: [0.3], observe });
  expect(formula).toEqual(p.map((count, at) => Math.log(1 + count) / (1 + m[at]) + 0.3));
});

test("each unit starts from its own row, with its own timed event", () =>
  expectWithinError(1001, async ({ paths, seed }) => {
    const model = "-> X; k; X = 0; k = 5; end_ = 1\nat (time >= end_): k = 0";
    const parameterSets = Float64Array.of(1, 0, 5, 2, 100, 5, 0.5, 0, 40);
    const request = {
      backend,
      seed,
      parameterSets,
      replicatesPerSet: paths,
      paths: 3 * paths,
    } as const;
    const [counts] = await sample(model, { ...request, times: [3], observe: ["X"] });
    return [5, 110, 20].map((mean, row) =>
      meanScore(counts.slice(row * paths, (row + 1) * paths), mean),
    );
  }));

test.each([direct, tau(1 / 81)])("$name has the CPU's law on the gene model", (kernel) =>
  expectWithinError(2000, async (run) => {
    const request = { ...run, kernel, times: [0.2, 0.4], observe: ["M", "P", "D"] };
    const [onCpu, onGpu] = [
      await sample(gene, request),
      await sample(gene, { ...request, backend }),
    ];
    return onCpu.map((values, cell) => sameLawScore(values, onGpu[cell]));
  }),
);

test("the same check sees a rate that is 2% off", async () => {
  const request = { paths: 4000, times: [1] };
  const [onCpu] = await sample("-> X; 100; X = 0", request);
  const [onGpu] = await sample("-> X; 102; X = 0", { ...request, backend });
  expect(sameLawScore(onCpu, onGpu)).toBeGreaterThan(4);
});

test("a batch stops when it is cancelled", async () => {
  const job = jobOf("-> X; 1e8; X -> ; X; X = 0", { times: [100], maxSteps: 1e15 });
  const controller = new AbortController();
  const control = { signal: controller.signal, onProgress: () => controller.abort("enough") };
  const gpu = await backendNamed(backend);
  await expect(gpu.run({ job, first: 0, count: 256 }, control)).rejects.toBe("enough");
});

test("new parameter values and other names give the same shader", () => {
  const codeOf = (model: string) => programOf(jobOf(model, { times: [1] })).shader.code;
  expect(codeOf("loop -> ; f32*loop; loop = 9; f32 = 0.3")).toBe(
    codeOf("X -> ; k*X; X = 5; k = 2"),
  );
});
