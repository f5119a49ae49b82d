import { availableParallelism } from "node:os";
import type { Platform } from "../run/platform.js";
import { spawnThread } from "./threads.js";

const LINUX_ADVICE =
  "Install your graphics card's Vulkan driver, or else lavapipe from Mesa 25 or later " +
  "(packages mesa-vulkan-drivers and libvulkan1; on Debian 12, from bookworm-backports).";

export const nodePlatform: Platform = {
  threads: availableParallelism(),
  spawn: spawnThread,
  openGpu: async () => (await (await import("./dawn.js")).openDawn())?.gpu,
  adapterAdvice: process.platform === "linux" ? LINUX_ADVICE : "Update your graphics driver.",
};
