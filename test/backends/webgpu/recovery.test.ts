import { describe, expect, test } from "vitest";
import { createCpuBackend } from "../../../src/backends/javascript/backend.js";
import { DeviceError } from "../../../src/model/failures.js";
import { RunError } from "../../../src/model/errors.js";
import { nodePlatform } from "../../../src/node/platform.js";
import { recovering } from "../../../src/backends/webgpu/recovery.js";
import { runTasks } from "../../../src/execution/batching/runner.js";
import { setUp } from "../../../src/studies/setup/index.js";
import { simulate } from "../../../src/studies/simulate/index.js";
import { decay } from "../../studies/models.js";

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

test("batches grow again after a device was lost once", async () => {
  const sizes: number[] = [];
  const device = cramped(Infinity);
  const run = async (batch, control) => {
    if (sizes.push(batch.count) === 1) throw new DeviceError("lost");
    return device.run(batch, control);
  };
  const backend = recovering({ ...device, run }, async () => ({ ...device, run }));
  await runTasks(backend, [{ job, count: 8 }], {});
  await runTasks(backend, [{ job, count: 4096 }], {});
  expect(sizes.at(-1)).toBe(1024);
  expect(sizes.length).toBeLessThan(16);
});

test("a lasting want of memory costs few new devices", async () => {
  let opened = 0;
  const backend = recovering(cramped(100), async () => (opened++, cramped(100)));
  await runTasks(backend, [{ job, count: 40_000 }], {});
  expect(opened).toBeLessThan(12);
});

/** A platform with a graphics card, each of whose devices gets a spoilt descriptor in one call. */
function spoiling(call: string, spoil: (descriptor) => object) {
  const devices = [];
  async function requestAdapter(options) {
    const adapter = await (await nodePlatform.openGpu()).requestAdapter(options);
    async function requestDevice() {
      const device = await adapter.requestDevice();
      const original = device[call].bind(device);
      devices.push(device);
      return Object.assign(device, { [call]: (descriptor) => original(spoil(descriptor)) });
    }
    return { info: { vendor: "test", description: "A card" }, requestDevice };
  }
  return { devices, platform: { ...nodePlatform, openGpu: async () => ({ requestAdapter }) } };
}

/** Only a GPU would speed this method up. */
const large = { until: 1, points: 2, paths: 400_000, method: "midpoint-tau", steps: 20, seed: 1 };

test("auto leaves a device that keeps failing for the CPU", async () => {
  const { platform } = spoiling("createBuffer", (descriptor) => ({ ...descriptor, usage: 0 }));
  const { warnings } = await simulate(platform, decay, large);
  expect(warnings).toEqual([
    { code: "ran-on-cpu", message: expect.stringContaining("WebGPU failed") },
  ]);
});

describe.each([
  ["createShaderModule", () => ({ code: "nonsense" })],
  [
    "createComputePipelineAsync",
    (given) => ({ ...given, compute: { ...given.compute, entryPoint: "absent" } }),
  ],
])("when %s fails", (call, spoil) => {
  const { platform, devices } = spoiling(call, spoil);

  test("auto runs on the CPU and says why", async () => {
    const { run, warnings } = await simulate(platform, decay, large);
    expect(run.backend).toBe("cpu");
    expect(warnings).toEqual([
      { code: "ran-on-cpu", message: expect.stringContaining("driver refused") },
    ]);
    expect(devices).toHaveLength(1);
  });

  test("--backend gpu ends with the driver's words", async () => {
    const running = simulate(platform, decay, { ...large, backend: "gpu" });
    await expect(running).rejects.toThrow(RunError);
    await expect(running).rejects.toThrow(/driver refused [^]*(nonsense|absent)[^]*--backend cpu/);
  });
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
