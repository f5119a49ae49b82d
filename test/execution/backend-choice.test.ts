import { describe, expect, test } from "vitest";
import { chooseBackend } from "../../src/execution/backend-choice.js";
import { parseData, parseModel, RefusalError } from "../../src/node/index.js";
import { nodePlatform } from "../../src/node/platform.js";
import { doctor } from "../../src/studies/inspect/doctor.js";
import {
  checkOn,
  estimateOn,
  inferOn,
  probabilityOn,
  simulateOn,
} from "../../src/studies/library.js";
import { setUp } from "../../src/studies/setup/index.js";
import { arrivals, decay, gene } from "../studies/models.js";
import { expectWithinError, poissonLaw, score } from "../support/statistics.js";

const withoutAdapter = { ...nodePlatform, openGpu: async () => undefined };

/** Only the choice looks at this adapter. */
function withAdapter(info: object, softwareVectorBits?: number) {
  const adapter = { info: { vendor: "", architecture: "", device: "", description: "", ...info } };
  const openGpu = async () => ({ requestAdapter: async () => adapter });
  return { ...nodePlatform, openGpu, softwareVectorBits: () => softwareVectorBits };
}

const withCard = withAdapter({ vendor: "any", device: "card" });

async function choice(platform, model, { paths, ...options }, rest = {}) {
  const { job } = setUp(model, { until: 1, seed: 1, ...options }, "course");
  return (await chooseBackend(platform, { job, paths, ...rest }, ["cpu", "gpu", "wasm"])).backend;
}

test("a small job opens no device", async () => {
  const platform = { ...nodePlatform, openGpu: () => expect.unreachable() };
  const result = await simulateOn(platform, decay, { until: 1 });
  expect(result).toMatchObject({ run: { backend: "cpu", engine: "javascript" }, warnings: [] });
  const larger = await simulateOn(platform, decay, { until: 1, paths: 20_000 });
  expect(larger).toMatchObject({ run: { backend: "cpu", engine: "wasm" }, warnings: [] });
});

test("a handful of paths run in 64 bits", async () => {
  const { run } = await simulateOn(nodePlatform, decay, { until: 1, paths: 5 });
  expect(run).toMatchObject({ backend: "cpu", engine: "javascript" });
});

test("a card gets the work that repays its start, and no other", async () => {
  expect(await choice(withCard, gene, { paths: 1e6 })).toBe("gpu");
  expect(await choice(withCard, gene, { paths: 300 })).toBe("wasm");
});

test("a model in which most firings are delayed stays in JavaScript", async () => {
  const withRate = (rate) =>
    parseModel(`send: -> L; 40; send.delay = 2.5; L = 0; -> X; ${rate}; X -> ; X; X = 0`);
  expect(await choice(withoutAdapter, withRate(1), { paths: 1e5 })).toBe("cpu");
  expect(await choice(withoutAdapter, withRate(4000), { paths: 1e5 })).toBe("wasm");
});

test("rounds of a few paths each stay in JavaScript", async () => {
  expect(await choice(withCard, decay, { paths: 1e5, points: 3 }, { rounds: 1e4 })).toBe("cpu");
});

test("so do paths that would each need a timetable of their own", async () => {
  const model = parseModel("-> X; 5*(1 + sin(w*time)); X -> ; b*X; X = 0; b = 1; w = 1");
  const drawing = (set) => choice(withCard, model, { paths: 3e4, points: 3, set });
  expect(await drawing({ w: "uniform(1,2)" })).toBe("cpu");
  expect(await drawing({ b: "uniform(1,2)" })).toBe("wasm");
});

test("a large network stays with the method that updates few rates", async () => {
  const ring = Array.from({ length: 1200 }, (_, at) => {
    return `S${at} -> S${(at + 1) % 1200}; S${at}; S${at} = 50`;
  });
  const options = { paths: 200, observe: ["S0"] };
  expect(await choice(withoutAdapter, parseModel(ring.join("\n")), options)).toBe("cpu");
});

describe("with no adapter", () => {
  const large = { until: 1, points: 2, paths: 20_000, seed: 1 };

  test("auto takes WebAssembly without a warning, and gpu refuses", async () => {
    const result = await simulateOn(withoutAdapter, gene, large);
    expect(result).toMatchObject({ run: { backend: "cpu", engine: "wasm" }, warnings: [] });
    const insisting = simulateOn(withoutAdapter, decay, { ...large, backend: "gpu" });
    await expect(insisting).rejects.toThrow(RefusalError);
  });

  test("a method that only a GPU would speed up says how to get one", async () => {
    const options = { ...large, method: "midpoint-tau", steps: 500 };
    const { run, warnings } = await simulateOn(withoutAdapter, decay, options);
    expect(run.engine).toBe("javascript");
    expect(warnings[0].message).toContain(withoutAdapter.adapterAdvice);
  });

  test("doctor and check say what will run, and why", async () => {
    const found = await doctor(withoutAdapter);
    expect(found).toMatchObject({ backend: "cpu", engine: "wasm", wasmFailure: null });
    expect(found.reason).toMatch(/WebAssembly.* faster than JavaScript.*no fast WebGPU adapter/);
    const ruled = parseModel("-> X; v; v' = -X; X = 0; v = 1");
    const { auto } = await checkOn(withoutAdapter, ruled);
    expect(auto.engine).toBe("javascript");
    expect(auto.reason).toMatch(/rate rule for "v"/);
  });

  test("past 32 bits, auto runs it all in JavaScript and wasm refuses", async () => {
    const crowded = parseModel("-> X; 100\nX = 2147483600");
    const result = await simulateOn(withoutAdapter, crowded, large);
    expect(result).toMatchObject({ run: { engine: "javascript" }, warnings: [] });
    expect(result.observables[0].mean[1]).toBeCloseTo(2147483700, 0);
    const insisting = simulateOn(withoutAdapter, crowded, { ...large, backend: "wasm" });
    await expect(insisting).rejects.toThrow(/beyond the range/);
  });

  test("an estimate on WebAssembly keeps its arrays, which JavaScript runs", () =>
    expectWithinError(1, async ({ paths, seed }) => {
      const tolerance = 0.01 / Math.sqrt(paths);
      const goal = { until: 1, estimator: "multilevel-rqmc", levels: [3, 4], tolerance, seed };
      const { run, levels, estimates } = await estimateOn(withoutAdapter, decay, goal);
      expect(run.engine).toBe("wasm");
      expect(levels[0].kind).toBe("array");
      return score(estimates[0].value, 100 / Math.E, estimates[0].standardError);
    }));

  test("a rare event under a rate that varies gets its weights from JavaScript", () =>
    expectWithinError(1, async ({ paths, seed }) => {
      const model = parseModel("-> X; 2*time; X = 0");
      const options = { until: 1, reach: "X >= 10", tolerance: `${10 / Math.sqrt(paths)}%`, seed };
      const { estimator, estimates } = await probabilityOn(withoutAdapter, model, options);
      expect(estimator).toMatch(/weighted|state/);
      const tail = [10, 11, 12, 13, 14, 15].reduce((sum, count) => sum + poissonLaw(1)(count), 0);
      return score(estimates[0].value, tail, estimates[0].standardError);
    }));

  test("ABC runs on WebAssembly, and finds the posterior of a Poisson count", () =>
    expectWithinError(2000, async ({ paths, seed }) => {
      const fit = { data: [parseData("time,X\n1,7")], prior: { b: "uniform(0,40)" }, seed };
      const options = { ...fit, sampler: "abc-rejection", threshold: 0, samples: paths };
      const { run, samples } = await inferOn(withoutAdapter, arrivals, options);
      expect(run.engine).toBe("wasm");
      // The posterior is gamma, with shape 8.
      const mean = samples.reduce((sum, { values, weight }) => sum + weight * values[0], 0);
      return score(mean, 8, Math.sqrt(8 / paths));
    }));
});
