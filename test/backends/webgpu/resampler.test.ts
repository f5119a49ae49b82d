import { expect, test } from "vitest";
import { Device } from "../../../src/backends/webgpu/device/device.js";
import { Resampler, resamplerPipelines } from "../../../src/backends/webgpu/filter/resampler.js";
import { RandomStream } from "../../../src/numerics/random/stream.js";
import { openAdapter } from "../../support/jobs.js";
import { logDensity } from "../../../src/methods/population/measurements.js";

const opening = openAdapter().then(Device.open);

const FILTERS = 3;

/** Weighs values against a datum of 0. A lane's only word is its index, so it names the ancestor. */
async function sift(particles: number, values: number[], isCut: boolean[]) {
  const device = await opening;
  const kernel = { particles, noise: "gaussian", data: Float64Array.of(0), sds: [1] };
  const program = { shader: { words: 1, offsets: new Map([["generator[0]", 1]]) } };
  const job = { network: { observables: ["X", "cut"] }, times: [1], seed: 1, stream: 0 };
  const setting = { device, program, kernel, pipelines: await resamplerPipelines(device) };
  return device.withBuffers(async (allocate) => {
    const samples = Float32Array.from(values.flatMap((value, at) => [value, Number(isCut[at])]));
    const held = [allocate(Uint32Array.from(values.keys()))];
    const swapWords = (fresh: GPUBuffer) => held.splice(0, 1, fresh)[0];
    const lanes = { samples: allocate(new Uint32Array(samples.buffer)), swapWords };
    const resampler = new Resampler(
      setting as never,
      { job, first: 0, count: FILTERS } as never,
      allocate,
    );
    const cells = await resampler.finish(resampler.passesAfter(0, lanes as never));
    const read = await device.submit([], [{ buffer: held[0], bytes: 4 * values.length }]);
    return { cells, ancestors: new Uint32Array(read) };
  });
}

test.each([3, 64, 65, 1000])("%i particles have offspring by their weights", async (particles) => {
  const random = new RandomStream().reset(particles, 0, 0);
  // Whole chunks differ in weight, some by more than f32 can hold.
  const values = Array.from({ length: FILTERS * particles }, (_, at) =>
    Math.fround([0, 1, 30, 2][((at % particles) >> 6) % 4] + 2 * random.uniform()),
  );
  const isCut = values.map((_, at) => at % 7 === 0);
  const { cells, ancestors } = await sift(particles, values, isCut);

  const offspring = values.map(() => 0);
  for (const ancestor of ancestors) offspring[ancestor]++;
  for (let filter = 0; filter < FILTERS; filter++) {
    const own = Array.from({ length: particles }, (_, at) => filter * particles + at);
    const weights = own.map((at) =>
      isCut[at] ? 0 : Math.exp(logDensity("gaussian", 0, values[at], 1)),
    );
    const mean = weights.reduce((sum, weight) => sum + weight) / particles;
    expect(cells[2 * filter]).toBeCloseTo(Math.log(mean), 4);
    expect(cells[2 * filter + 1]).toBe(own.filter((at) => isCut[at]).length);
    own.forEach((lane, at) => {
      const room = weights[at] < 1e-30 ? 1e-9 : 1.001;
      expect(Math.abs(offspring[lane] - weights[at] / mean)).toBeLessThan(room);
    });
  }
});
