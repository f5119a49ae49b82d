// The description of the WebAssembly backend, which users know as "wasm".
import { compiledModel } from "../../compiler/compiled-model.js";
import { RefusalError } from "../../model/errors.js";
import type { PriceList } from "../costs.js";
import type { Accelerator } from "../description.js";
import { obstacleInNetwork } from "./refusals.js";

/** A module with one page of memory, and one function that has a local of the type v128. */
const TRIAL_MODULE = [
  ...[0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
  ...[1, 4, 1, 0x60, 0, 0, 3, 2, 1, 0, 5, 3, 1, 0, 1],
  ...[10, 6, 1, 4, 1, 1, 0x7b, 0x0b],
];

let trial: { failure?: string } | undefined;

/** Why the engine cannot run a kernel: a page's policy, a limit on virtual memory, or no SIMD. */
export function wasmFailure(): string | undefined {
  if (trial) return trial.failure;
  trial = {};
  try {
    void new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.from(TRIAL_MODULE)));
  } catch (error) {
    trial.failure = `WebAssembly SIMD does not start here (${(error as Error).message})`;
  }
  return trial.failure;
}

/** Every step computes every rate, and a network this large nearly always needs the slow choice in f64. */
const MOST_DIRECT_REACTIONS = 150;

const prices: PriceList = {
  event: [3.2, 0.2],
  compensatedEvent: [3.4, 0.45],
  edge: [170, 0.6],
  leap: [5, 6],
  pairedEvent: [3.5, 0.35],
  pairedLeap: [8, 11],
  chainLeap: [Infinity, 0],
  mirroredEvent: [Infinity, 0],
  kernel: 3e7,
  denseReactions: Infinity,
  replicate: 300,
  entry: 5,
};

export const wasm: Accelerator = {
  name: "wasm",
  engine: "wasm",
  processor: "cpu",
  title: "WebAssembly",
  precision: 32,
  prices: { ...prices, formulas: [0.03, 3], thinning: 3 },
  bestDevice: {
    steps: { ...prices, event: [3.6, 0.2] },
    operand: 0.03,
    compiling: 1e4,
    // What loading and compiling cost beyond the warming up of JavaScript.
    start: 1.2e7,
    round: 2e6,
    varying: 2,
    delays: 1.3,
    delayedFiring: 300,
    lanes: 8,
  },
  leastPaths: 16,
  delegates: true,

  objection({ job }) {
    const { length } = job.network.reactions;
    if (job.kernel.name === "direct" && job.kernel.isAuto && length > MOST_DIRECT_REACTIONS)
      return `on ${length} reactions the rejection method is faster than WebAssembly`;
    const obstacle = obstacleInNetwork(compiledModel(job.network));
    return obstacle ? `WebAssembly cannot run ${obstacle}` : wasmFailure();
  },

  /** Compiling is cheap, and the study will find the job compiled. */
  async offer(_, job) {
    try {
      (await import("./printer/program.js")).wasmJobOf(job);
      return { device: "the CPU's vector units", prices: wasm.bestDevice };
    } catch (error) {
      if (!(error instanceof RefusalError)) throw error;
      return { reason: error.message.replace(/\. Use .*/, "") };
    }
  },

  isPresent: async () => !wasmFailure(),

  async use({ spawn }, { threads }, work) {
    if (wasmFailure()) throw new RefusalError(`${wasmFailure()}. Use --backend cpu.`);
    const backend = (await import("./backend.js")).createWasmBackend({ threads, spawn });
    return work(backend).finally(() => backend.close());
  },
};
