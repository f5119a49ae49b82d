import { execFileSync } from "node:child_process";
import type { Measured, TaskName } from "./fresh-task.js";

/** Runs one task in a process of its own, so that its start-up and its memory can be measured. */
export function inFreshProcess<Name extends TaskName>(
  task: Name,
  file: string,
  options: object = {},
): Measured<Name> {
  const words = ["scripts/run.js", "bench/fresh-task.ts", task, file, JSON.stringify(options)];
  const settings = { encoding: "utf8", stdio: "pipe", timeout: 900_000 } as const;
  return JSON.parse(execFileSync(process.execPath, words, settings));
}
