import { readFile, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { noticesOf } from "./bundle-app.js";
import { embedForEsbuild } from "./embed.js";

const settings = {
  absWorkingDir: fileURLToPath(new URL("..", import.meta.url)),
  bundle: true,
  // What is imported on demand, such as the GPU backend, stays a file of its own.
  splitting: true,
  format: "esm",
  platform: "neutral",
  target: "es2023",
  packages: "external",
  plugins: [embedForEsbuild],
  logLevel: "warning",
};

// A page's bundler can drop only whole files. Naming these as entries keeps each, with what only it
// needs, out of the files that every page loads. Node starts sooner from fewer files.
const SEPARABLE = ["formats/data", "formats/define-model"];

// Every command loads these. Finding them, and the exports of those in CommonJS, would take Node a
// fifth of a small job's time, so its bundle holds copies.
const COPIED = ["@noble/hashes", "fastest-levenshtein", "fflate", "papaparse", "saxes"];

async function bundleForNode(outdir) {
  const { dependencies } = JSON.parse(await readFile(new URL("../package.json", import.meta.url)));
  const { metafile } = await build({
    ...settings,
    entryPoints: {
      node: "src/node/index.ts",
      cli: "src/cli/main.ts",
      task: "src/node/slurm/task.ts",
    },
    outdir,
    chunkNames: "chunks/[name]-[hash]",
    packages: "bundle",
    // Node has a worker of its own, and never loads the browser's.
    external: [
      "node:*",
      "./worker-source.js",
      ...Object.keys(dependencies).filter((name) => !COPIED.includes(name)),
    ],
    mainFields: ["browser", "module", "main"],
    minifyWhitespace: true,
    metafile: true,
  });
  await writeFile(join(outdir, "licences.txt"), await noticesOf(metafile));
}

/** Writes the browser's entry; and Node's, the command and a cluster's task, which share chunks. */
export async function bundlePackage(outdir) {
  const parts = SEPARABLE.map((name) => [`browser/${basename(name)}`, `src/${name}.ts`]);
  await Promise.all([
    build({
      ...settings,
      entryPoints: { browser: "src/index.ts", ...Object.fromEntries(parts) },
      outdir,
      chunkNames: "browser/[name]-[hash]",
    }),
    bundleForNode(outdir),
  ]);
}
