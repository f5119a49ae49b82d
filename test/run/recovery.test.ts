import { expect, test } from "vitest";
import { createCpuBackend } from "../../src/cpu/backend.js";
import { DeviceError } from "../../src/methods/failures.js";
import { nodePlatform } from "../../src/node/platform.js";
import { recovering } from "../../src/run/recovery.js";
import { runTasks } from "../../src/run/runner.js";
import { setUp } from "../../src/studies/setup.js";
import { simulate } from "../../src/studies/simulate.js";
import { decay } from "../studies/models.js";

const { job } = setUp(decay, { until: 1, points: 3, seed: 1 }, "course");
const tasks = [{ job, count: 3000 }];

/** A backend that wants large batches, and has memory for only `room` units. */
function cramped(room: number) {
  const backend = createCpuBackend({ threads: 1 });
  return {
    concurrency: 2,
    limits: () => ({ granule: 4, least: 1024, most: 1024 }),
    run: async (batch, control) => {
      if (batch.count > room) throw new DeviceError("out of memory");
      return backend.run(batch, control);
    },
    close: () => undefined,
  };
}

test("a failed allocation is retried in smaller batches, with the same numbers", async () => {
  const backend = recovering(cramped(100), async () => cramped(100));
  expect(await runTasks(backend, tasks, {})).toEqual(await runTasks(cramped(Infinity), tasks, {}));
});

test("a device that keeps failing is given up", async () => {
  let opened = 0;
  const backend = recovering(cramped(0), async () => (opened++, cramped(0)));
  await expect(runTasks(backend, tasks, {})).rejects.toThrow("out of memory");
  expect(opened).toBeLessThanOrEqual(8);
});

test("a real device that is destroyed in mid-run is replaced, with the same numbers", async () => {
  const devices = [];
  const gpu = await nodePlatform.openGpu();
  async function requestAdapter(options) {
    const adapter = await gpu.requestAdapter(options);
    const requestDevice = async () => devices[devices.push(await adapter.requestDevice()) - 1];
    return { info: adapter.info, requestDevice };
  }
  const platform = { ...nodePlatform, openGpu: async () => ({ requestAdapter }) };
  const options = { until: 1, points: 3, paths: 20_000, seed: 1, backend: "gpu" };
  const onProgress = ({ share }) => share > 0.1 && devices.length === 1 && devices[0].destroy();
  const { observables } = await simulate(platform, decay, { ...options, onProgress });
  expect(devices).toHaveLength(2);
  expect(observables).toEqual((await simulate(platform, decay, options)).observables);
});
