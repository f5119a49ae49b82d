// The package as a user installs it, in a folder of its own. These tests need the registry.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, describe, expect, test } from "vitest";
import { startApp } from "../../scripts/browser.js";
import { checkVitePages } from "./vite-pages.js";

const root = mkdtempSync(join(tmpdir(), "manyleap-install-"));
afterAll(() => rmSync(root, { recursive: true, force: true }));

function run(cwd, program, ...words) {
  return execFileSync(program, words, { cwd, encoding: "utf8", stdio: "pipe", timeout: 280_000 });
}

const sources = {
  "npm pack": () => {
    const printed = run(".", "npm", "pack", "--silent", "--pack-destination", root);
    return join(root, printed.trim().split("\n").at(-1));
  },
  "a git URL": () => `git+${pathToFileURL(resolve("."))}`,
};

const SCRIPT = `
  import { loadModel, OptionError, simulate } from "manyleap";
  const model = await loadModel("node_modules/manyleap/examples/gene.ant");
  for (const backend of ["cpu", "gpu"] as const) {
    const { run } = await simulate(model, { until: 1, paths: 1000, threads: 2, backend });
    console.log(run.backend);
  }
  // @ts-expect-error The options are typed.
  console.log(await simulate(model, { until: "1" }).catch((error) => error instanceof OptionError));`;

/** A program gets `AbortSignal` and `URL` from lib.dom, from Node's types, or from both. */
const SURROUNDINGS = [
  "--module nodenext --lib es2023,dom",
  "--module nodenext --lib es2023 --types node",
  "--module nodenext --lib es2023,dom --types node",
];

test.each(Object.keys(sources))("from %s, the command, import and types work", async (source) => {
  const folder = join(root, source);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  run(folder, "npm", "install", "--no-audit", "--no-fund", sources[source]());

  const line = "simulate node_modules/manyleap/examples/gene.ant --until 0.1 --json";
  const printed = run(folder, "node_modules/.bin/manyleap", ...line.split(" "));
  expect(JSON.parse(printed).run.paths).toBe(1000);

  writeFileSync(join(folder, "script.ts"), SCRIPT);
  for (const flags of SURROUNDINGS) {
    const strict = [
      "--strict",
      "--target",
      "es2023",
      "--typeRoots",
      resolve("node_modules/@types"),
    ];
    run(folder, resolve("node_modules/.bin/tsc"), ...strict, ...flags.split(" "), "script.ts");
  }
  expect(run(folder, process.execPath, "script.js")).toBe("cpu\ngpu\ntrue\n");

  run(folder, "node_modules/.bin/manyleap", ...line.split(" "), "--plot", "gene.svg");
  expect(readFileSync(join(folder, "gene.svg"), "utf8")).toMatch(/^<svg/);
  const app = await startApp(join(folder, "node_modules/manyleap/dist/cli.js"));
  const worker = await fetch(`${app.address}worker.js`).finally(app.stop);
  expect(worker.status).toBe(200);
});

test("npm install -g from a git URL gives a command that outlives npm's clone", () => {
  const prefix = join(root, "global");
  const flags = ["--global", "--prefix", prefix, "--no-audit", "--no-fund"];
  run(root, "npm", "install", ...flags, sources["a git URL"]());

  const model = join(prefix, "lib/node_modules/manyleap/examples/gene.ant");
  const words = ["simulate", model, "--until", "0.1", "--backend", "gpu", "--plot", "global.svg"];
  const { status, stderr } = spawnSync(join(prefix, "bin/manyleap"), words, {
    cwd: root,
    encoding: "utf8",
  });
  expect(stderr).not.toMatch(/warning|error/i);
  expect(status).toBe(0);
  expect(readFileSync(join(root, "global.svg"), "utf8")).toMatch(/^<svg/);
});

describe("in a Vite project, from npm pack", () => checkVitePages(join(root, "npm pack")));
