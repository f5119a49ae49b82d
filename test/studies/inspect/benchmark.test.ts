import { expect, test } from "vitest";
import { doctor as nodeDoctor, OptionError } from "../../../src/node/index.js";
import { nodePlatform } from "../../../src/node/platform.js";
import { doctor } from "../../../src/studies/inspect/doctor.js";
import { knownAnswers } from "../../../src/studies/inspect/known-answers.js";

const platform = { ...nodePlatform, threads: 1, spawn: undefined };
const quick = { benchmark: true, seconds: 1 };

/** An adapter whose driver miscompiles: `change` rewrites each shader. */
function withFaultyDriver(change: (code: string) => string) {
  async function requestAdapter() {
    const adapter = await (await platform.openGpu()).requestAdapter();
    async function requestDevice() {
      const device = await adapter.requestDevice();
      const create = device.createShaderModule.bind(device);
      device.createShaderModule = ({ code }) => create({ code: change(code) });
      return device;
    }
    return { info: adapter.info, requestDevice };
  }
  return { ...platform, openGpu: async () => ({ requestAdapter }) };
}

const failuresIn = ({ benchmark }) => benchmark.runs.filter(({ passed }) => !passed);

test("every backend gives every known answer", async () => {
  const result = await doctor(platform, quick);
  expect(failuresIn(result)).toEqual([]);
  expect(result).toMatchObject({ warnings: [], benchmark: { passed: true } });
  expect(result.benchmark.runs).toHaveLength(3 * knownAnswers.length);
});

test("a driver that computes wrongly is found out", async () => {
  const halved = (code: string) => code.replace(/\blog(2?)\(/g, "0.5 * log$1(");
  const result = await doctor(withFaultyDriver(halved), quick);
  expect(failuresIn(result).map(({ engine, measured }) => measured && engine)).toContain("webgpu");
  expect(result.benchmark.passed).toBe(false);
  expect(result.warnings[0].message).toMatch(/--backend gpu, .* gave a wrong mean/);
});

test("a driver that refuses the shaders is reported, and the other backends still run", async () => {
  const result = await doctor(
    withFaultyDriver((code) => `${code} nonsense`),
    quick,
  );
  const failures = failuresIn(result);
  expect(failures).toHaveLength(knownAnswers.length);
  for (const { error } of failures) expect(error).toMatch(/driver refused/);
});

test("there is no benchmark unless it is asked for, and it can be stopped", async () => {
  expect(await nodeDoctor()).not.toHaveProperty("benchmark");
  await expect(nodeDoctor({ seconds: 5 })).rejects.toThrow(OptionError);
  await expect(nodeDoctor({ benchmrk: true })).rejects.toThrow(/Did you mean "benchmark"/);
  const signal = AbortSignal.abort(new Error("enough"));
  await expect(nodeDoctor({ benchmark: true, signal })).rejects.toThrow("enough");
});
