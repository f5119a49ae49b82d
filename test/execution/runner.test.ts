import { describe, expect, test } from "vitest";
import { createCpuBackend } from "../../src/backends/javascript/backend.js";
import { parseModel, RefusalError } from "../../src/node/index.js";
import { nodePlatform } from "../../src/node/platform.js";
import { runTasks } from "../../src/execution/batching/runner.js";
import { sharedGpu } from "../../src/backends/webgpu/shared-gpu.js";
import { setUp } from "../../src/studies/setup/index.js";
import { simulate } from "../../src/studies/simulate/index.js";
import { backends, codesOf, decay } from "../studies/models.js";

const { job } = setUp(decay, { until: 1, points: 3, seed: 1 }, "course");

async function using(name, work) {
  if (name === "cpu") return work(createCpuBackend({ threads: 1 }));
  return (await sharedGpu(nodePlatform)).use(work);
}

/** The backend, made to take batches of `granules` granules, so many at a time. */
function narrowed(backend, granules, concurrency) {
  const { granule } = backend.limits(job);
  const size = granules * granule;
  return {
    concurrency,
    limits: () => ({ granule, least: size, most: size }),
    run: (batch, control) => backend.run(batch, control),
  };
}

describe.each(backends)("on the %s", (name) => {
  test("the size and order of batches change no bit", () =>
    using(name, async (backend) => {
      const tasks = [
        { job, count: 3001 },
        { job: { ...job, stream: 1 }, count: 5 },
      ];
      const whole = await runTasks(backend, tasks, {});
      expect(await runTasks(narrowed(backend, 1, 1), tasks, {})).toEqual(whole);
      expect(await runTasks(narrowed(backend, 7, 5), tasks, {})).toEqual(whole);
    }));

  test("a summary grows as the logarithm of its units", () =>
    using(name, async (backend) => {
      const [{ moments }] = await runTasks(backend, [{ job, count: 2 ** 15 + 2 ** 9 }], {});
      expect(moments.map(({ count }) => count)).toEqual([2 ** 15, 2 ** 9]);
    }));
});

test("a batch that fails stops the others, and its error is the run's", async () => {
  const failure = new Error("the second batch");
  const backend = {
    concurrency: 2,
    limits: () => ({ granule: 1, least: 1, most: 1 }),
    run: ({ first }, { signal }) =>
      new Promise((_, reject) => {
        if (first === 1) reject(failure);
        signal.addEventListener("abort", () => reject(new Error("stopped")));
      }),
  };
  await expect(runTasks(backend, [{ job, count: 100 }], {})).rejects.toBe(failure);
});

describe("the choice of backend", () => {
  const large = { until: 1, points: 2, paths: 400_000, seed: 1 };

  test("a small job opens no device", async () => {
    const forbidden = () => expect.unreachable();
    const platform = { ...nodePlatform, openGpu: forbidden };
    const result = await simulate(platform, decay, { until: 1, paths: 100 });
    expect(result).toMatchObject({ run: { backend: "cpu" }, warnings: [] });
  });

  test("with no adapter, auto says how to get one and gpu refuses", async () => {
    const platform = { ...nodePlatform, openGpu: async () => undefined };
    const { run, warnings } = await simulate(platform, decay, large);
    expect(run.backend).toBe("cpu");
    expect(warnings[0].message).toContain(platform.adapterAdvice);
    const insisting = simulate(platform, decay, { ...large, backend: "gpu" });
    await expect(insisting).rejects.toThrow(RefusalError);
  });

  test("past the GPU's range, auto runs it all on the CPU and gpu refuses", async () => {
    const crowded = parseModel("-> X; 100\nX = 2147483600");
    const { isFast } = await sharedGpu(nodePlatform);
    const result = await simulate(nodePlatform, crowded, large);
    expect(codesOf(result)).toEqual([isFast ? "ran-on-cpu" : "no-adapter"]);
    expect(result.observables[0].mean[1]).toBeCloseTo(2147483700, 0);
    const insisting = simulate(nodePlatform, crowded, { ...large, backend: "gpu" });
    await expect(insisting).rejects.toThrow(/beyond the range/);
  });
});
