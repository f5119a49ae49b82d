// `--adapter own`, on a mock of Dawn and of the PCI bus.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";

interface Card {
  name: string;
  vendor: string;
  address: string;
}

const card = (name: string, slot: number, vendor = "big"): Card => {
  return { name, vendor, address: `0000:0${slot}:00.0` };
};

/** It takes the first adapter whose name matches, and lists them all if none does. */
function dawnWith(cards: Card[], hasLayer: boolean) {
  const create = ([flag = "adapter="]: string[]) => ({
    async requestAdapter() {
      const tagOf = ({ address }: Card) => `pci-${address.replace(/[:.]/g, "_")}!`;
      const only = hasLayer && cards.find((each) => tagOf(each) === process.env.DRI_PRIME);
      const shown = only ? [only] : cards;
      const found = shown.find(({ name }) => name.includes(flag.slice("adapter=".length)));
      if (found) return { info: { vendor: found.vendor, device: found.address } };
      throw new Error(shown.map(({ name }) => ` * backend: 'vulkan', name: '${name}'`).join("\n"));
    },
  });
  return { create };
}

const folders: string[] = [];

function busWith(cards: Card[]): string {
  const bus = mkdtempSync(join(tmpdir(), "manyleap-bus-"));
  folders.push(bus);
  const networkCard = { ...cards[0], address: "0000:00:1f.0", kind: "0x020000" };
  for (const { address, name, vendor, kind = "0x030200" } of [...cards, networkCard]) {
    mkdirSync(join(bus, address));
    for (const [file, text] of Object.entries({ class: kind, vendor, device: name }))
      writeFileSync(join(bus, address, file), `${text}\n`);
  }
  return bus;
}

/** The slot of the card that each of four shards takes. */
async function slotsTaken(cards: Card[], { hasLayer = true, granted = "" } = {}) {
  vi.resetModules();
  vi.stubEnv("SLURM_JOB_GPUS", granted);
  vi.doMock("webgpu", () => dawnWith(cards, hasLayer));
  const bus = busWith(cards);
  const { cardsByModel } = await vi.importActual("../../src/node/webgpu/pci.js");
  vi.doMock("../../src/node/webgpu/pci.js", () => ({ cardsByModel: () => cardsByModel(bus) }));
  const { platformWith } = await import("../../src/node/platform.js");
  const slots = [];
  for (const index of [0, 1, 2, 3]) {
    const gpu = await (await platformWith("own", index)).openGpu();
    slots.push(Number((await gpu.requestAdapter()).info.device.split(":")[1]));
  }
  return slots;
}

afterEach(() => {
  vi.unstubAllEnvs();
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true });
});

const triplets = [card("X 100", 3), card("X 100", 1), card("X 100", 2)];

test("cards with their own names are taken in turn, and another maker's is left out", async () => {
  const cards = [card("Y 7", 2), card("X 100", 1), card("Built-in", 3, "small")];
  expect(await slotsTaken(cards, { hasLayer: false })).toEqual([1, 2, 1, 2]);
});

test("cards of one model are taken by their addresses", async () => {
  expect(await slotsTaken(triplets)).toEqual([1, 2, 3, 1]);
  expect(process.env.DRI_PRIME).toBeUndefined();
});

test("a Slurm job keeps to the cards that it was given", async () => {
  expect(await slotsTaken(triplets, { granted: "2" })).toEqual([3, 3, 3, 3]);
  expect(await slotsTaken(triplets, { granted: "0,2" })).toEqual([1, 3, 1, 3]);
  // Here Slurm hides the other cards.
  expect(await slotsTaken(triplets.slice(1), { granted: "1,3" })).toEqual([1, 2, 1, 2]);
  expect(await slotsTaken(triplets.slice(0, 1), { granted: "5" })).toEqual([3, 3, 3, 3]);
});

test.each([
  ["there is no layer", triplets, { hasLayer: false }, /3 are named "X 100".*device-select/],
  ["one name holds another", [card("X 100 Ti", 1), card("X 100", 2)], {}, /part of another's/],
  ["Slurm's order is unknown", [card("X", 1), card("Y", 2)], { granted: "1" }, /Slurm's numbers/],
])("it refuses to guess where %s", async (_, cards, settings, message) => {
  await expect(slotsTaken(cards, settings)).rejects.toThrow(message);
});
