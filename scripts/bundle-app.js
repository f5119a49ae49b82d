import { readdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { embedForEsbuild } from "./embed.js";

const root = fileURLToPath(new URL("..", import.meta.url));

/** A bundle holds copies of packages, whose licences ask that their notices go with them. */
export async function noticesOf({ outputs }) {
  const inputs = Object.values(outputs).flatMap((output) => Object.keys(output.inputs));
  const folders = new Set(
    inputs.flatMap((path) => path.match(/.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []),
  );
  const notices = [`manyleap\n\n${await readFile(join(root, "LICENSE"), "utf8")}`];
  for (const folder of [...folders].sort()) {
    const read = (name) => readFile(join(root, folder, name), "utf8");
    const { name, license } = JSON.parse(await read("package.json"));
    const file = (await readdir(join(root, folder))).find((each) => /^licen[cs]e/i.test(each));
    notices.push(`${name}\n\n${file ? await read(file) : `Licence: ${license}\n`}`);
  }
  return notices.join(`\n${"-".repeat(80)}\n`);
}

/** Writes the browser app: a few files that refer to each other only by relative addresses. */
export async function bundleApp(outdir) {
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: {
      index: "src/web/index.html",
      icon: "src/web/icon.svg",
      style: "src/web/style.css",
      page: "src/web/main.ts",
      worker: "src/web/worker/main.ts",
    },
    outdir,
    bundle: true,
    minify: true,
    metafile: true,
    format: "iife",
    target: "es2023",
    loader: { ".html": "copy", ".svg": "copy", ".ant": "text" },
    plugins: [embedForEsbuild],
    logLevel: "warning",
  });
  await writeFile(join(outdir, "licences.txt"), await noticesOf(metafile));
}
