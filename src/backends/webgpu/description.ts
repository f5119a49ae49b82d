// The description of the WebGPU backend, which users know as "gpu".
import { compiledModel } from "../../compiler/compiled-model.js";
import { obstacleInRules } from "../../compiler/float32/timers.js";
import { MOST_WRITTEN_REACTIONS, tabulated } from "../../compiler/tabulation.js";
import { definitionOf } from "../../methods/index.js";
import { RefusalError } from "../../model/errors.js";
import { type DevicePrices, type DeviceWidth, operandsOf, type PriceList } from "../costs.js";
import type { Accelerator, Host, Workload } from "../description.js";
import { sharedGpu } from "./shared-gpu.js";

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

const prices: PriceList = {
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
};

/** lavapipe with vectors of 256 bits. */
const LAVAPIPE: DevicePrices = {
  steps: { ...prices, event: [3, 0.25], leap: [4, 5], entry: 20 },
  operand: 0.02,
  compiling: 3e6,
  start: 1.5e8,
  round: 3e6,
  varying: 9,
  delays: 4,
  delayedFiring: 200,
  lanes: 256,
};

/** The same prices, with every step at this share of its price. */
function scaled(device: DevicePrices, share: number): DevicePrices {
  const entries = Object.entries(device.steps).map(([name, price]) => [
    name,
    Array.isArray(price) ? price.map((part) => share * part) : price,
  ]);
  const [operand, delayedFiring] = [share * device.operand, share * device.delayedFiring];
  return { ...device, steps: Object.fromEntries(entries), operand, delayedFiring };
}

const WIDE_LAVAPIPE = scaled(LAVAPIPE, 0.6);

/** No card has been measured. This one does the steps of 20 cores, once it has a few thousand paths. */
const CARD_SPEED = 20;
const HARDWARE: DevicePrices = {
  ...scaled({ ...LAVAPIPE, steps: { ...LAVAPIPE.steps, entry: 1 } }, 1 / CARD_SPEED),
  lanes: 2048,
};

/** A round trip to a card may take a browser a tenth of a second, however little it holds. */
const CARD: DevicePrices = { ...HARDWARE, shortTrips: { most: 500, seconds: 0.15 } };

/** Plans suit a large card. Compiling and waiting are no quicker there, so they cost more beside a step. */
const CARD_WIDTH: DeviceWidth = {
  lanes: 2 ** 16,
  round: CARD_SPEED * HARDWARE.round,
  kernel: CARD_SPEED * prices.kernel,
};

export const webgpu: Accelerator = {
  name: "gpu",
  engine: "webgpu",
  processor: "gpu",
  title: "WebGPU",
  precision: 32,
  prices,
  bestDevice: HARDWARE,
  leastPaths: 256,
  fallbackWarning: ({ message }) => ({
    code: "ran-on-cpu",
    message: `The whole study ran on the CPU, since the GPU could not: ${message}`,
  }),

  objection(workload) {
    const { network } = workload.job;
    const obstacle = obstacleInRules(compiledModel(network));
    if (obstacle) return `WebGPU cannot run ${obstacle}`;
    if (network.reactions.length > MOST_WRITTEN_REACTIONS) return obstacleToTables(workload);
    if (operandsOf(network) <= MOST_OPERANDS) return undefined;
    return "the laws are too long for a shader to compile soon";
  },

  async offer(host, { network, kernel }) {
    const gpu = await sharedGpu(host);
    const { length } = network.reactions;
    const isAuto = kernel.name === "direct" && kernel.isAuto;
    const needsHardware =
      length > MOST_WRITTEN_REACTIONS || (isAuto && length > MOST_SOFTWARE_REACTIONS);
    if (needsHardware && gpu?.kind !== "hardware") {
      return { reason: `on ${length} reactions only a hardware GPU is faster` };
    }
    if (gpu?.kind === "hardware") return { device: gpu.description, prices: CARD };
    const isWide = (host.softwareVectorBits?.() ?? 0) > 256;
    if (gpu?.isFast) return { device: gpu.description, prices: isWide ? WIDE_LAVAPIPE : LAVAPIPE };
    const message = `No fast WebGPU adapter was found, so this ran on the CPU. ${adviceFor(host)}`;
    const warning = { code: "no-adapter", message };
    return { reason: "no fast WebGPU adapter was found", warning };
  },

  isPresent: async (host) => (await sharedGpu(host)) !== undefined,

  /** Any adapter is taken, however slow. */
  async use(host, { isRemote }, work) {
    const gpu = await sharedGpu(host);
    const onCard: typeof work = (backend) => work({ ...backend, width: CARD_WIDTH });
    if (gpu) return gpu.use(gpu.kind === "hardware" ? onCard : work);
    if (isRemote) return onCard((await import("./backend.js")).absentGpu());
    throw new RefusalError(
      `No WebGPU adapter was found; --backend cpu needs none. ${noAdapterDetails(host)}`,
    );
  },
};
