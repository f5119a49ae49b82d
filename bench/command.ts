// Whole commands, from the start of their process to its end.
import { execFileSync, spawnSync } from "node:child_process";

/** Extra certificates would slow every run down alike, and so flatter a ratio. */
export const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

/** Run before the program, it writes the process's CPU seconds to descriptor 3 at the end. */
const REPORTER = `data:text/javascript,import { writeSync } from "node:fs";
process.on("exit", () => {
  const { user, system } = process.cpuUsage();
  writeSync(3, String((user + system) / 1e6));
});`;

export interface TimedCommand {
  wall: number;
  cpu: number;
  output: string;
}

let isBuilt = false;

/** The file of the command, built from the source as it is now. */
export function builtCommand(): string {
  if (!isBuilt) execFileSync(process.execPath, ["scripts/build.js"]);
  isBuilt = true;
  return "dist/cli.js";
}

/** Runs Node with these words. It gives nothing if that fails, or outlasts `seconds`. */
export function timedCommand(words: string[], seconds: number): TimedCommand | undefined {
  const start = performance.now();
  const { status, output } = spawnSync(process.execPath, ["--import", REPORTER, ...words], {
    stdio: ["ignore", "pipe", "ignore", "pipe"],
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    timeout: Math.ceil(1e3 * seconds),
    killSignal: "SIGKILL",
    env,
  });
  const wall = (performance.now() - start) / 1e3;
  return status === 0 ? { wall, cpu: Number(output[3]), output: output[1] ?? "" } : undefined;
}
