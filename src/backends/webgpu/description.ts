// The description of the WebGPU backend, which users know as "gpu".
import { MOST_WRITTEN_REACTIONS, tabulated } from "../../compiler/tabulation.js";
import { definitionOf } from "../../methods/index.js";
import { RefusalError } from "../../model/errors.js";
import { operandsOf } from "../costs.js";
import type { Accelerator, Host, Workload } from "../description.js";
import { sharedGpu } from "./shared-gpu.js";

/** About what it takes to load the driver and compile a kernel, at the CPU's prices. */
const START_COST = 3e8;
/** What each operand of a rate law that is written out adds to that. */
const COMPILING_COST = 3e6;
/** Past this many operands in all laws, a shader that writes them out takes minutes to compile. */
const MOST_OPERANDS = 3000;

/** Past this a software adapter loses to the CPU's rejection method. */
const MOST_SOFTWARE_REACTIONS = 150;
/** Lanes that walk tables wait on memory, so only many of them keep a real GPU busy. */
const LEAST_TABLED_PATHS = 4096;
/** With more, the state of that many lanes does not fit into one buffer. */
const MOST_TABLED_REACTIONS = 4000;

/** Why a network too large to write out is not for a device's tables, if it is not. */
function obstacleToTables({ job: { network, kernel }, paths }: Workload): string | undefined {
  const { length } = network.reactions;
  if (!definitionOf(kernel).runsFromTables || length > MOST_TABLED_REACTIONS)
    return `${length} reactions are too many for a GPU to be faster`;
  if (typeof paths !== "number" || paths < LEAST_TABLED_PATHS) {
    return `on ${length} reactions a GPU needs ${LEAST_TABLED_PATHS} paths or more to be busy`;
  }
  const products = tabulated(network);
  return typeof products === "string" ? `a GPU's tables cannot hold ${products}` : undefined;
}

/** How to get a fast adapter, once `openGpu` has been tried. */
export function adviceFor({ gpuDiagnostics, adapterAdvice }: Host): string {
  return gpuDiagnostics?.().loadAdvice ?? adapterAdvice;
}

/** For an error: the advice, and what the drivers said. */
export function noAdapterDetails(host: Host): string {
  const messages = host.gpuDiagnostics?.().messages ?? [];
  const said = messages.length > 0 ? ` Dawn and the driver said: ${messages.join(" ")}` : "";
  return adviceFor(host) + said;
}

export const webgpu: Accelerator = {
  name: "gpu",
  noun: "a GPU",
  precision: 32,
  prices: {
    event: [1.5, 0.25],
    leap: [2, 3.6],
    pairedEvent: [1.5, 0.6],
    pairedLeap: [3, 4.8],
    chainLeap: [30, 5],
    mirroredEvent: [70, 4],
    kernel: 3e8,
    denseReactions: 1000,
    replicate: 40,
    entry: 5,
  },
  leastPaths: 256,
  startCost: (network) => START_COST + COMPILING_COST * operandsOf(network),

  objection(workload) {
    const { network } = workload.job;
    if (network.reactions.length > MOST_WRITTEN_REACTIONS) return obstacleToTables(workload);
    if (operandsOf(network) <= MOST_OPERANDS) return undefined;
    return "the laws are too long for a shader to compile soon";
  },

  async verdict(host, { network, kernel }) {
    const gpu = await sharedGpu(host);
    const { length } = network.reactions;
    const isAuto = kernel.name === "direct" && kernel.isAuto;
    const needsHardware =
      length > MOST_WRITTEN_REACTIONS || (isAuto && length > MOST_SOFTWARE_REACTIONS);
    if (needsHardware && gpu?.kind !== "hardware") {
      return { isTaken: false, reason: `on ${length} reactions only a hardware GPU is faster` };
    }
    if (gpu?.isFast)
      return { isTaken: true, reason: `the work repays starting ${gpu.description}` };
    const message = `No fast WebGPU adapter was found, so this ran on the CPU. ${adviceFor(host)}`;
    const warning = { code: "no-adapter", message };
    return { isTaken: false, reason: "no fast WebGPU adapter was found", warning };
  },

  isPresent: async (host) => (await sharedGpu(host)) !== undefined,

  /** Any adapter is taken, however slow. */
  async use(host, { isRemote }, work) {
    const gpu = await sharedGpu(host);
    if (gpu) return gpu.use(work);
    if (isRemote) return work((await import("./backend.js")).absentGpu());
    throw new RefusalError(
      `No WebGPU adapter was found; --backend cpu needs none. ${noAdapterDetails(host)}`,
    );
  },
};
