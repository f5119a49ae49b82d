import { defineConfig } from "vitest/config";
import { embedForVite } from "./scripts/embed.js";

export default defineConfig({
  plugins: [embedForVite],
  test: {
    include: ["test/**/*.test.ts"],
    // Dawn is a native module, which needs a process of its own.
    pool: "forks",
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
