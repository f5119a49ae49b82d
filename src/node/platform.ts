// What Node gives the studies: worker threads, WebGPU through Dawn, and files of paths.
import { availableParallelism, cpus } from "node:os";
import { dirname } from "node:path";
import type { Platform } from "../execution/platform.js";
import { driverMessages } from "./webgpu/driver-messages.js";
import { checkWritable } from "./files/reading.js";
import { fillWhole, removeStaleDrafts } from "./files/writing.js";
import { spawnThread } from "./threads/spawn.js";
import type { AdapterSource } from "../backends/description.js";
import { noAdapterDetails } from "../backends/webgpu/description.js";
import type { AdapterChoice } from "./webgpu/dawn.js";

const LINUX_ADVICE =
  "Install your graphics card's Vulkan driver, or else lavapipe from Mesa 25 or later " +
  "(packages mesa-vulkan-drivers and libvulkan1; on Debian 12, from bookworm-backports).";

let loadAdvice: string | undefined;

async function openGpu(choice?: AdapterChoice): Promise<AdapterSource | undefined> {
  const dawn = await import("./webgpu/dawn.js");
  const opened = await dawn.openDawn(choice);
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
  machine() {
    const bits = process.env.LP_NATIVE_VECTOR_WIDTH;
    const system = `${process.platform} ${process.arch}, Node ${process.version}`;
    const facts = [cpus()[0]?.model.trim(), system, bits && `${bits}-bit vectors for lavapipe`];
    return facts.filter(Boolean).join(", ");
  },
  adapterAdvice: process.platform === "linux" ? LINUX_ADVICE : "Update your graphics driver.",
};

/** Calls that choose the same adapter share its platform, and so its device. */
const byAdapter = new Map<string, Platform>([["{}", nodePlatform]]);

/** The platform for `--adapter`, if that is given. `index` is that of the shard or the task. */
export async function platformWith(adapter: string | undefined, index = 0): Promise<Platform> {
  if (adapter === undefined) return nodePlatform;
  const { namedAdapter, ownAdapter } = await import("./webgpu/adapter-choice.js");
  // This notes why Dawn does not load, if it does not.
  await openGpu();
  const advice = (): string => noAdapterDetails(nodePlatform);
  const choice = await (adapter === "own" ? ownAdapter(index) : namedAdapter(adapter, advice));
  const key = JSON.stringify(choice);
  if (!byAdapter.has(key)) byAdapter.set(key, { ...nodePlatform, openGpu: () => openGpu(choice) });
  return byAdapter.get(key) as Platform;
}
