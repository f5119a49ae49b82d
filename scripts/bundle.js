import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { embedForEsbuild } from "./embed.js";

/** Writes the browser's entry, Node's, the command and a cluster's task. They share chunks. */
export async function bundlePackage(outdir) {
  await build({
    absWorkingDir: fileURLToPath(new URL("..", import.meta.url)),
    entryPoints: {
      browser: "src/index.ts",
      node: "src/node/index.ts",
      cli: "src/cli/main.ts",
      task: "src/node/large/task.ts",
    },
    outdir,
    chunkNames: "chunks/[name]-[hash]",
    bundle: true,
    // What is imported on demand, such as the GPU backend, stays a file of its own.
    splitting: true,
    format: "esm",
    platform: "neutral",
    target: "es2023",
    packages: "external",
    plugins: [embedForEsbuild],
    logLevel: "warning",
  });
}
