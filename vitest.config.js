import { defineConfig } from "vitest/config";
import { embedForVite } from "./scripts/embed.js";

export default defineConfig(({ mode }) => ({
  plugins: [embedForVite],
  test: {
    // Some tests need the registry or a Slurm, so they are not part of `npm test`.
    include: [`test/**/*.${["install", "cluster", "manual"].includes(mode) ? mode : "test"}.ts`],
    globalSetup: "test/support/adapter-setup.js",
    // Dawn is a native module, which needs a process of its own.
    pool: "forks",
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
}));
