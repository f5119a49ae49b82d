// Runs a TypeScript program against the sources: node scripts/run.js PROGRAM.ts [arguments]
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build, stop } from "esbuild";
import { embedForEsbuild } from "./embed.js";

// The bundle lies under node_modules so that its imports of packages resolve.
const cache = fileURLToPath(new URL("../node_modules/.cache/manyleap", import.meta.url));
mkdirSync(cache, { recursive: true });
const folder = mkdtempSync(join(cache, "run-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));

const [program] = process.argv.splice(2, 1);
const outfile = join(folder, "program.mjs");
await build({
  entryPoints: [program],
  outfile,
  bundle: true,
  format: "esm",
  platform: "node",
  packages: "external",
  sourcemap: "inline",
  plugins: [embedForEsbuild],
});
await stop();
process.setSourceMapsEnabled(true);
await import(pathToFileURL(outfile).href);
