// Two kinds of import become text at build time, so that the package reads no file of its own
// when it runs: "x.wgsl" is the shader's source, and "x.js?bundled" is x.ts with all it imports.
// "x.js?evaluated" is the default export of x.ts as data, without the code that computed it.
// And esbuild learns Vite's import.meta.glob, by which a backend gathers its methods.
import { readdir, readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, resolve, sep } from "node:path";
import { build } from "esbuild";

const EMBEDDED = /\?(bundled|evaluated)$/;

function sourceOf(specifier, folder) {
  return resolve(folder, specifier.replace(/\.js\?\w+$/, ".ts"));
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

async function bundle(entry, ...plugins) {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    format: "cjs",
    platform: "node",
    target: "node20",
    minifyWhitespace: true,
    write: false,
    // With no loader for shaders, a worker that imported one would fail to build.
    plugins: [globForEsbuild, ...plugins],
  });
  return outputFiles[0].text;
}

const withoutDynamicImports = {
  name: "static",
  setup: (builder) =>
    builder.onResolve({ filter: /./ }, ({ kind }) =>
      kind === "dynamic-import" ? { external: true } : undefined,
    ),
};

async function evaluated(entry) {
  const module = { exports: {} };
  const code = await bundle(entry, withoutDynamicImports);
  new Function("module", "exports", "require", code)(module, module.exports, createRequire(entry));
  return `export default ${JSON.stringify(module.exports.default)};`;
}

export const embedForEsbuild = {
  name: "embed",
  setup(builder) {
    globForEsbuild.setup(builder);
    builder.onLoad({ filter: /\.wgsl$/ }, async ({ path }) => ({
      contents: await shaderIn(path),
      loader: "text",
    }));
    builder.onResolve({ filter: EMBEDDED }, ({ path, resolveDir }) => ({
      path: sourceOf(path, resolveDir),
      suffix: EMBEDDED.exec(path)[0],
    }));
    builder.onLoad({ filter: /\.ts$/ }, async ({ path, suffix }) => {
      if (suffix === "?evaluated") return { contents: await evaluated(path) };
      return suffix === "?bundled" ? { contents: await bundle(path), loader: "text" } : undefined;
    });
  },
};

export const embedForVite = {
  name: "embed",
  enforce: "pre",
  resolveId(specifier, importer) {
    const [, kind] = EMBEDDED.exec(specifier) ?? [];
    return kind && importer ? `\0${sourceOf(specifier, dirname(importer))}.${kind}` : null;
  },
  async load(id) {
    const asModule = (text) => `export default ${JSON.stringify(text)};`;
    if (id.endsWith(".wgsl")) return asModule(await shaderIn(id));
    if (id.endsWith(".bundled")) return asModule(await bundle(id.slice(1, -".bundled".length)));
    return id.endsWith(".evaluated") ? evaluated(id.slice(1, -".evaluated".length)) : null;
  },
};
