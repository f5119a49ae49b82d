import { defineConfig } from "vitest/config";
import { embedForVite } from "./scripts/embed.js";

export default defineConfig(({ mode }) => ({
  plugins: [embedForVite],
  test: {
    // Installing the package needs the registry, so those tests are not part of `npm test`.
    include: [mode === "install" ? "test/**/*.install.ts" : "test/**/*.test.ts"],
    globalSetup: "test/support/adapter-setup.js",
    // Dawn is a native module, which needs a process of its own.
    pool: "forks",
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
}));
