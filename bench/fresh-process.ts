import { execFileSync, spawnSync } from "node:child_process";
import type { Measured, TaskName } from "./fresh-task.js";

/** Two of the cores that this process may use, if `taskset` is there to hold others to them. */
export function twoCores(): number[] | undefined {
  const { stdout } = spawnSync("taskset", ["-p", String(process.pid)], { encoding: "utf8" });
  const mask = stdout?.match(/([\da-f]+)\s*$/)?.[1] ?? "0";
  const bits = [...BigInt(`0x${mask}`).toString(2)].reverse();
  const cores = bits.flatMap((bit, core) => (bit === "1" ? [core] : []));
  return cores.length >= 2 ? cores.slice(0, 2) : undefined;
}

const BUNDLE = "node_modules/.cache/manyleap/fresh-task.mjs";
let isBundled = false;

/** Bundling is no part of the product's time or memory, so it is done beforehand. */
function bundledTask(): string {
  const words = ["scripts/run.js", "--only-bundle", BUNDLE, "bench/fresh-task.ts"];
  if (!isBundled) execFileSync(process.execPath, words);
  isBundled = true;
  return BUNDLE;
}

/** Runs one task in a process of its own, so that its start-up and its memory can be measured. */
export function inFreshProcess<Name extends TaskName>(
  task: Name,
  file: string,
  options: object = {},
  cores?: number[],
): Measured<Name> {
  const [program, ...words] = [
    ...(cores ? ["taskset", "-c", cores.join()] : []),
    ...[process.execPath, bundledTask()],
    ...[task, file, JSON.stringify(options)],
  ];
  const settings = { encoding: "utf8", stdio: "pipe", timeout: 900_000 } as const;
  return JSON.parse(execFileSync(program, words, settings));
}
