import { describe, expect, test } from "vitest";
import { backendNamed } from "../../src/backends/index.js";
import { nodePlatform } from "../../src/node/platform.js";
import { runTasks } from "../../src/execution/batching/runner.js";
import { setUp } from "../../src/studies/setup/index.js";
import { backends, decay } from "../studies/models.js";

const { job } = setUp(decay, { until: 1, points: 3, seed: 1 }, "course");

async function using(name, work) {
  return backendNamed(name).use(nodePlatform, { threads: 1 }, work);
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
