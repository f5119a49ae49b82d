// Two kinds of import become text at build time, so that the package reads no file of its own
// when it runs: "x.wgsl" is the shader's source, and "x.js?bundled" is x.ts with all it imports.
import { readFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { build } from "esbuild";

const BUNDLED = /\?bundled$/;

function sourceOfBundled(specifier, folder) {
  return resolve(folder, specifier.replace(/\.js\?bundled$/, ".ts"));
}

/** Without comments and indentation, which every page that uses WebGPU would have to load. */
async function shaderIn(path) {
  const lines = (await readFile(path, "utf8")).split("\n");
  const code = lines.map((line) => line.replace(/\/\/.*/, "").trim());
  return `${code.filter(Boolean).join("\n")}\n`;
}

async function bundle(entry) {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    format: "cjs",
    platform: "node",
    target: "node20",
    minifyWhitespace: true,
    write: false,
  });
  return outputFiles[0].text;
}

export const embedForEsbuild = {
  name: "embed",
  setup(builder) {
    builder.onLoad({ filter: /\.wgsl$/ }, async ({ path }) => ({
      contents: await shaderIn(path),
      loader: "text",
    }));
    builder.onResolve({ filter: BUNDLED }, ({ path, resolveDir }) => ({
      path: sourceOfBundled(path, resolveDir),
      suffix: "?bundled",
    }));
    builder.onLoad({ filter: /\.ts$/ }, async ({ path, suffix }) =>
      BUNDLED.test(suffix) ? { contents: await bundle(path), loader: "text" } : undefined,
    );
  },
};

export const embedForVite = {
  name: "embed",
  enforce: "pre",
  resolveId(specifier, importer) {
    if (!BUNDLED.test(specifier) || !importer) return null;
    return `\0${sourceOfBundled(specifier, dirname(importer))}.bundled`;
  },
  async load(id) {
    const asModule = (text) => `export default ${JSON.stringify(text)};`;
    if (id.endsWith(".wgsl")) return asModule(await shaderIn(id));
    if (id.endsWith(".bundled")) return asModule(await bundle(id.slice(1, -".bundled".length)));
    return null;
  },
};
