// Vitest's global set-up: the WebGPU tests always have an adapter. Where the machine has none, or
// with --mode swiftshader, they get the SwiftShader that comes inside @sparticuz/chromium.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { brotliDecompressSync } from "node:zlib";

const modules = fileURLToPath(new URL("../../node_modules", import.meta.url));

const PROBE = `
  const gpu = (await import("webgpu")).create([]);
  const info = (await gpu.requestAdapter())?.info;
  if (info) console.log(info.architecture, info.device);
  process.exit(0);`;

/** In a process of its own, since Vulkan's drivers are looked up only once in each. */
function adapterName() {
  return execFileSync(process.execPath, ["--input-type=module", "--eval", PROBE], {
    cwd: modules,
    env: { XDG_RUNTIME_DIR: tmpdir(), ...process.env },
    encoding: "utf8",
    stdio: "pipe",
    timeout: 60_000,
  }).trim();
}

function unpackSwiftShader() {
  // Not in the temporary folder, from which some systems load no library.
  const cache = join(modules, ".cache/manyleap");
  mkdirSync(cache, { recursive: true });
  const folder = mkdtempSync(join(cache, "swiftshader-"));
  const archive = readFileSync(join(modules, "@sparticuz/chromium/bin/swiftshader.tar.br"));
  execFileSync("tar", ["-x", "-C", folder], { input: brotliDecompressSync(archive) });
  return folder;
}

/** Under Deno nothing stands in for a missing adapter, since wgpu would then go untested. */
async function requireWgpu() {
  if (!globalThis.Deno) throw new Error("--mode deno is for npm run test:deno.");
  if (!(await globalThis.navigator.gpu?.requestAdapter()))
    throw new Error("Deno found no WebGPU adapter. Install a Vulkan driver, such as lavapipe.");
}

export default function setup(project) {
  if (project.vite.config.mode === "deno") return requireWgpu();
  if (project.vite.config.mode !== "swiftshader" && adapterName() !== "") return undefined;
  const folder = unpackSwiftShader();
  const { env } = process;
  env.VK_ICD_FILENAMES = env.VK_DRIVER_FILES = join(folder, "vk_swiftshader_icd.json");
  env.LD_LIBRARY_PATH = [folder, env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter);
  if (!/swiftshader/i.test(adapterName())) {
    throw new Error("SwiftShader did not start. It needs Linux on x86-64; install a GPU driver.");
  }
  return () => rmSync(folder, { recursive: true, force: true });
}
