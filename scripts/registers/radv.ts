// Compiles WGSL for an AMD card that is not there. Dawn crashes on RADV's stand-in for such a card,
// so Dawn writes the SPIR-V on another adapter, and statistics.c hands that to RADV.
import { spawnSync, type SpawnSyncOptions } from "node:child_process";
import { closeSync, existsSync, openSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const PACKAGES = "mesa-vulkan-drivers, libvulkan-dev, spirv-tools and gcc";
const DRIVERS = "/usr/share/vulkan/icd.d";
const MOST_MILLISECONDS = 300_000;

function run(program: string, words: string[], options: SpawnSyncOptions = {}): string {
  const limits = { timeout: MOST_MILLISECONDS, maxBuffer: 2 ** 28 };
  const { status, error, stdout, stderr } = spawnSync(program, words, { ...limits, ...options });
  if (status === 0) return String(stdout);
  const cause = error?.message ?? String(stderr).trim().slice(-2000);
  throw new Error(`${program} failed: ${cause}\nOn Debian, this script needs ${PACKAGES}.`);
}

/** RADV's figures for one shader, by its own names for them, such as "Spilled VGPRs". */
export type ShaderStatistics = Record<string, number>;

/** The disassembly in Dawn's output, without a hint to the driver that Debian 12's assembler lacks. */
function assemblyIn(dump: string): string {
  const lines = dump.slice(dump.indexOf("; SPIR-V")).split("\n");
  const isKept = (line: string): boolean =>
    /^\s*(%\S+ = )?Op/.test(line) && !/maximal_reconvergence|MaximallyReconverges/.test(line);
  return lines.filter(isKept).join("\n");
}

/** A letter for each buffer: "u" for a uniform one, and else "s". */
function bindingsIn(code: string): string {
  const kinds: string[] = [];
  for (const [, at, space] of code.matchAll(/@binding\((\d+)\) var<(\w+)/g)) kinds[+at] = space[0];
  return Array.from(kinds, (kind = "s") => kind).join("");
}

/** `family` is Mesa's name for a chip, such as navi21. The files go into `folder`. */
export function radvCompiler(family: string, folder: string): (code: string) => ShaderStatistics {
  const driver = existsSync(DRIVERS) && readdirSync(DRIVERS).find((name) => /^radeon/.test(name));
  if (!driver) throw new Error(`RADV is not in ${DRIVERS}. On Debian, install ${PACKAGES}.`);
  const [program, dump, binary] = ["statistics", "dump", "spv"].map((name) => join(folder, name));
  run(process.env.CC ?? "cc", ["scripts/registers/statistics.c", "-o", program, "-lvulkan"]);
  const env = { XDG_RUNTIME_DIR: folder, ...process.env, MESA_SHADER_CACHE_DISABLE: "true" };
  const [VK_DRIVER_FILES, RADV_FORCE_FAMILY] = [join(DRIVERS, driver), family];
  const radv = { ...env, VK_DRIVER_FILES, VK_ICD_FILENAMES: VK_DRIVER_FILES, RADV_FORCE_FAMILY };

  return (code) => {
    const output = openSync(dump, "w");
    const dumping: SpawnSyncOptions = { input: code, stdio: ["pipe", output, "pipe"], env };
    run(process.execPath, ["scripts/registers/dump-spirv.js"], dumping);
    closeSync(output);
    const input = assemblyIn(readFileSync(dump, "utf8"));
    run("spirv-as", ["--target-env", "vulkan1.2", "-o", binary, "-"], { input });
    const [, entry = "main"] = /OpEntryPoint GLCompute \S+ "(\w+)"/.exec(input) ?? [];
    const lines = run(program, [binary, entry, bindingsIn(code)], { env: radv })
      .trim()
      .split("\n");
    const pairs = lines.map((line) => line.split("="));
    return Object.fromEntries(pairs.map(([name, value]) => [name, Number(value)]));
  };
}
