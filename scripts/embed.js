// Two kinds of import become text at build time, so that the package reads no file of its own
// when it runs: "x.wgsl" is the shader's source, and "x.js?bundled" is x.ts with all it imports.
// And esbuild learns Vite's import.meta.glob, by which a backend gathers its methods.
import { readdir, readFile } from "node:fs/promises";
import { dirname, resolve, sep } from "node:path";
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

const GLOB = /import\.meta\.glob\("([^"*]+)\/(\*[^"]*)", \{ eager: true \}\)/;

/** Turns the one eager glob of a file into plain imports. A star stands for a folder's name. */
async function withGlobImported(path) {
  const source = await readFile(path, "utf8");
  const [call, base, pattern] = source.match(GLOB) ?? [];
  if (!call) return undefined;
  const matcher = new RegExp(`^${pattern.replaceAll(".", "\\.").replaceAll("*", "[^/]+")}$`);
  const found = await readdir(resolve(dirname(path), base), { recursive: true });
  const files = found
    .map((file) => file.replaceAll(sep, "/"))
    .filter((file) => matcher.test(file))
    .sort()
    .map((file) => JSON.stringify(`${base}/${file}`));
  const imports = files.map((file, at) => `import * as globbed${at} from ${file};\n`);
  const record = `{ ${files.map((file, at) => `${file}: globbed${at}`).join(", ")} }`;
  return { contents: source.replace(call, record) + imports.join(""), loader: "ts" };
}

const globForEsbuild = {
  name: "glob",
  setup: (builder) =>
    builder.onLoad({ filter: /[\\/]methods\.ts$/ }, ({ path }) => withGlobImported(path)),
};

async function bundle(entry) {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    format: "cjs",
    platform: "node",
    target: "node20",
    minifyWhitespace: true,
    write: false,
    // With no loader for shaders, a worker that imported one would fail to build.
    plugins: [globForEsbuild],
  });
  return outputFiles[0].text;
}

export const embedForEsbuild = {
  name: "embed",
  setup(builder) {
    globForEsbuild.setup(builder);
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
