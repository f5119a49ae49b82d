import { resolve } from "node:path";
import { defineConfig } from "vitest/config";
import { embedForVite } from "./scripts/embed.js";

// These are slow, or need the registry, a Slurm or Chromium, so they are not part of `npm test`.
const APART = ["install", "cluster", "manual", "chromium"];

export default defineConfig(({ mode }) => ({
  plugins: [embedForVite],
  resolve: { alias: mode === "deno" ? { webgpu: resolve("test/support/wgpu.js") } : {} },
  test: {
    include: [`test/**/*.${APART.includes(mode) ? mode : "test"}.ts`],
    globalSetup: "test/support/adapter-setup.js",
    // Dawn is a native module, which needs a process of its own.
    pool: "forks",
    maxWorkers: "100%",
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
}));
