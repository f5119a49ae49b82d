// The description of the JavaScript backend, which users know as "cpu".
import { createCpuBackend } from "./backend.js";
import type { PriceList } from "../costs.js";
import type { BackendDescription } from "../description.js";

const prices: PriceList = {
  event: [9, 1.5],
  compensatedEvent: [70, 3],
  edge: [200, 1],
  leap: [50, 15],
  selection: [40, 8],
  pairedEvent: [70, 7],
  unrolledPairedEvent: [21, 1.7],
  pairedLeap: [60, 33],
  chainLeap: [130, 40],
  mirroredEvent: [95, 3.5],
  solverStep: 1500,
  kernel: 3e7,
  denseReactions: 64,
  replicate: 400,
  entry: 5,
};

const format1Prices: PriceList = {
  compensatedEvent: prices.compensatedEvent,
  edge: prices.edge,
  event: [14, 2],
  leap: [10, 27],
  pairedEvent: [35, 8],
  pairedLeap: [20, 42],
  chainLeap: [90, 50],
  mirroredEvent: [90, 5],
  kernel: 3e7,
  denseReactions: 64,
  replicate: 150,
  entry: 5,
};

export const javascript: BackendDescription = {
  name: "cpu",
  engine: "javascript",
  processor: "cpu",
  title: "JavaScript",
  precision: 64,
  format1Prices,
  prices,
  bestDevice: {
    steps: prices,
    operand: 0.15,
    compiling: 0,
    start: 0,
    round: 0,
    varying: 1.5,
    delays: 1.2,
    delayedFiring: 80,
    lanes: 1,
  },
  use({ spawn }, { threads }, work) {
    const backend = createCpuBackend({ threads, spawn });
    return work(backend).finally(() => backend.close());
  },
};
