// What Node gives the studies: worker threads, WebGPU through Dawn, and files of paths.
import { availableParallelism } from "node:os";
import { dirname } from "node:path";
import { OptionError } from "../model/errors.js";
import type { Platform } from "../execution/platform.js";
import { driverMessages } from "./webgpu/driver-messages.js";
import { checkWritable } from "./files/reading.js";
import { fillWhole, removeStaleDrafts } from "./files/writing.js";
import { spawnThread } from "./threads/spawn.js";
import type { AdapterSource } from "../backends/description.js";
import { noAdapterDetails } from "../backends/webgpu/description.js";

const LINUX_ADVICE =
  "Install your graphics card's Vulkan driver, or else lavapipe from Mesa 25 or later " +
  "(packages mesa-vulkan-drivers and libvulkan1; on Debian 12, from bookworm-backports).";

let loadAdvice: string | undefined;

async function openGpu(adapter?: string): Promise<AdapterSource | undefined> {
  const dawn = await import("./webgpu/dawn.js");
  const opened = await dawn.openDawn(adapter);
  if (!(opened instanceof Error)) return opened;
  loadAdvice = dawn.loadAdvice(opened);
  return undefined;
}

export const nodePlatform: Platform = {
  threads: availableParallelism(),
  spawn: spawnThread,
  openGpu: () => openGpu(),
  gpuDiagnostics: () => ({ loadAdvice, messages: driverMessages() }),
  softwareVectorBits: () => Number(process.env.LP_NATIVE_VECTOR_WIDTH) || undefined,
  async writePaths(file, shape, fill) {
    const format = (await import("../results/path-file.js")).pathFormatOf(file, shape);
    await checkWritable(file);
    await removeStaleDrafts(dirname(file));
    return fillWhole(file, async (write) => {
      await write(format.head);
      return fill(async (chunk) => {
        for (const piece of format.pieces(chunk)) await write(piece);
      });
    });
  },
  adapterAdvice: process.platform === "linux" ? LINUX_ADVICE : "Update your graphics driver.",
};

const byAdapter = new Map<string, Platform>();

/** An adapter as `doctor` prints it, or the error in which Dawn lists those that there are. */
async function labelOf(name: string): Promise<string | Error | undefined> {
  const [gpu, { findAdapter }] = await Promise.all([
    openGpu(name),
    import("../backends/webgpu/device/adapters.js"),
  ]);
  const found = gpu && (await findAdapter(gpu).catch((error: Error) => error));
  return found instanceof Error ? found : found && `${found.description} (${found.kind})`;
}

/** Dawn matches only a part of its own name for an adapter, and only in the same case. */
async function dawnNameFor(text: string): Promise<string> {
  const direct = await labelOf(text);
  if (typeof direct === "string") return text;
  const labels: string[] = [];
  for (const [, name] of direct?.message.matchAll(/name: '(.*)'/g) ?? []) {
    const label = await labelOf(name);
    if (typeof label !== "string") continue;
    const holdsText = (each: string): boolean =>
      each.toLowerCase().includes(text.trim().toLowerCase());
    if ([label, name].some(holdsText)) return name;
    labels.push(`"${label}", or "${name}"`);
  }
  const remedy =
    labels.length > 0 ? `There are ${labels.join("; ")}.` : noAdapterDetails(nodePlatform);
  throw new OptionError(`No WebGPU adapter has "${text}" in its name. ${remedy}`);
}

/** The platform whose WebGPU adapter has `adapter` in its name, if one is named. */
export async function platformWith(adapter: string | undefined): Promise<Platform> {
  if (adapter === undefined) return nodePlatform;
  if (!byAdapter.has(adapter)) {
    const name = await dawnNameFor(adapter);
    byAdapter.set(adapter, { ...nodePlatform, openGpu: () => openGpu(name) });
  }
  return byAdapter.get(adapter) as Platform;
}
