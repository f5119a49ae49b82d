import { describe, expect, test } from "vitest";
import { mostDigitBitsOn, Sorter } from "../../../src/backends/webgpu/array/sorter.js";
import { Device } from "../../../src/backends/webgpu/device/device.js";
import { RandomStream } from "../../../src/numerics/random/stream.js";
import { Ranking } from "../../../src/numerics/qmc/ranking.js";
import { openAdapter } from "../../support/jobs.js";

const device = openAdapter().then(Device.open);

const by = (keyBits: number, groupBits = 0) => ({ groupBits, keyBits });

/** Even keys, crowded ones with many ties, and keys that are all the same. */
const shapes = [(u: number) => u, (u: number) => u ** 12, () => 0.999999];

describe.each(["hardware", "lavapipe"] as const)("with the digits for %s", (kind) => {
  test.each([
    { bits: 1, levels: [by(2)] },
    { bits: 5, levels: [by(4)] },
    { bits: 13, levels: [by(9)] },
    { bits: 16, levels: [by(12)] },
    { bits: 11, levels: [by(30)] },
    { bits: 12, levels: [by(9), by(6, 6), by(6, 9)] },
  ])("the device sorts 2^$bits chains exactly as the CPU does", async ({ bits, levels }) => {
    const [arrays, size] = [shapes.length, 2 ** bits];
    const random = new RandomStream().reset(bits, 0, 0);
    const keys = new Uint32Array(levels.length * arrays * size);
    const expected = new Uint32Array(arrays * size);
    shapes.forEach((shape, array) => {
      const ranking = new Ranking(bits, levels);
      levels.forEach(({ keyBits }, level) => {
        const own = ranking.keys[level];
        own.set(own.map(() => shape(random.uniform()) * 2 ** keyBits));
        keys.set(own, (level * arrays + array) * size);
      });
      ranking.rank();
      expected.set(
        ranking.order.map((chain) => array * size + chain),
        array * size,
      );
    });

    const open = await device;
    const order = await open.withBuffers(async (allocate) => {
      const mostDigitBits = mostDigitBitsOn(kind);
      const sorter = await Sorter.create(open, { arrays, bits, levels, mostDigitBits }, allocate);
      const { buffer, dispatches, listing, orderStart } = sorter;
      open.write(buffer, keys);
      const part = { buffer, offset: 4 * orderStart, bytes: 4 * expected.length };
      return new Uint32Array(await open.submit([...dispatches, listing], [part]));
    });
    expect(order.findIndex((chain, rank) => chain !== expected[rank])).toBe(-1);
  });
});
