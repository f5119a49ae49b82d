// The installed library in a page that Vite builds, with no configuration and no shims.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build, createLogger, preview } from "vite";
import { expect, test } from "vitest";
import { launchChromium } from "../../scripts/browser.js";

const TEN_LINES = `
import { parseModel, simulate } from "manyleap";

const model = parseModel("decay: S -> ; k*S; S = 100; k = 1");
const found = {};
for (const backend of ["cpu", "wasm", "gpu"]) {
  const { observables, run } = await simulate(model, { until: 1, paths: 2000, seed: 1, backend });
  found[run.engine === "wasm" ? "wasm" : run.backend] = observables[0].mean.at(-1);
}
document.querySelector("output").textContent = JSON.stringify(found);`;

/** It counts the workers that say they are ready. */
const LONG_RUN = `
import { parseModel, simulate } from "manyleap";

let workers = 0;
self.Worker = class extends Worker {
  constructor(...call) {
    super(...call);
    this.addEventListener("message", () => workers++, { once: true });
  }
};
const model = parseModel("-> S; 100; S -> ; S; S = 100");
const found = [];
for (const threads of [1, 2]) {
  const { observables, run } = await simulate(model, { until: 20, paths: 100000, seed: 1, threads });
  found.push({ engine: run.engine, workers, mean: observables[0].mean.at(-1) });
}
document.querySelector("output").textContent = JSON.stringify(found);`;

const MOST_BYTES = 200_000;

/** Gives the page's scripts. Vite warns of any module of Node's that it has to leave out. */
async function built(root, script) {
  const head = '<link rel="icon" href="data:,"><script type="module" src="main.js"></script>';
  writeFileSync(join(root, "index.html"), `<!doctype html>${head}<output></output>`);
  writeFileSync(join(root, "main.js"), script);
  const warnings = [];
  const warn = (message) => warnings.push(message);
  const customLogger = { ...createLogger("silent"), warn, warnOnce: warn };
  const { output } = await build({ root, configFile: false, customLogger });
  expect(warnings.filter((message) => !/chunks are larger/.test(message))).toEqual([]);
  return output.filter(({ type }) => type === "chunk");
}

function gzipped(chunks) {
  return chunks.reduce((sum, { code }) => sum + gzipSync(code).length, 0);
}

/** The entry, and what it imports before it runs. */
function loadedAtOnce(chunks) {
  const needed = new Set(chunks.filter(({ isEntry }) => isEntry));
  for (const { imports } of needed) {
    for (const chunk of chunks) if (imports.includes(chunk.fileName)) needed.add(chunk);
  }
  return [...needed];
}

/** What the built page writes into its output, in Chromium. */
async function outputOf(root, hasWebGpu) {
  const settings = { host: "127.0.0.1", port: 0 };
  const server = await preview({ root, configFile: false, preview: settings });
  const browser = await launchChromium({ hasWebGpu });
  try {
    const page = await browser.newPage();
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    await page.goto(server.resolvedUrls.local[0]);
    const text = page.locator("output:not(:empty)").textContent({ timeout: 120_000 });
    const found = JSON.parse(await text.catch(() => "{}"));
    expect(errors).toEqual([]);
    return found;
  } finally {
    await browser.close();
    await server.close();
  }
}

/** `root` is a project in which the package is installed. */
export function checkVitePages(root: string) {
  test("ten lines build, and run on every backend", async () => {
    const chunks = await built(root, TEN_LINES);
    console.log(`simulate, with every backend: ${gzipped(chunks)} bytes gzipped`);
    expect(chunks.some(({ code }) => code.includes("abc-smc"))).toBe(false);

    const found = await outputOf(root, true);
    const standardError = Math.sqrt((100 * (1 - 1 / Math.E)) / Math.E / 2000);
    for (const backend of ["cpu", "wasm", "gpu"]) {
      expect(Math.abs(found[backend] - 100 / Math.E)).toBeLessThan(4 * standardError);
    }
  });

  test("without WebGPU, workers run WebAssembly and change no number", async () => {
    await built(root, LONG_RUN);
    const [alone, shared] = await outputOf(root, false);
    expect(alone).toMatchObject({ engine: "wasm", workers: 0 });
    expect(shared).toEqual({ ...alone, workers: 2 });
    expect(Math.abs(alone.mean - 100)).toBeLessThan(4 * Math.sqrt(100 / 100_000));
  });

  test("the whole library is under 200 kB gzipped, before what it fetches on demand", async () => {
    const chunks = await built(root, 'import * as all from "manyleap"; window.all = all;');
    const bytes = gzipped(loadedAtOnce(chunks));
    console.log(`everything: ${bytes} bytes gzipped, and ${gzipped(chunks) - bytes} on demand`);
    expect(chunks.some(({ code }) => code.includes("abc-smc"))).toBe(true);
    expect(bytes).toBeLessThan(MOST_BYTES);
  });
}
