// The description of the JavaScript backend, which users know as "cpu".
import { createCpuBackend } from "./backend.js";
import type { BackendDescription } from "../description.js";

export const javascript: BackendDescription = {
  name: "cpu",
  precision: 64,
  prices: {
    event: [9, 1.5],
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
  },
  format1Prices: {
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
  },
  use({ spawn }, { threads }, work) {
    const backend = createCpuBackend({ threads, spawn });
    return work(backend).finally(() => backend.close());
  },
};
