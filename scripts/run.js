// Runs a TypeScript program against the sources: node scripts/run.js PROGRAM.ts [arguments]
// With --only-bundle FILE before the program, it is written there instead, to be timed alone.
// With --sources FOLDER among the arguments, it runs against the sources of that checkout.
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build, stop } from "esbuild";
import { embedForEsbuild } from "./embed.js";

// The bundle lies under node_modules so that its imports of packages resolve.
const cache = fileURLToPath(new URL("../node_modules/.cache/manyleap", import.meta.url));
mkdirSync(cache, { recursive: true });
const folder = mkdtempSync(join(cache, "run-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));

const [, kept] = process.argv[2] === "--only-bundle" ? process.argv.splice(2, 2) : [];
const [program] = process.argv.splice(2, 1);
const sourcesAt = process.argv.indexOf("--sources");
const otherSources = {
  name: "other-sources",
  setup(bundler) {
    const checkout = resolve(process.env.INIT_CWD ?? ".", process.argv[sourcesAt + 1]);
    bundler.onResolve({ filter: /^(\.\.\/)+src\// }, ({ path }) => ({
      path: join(checkout, path.replaceAll("../", "").replace(/\.js$/, ".ts")),
    }));
  },
};
const outfile = kept ?? join(folder, "program.mjs");
await build({
  entryPoints: [program],
  outfile,
  bundle: true,
  format: "esm",
  platform: "node",
  packages: "external",
  sourcemap: kept ? false : "inline",
  plugins: [...(sourcesAt < 0 ? [] : [otherSources]), embedForEsbuild],
});
await stop();
process.setSourceMapsEnabled(true);
if (!kept) await import(pathToFileURL(outfile).href);
