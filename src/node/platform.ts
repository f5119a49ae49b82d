import { availableParallelism } from "node:os";
import { dirname } from "node:path";
import { OptionError } from "../model/errors.js";
import type { Platform } from "../run/platform.js";
import { checkWritable } from "./files.js";
import { removeStaleDrafts, fillWhole } from "./whole-files.js";
import { spawnThread } from "./threads.js";

const LINUX_ADVICE =
  "Install your graphics card's Vulkan driver, or else lavapipe from Mesa 25 or later " +
  "(packages mesa-vulkan-drivers and libvulkan1; on Debian 12, from bookworm-backports).";

async function openGpu(adapter?: string): Promise<GPU | undefined> {
  return (await (await import("./dawn.js")).openDawn(adapter))?.gpu;
}

export const nodePlatform: Platform = {
  threads: availableParallelism(),
  spawn: spawnThread,
  openGpu: () => openGpu(),
  async writePaths(file, shape, fill) {
    const format = (await import("../formats/results/path-file.js")).pathFormatOf(file, shape);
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

/** The platform whose WebGPU adapter has `adapter` in its name, if one is named. */
export async function platformWith(adapter: string | undefined): Promise<Platform> {
  if (adapter === undefined) return nodePlatform;
  const platform = byAdapter.get(adapter) ?? { ...nodePlatform, openGpu: () => openGpu(adapter) };
  // Dawn's error lists the adapters that there are.
  const found = await (await platform.openGpu())?.requestAdapter().catch((error: Error) => error);
  if (!found || found instanceof Error) {
    const names = Array.from(
      found?.message.matchAll(/name: '(.*)'/g) ?? [],
      ([, name]) => `"${name}"`,
    );
    const remedy = names.length > 0 ? `There are ${names.join(", ")}.` : platform.adapterAdvice;
    throw new OptionError(`No WebGPU adapter has "${adapter}" in its name. ${remedy}`);
  }
  byAdapter.set(adapter, platform);
  return platform;
}
