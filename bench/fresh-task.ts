// The program that fresh-process.ts starts: TASK MODEL OPTIONS.
import { existsSync, readFileSync } from "node:fs";
import { prepareFromText } from "../src/formats/prepare-text.js";
import type { RunRecord } from "../src/results/types.js";
import {
  estimate,
  loadModel,
  type Model,
  simulate,
  type SimulateOptions,
} from "../src/node/index.js";
import { secondsSoFar, takeTraffic, type Timed } from "./clock.js";

/** By the wall. A smaller run comes first, and pays for the compiling. */
async function simulateWarm(model: Model, options: SimulateOptions): Promise<{ run: RunRecord }> {
  await simulate(model, { ...options, paths: Math.ceil((options.paths ?? 0) / 8) });
  return simulate(model, options);
}

const tasks = {
  simulate,
  simulateWarm,
  estimate,
  load: (model: Model) => ({
    reactions: prepareFromText(model, { amounts: "whole" }).network.reactions.length,
  }),
};

export type TaskName = keyof typeof tasks;

/** From the start of the process. */
export type Measured<Name extends TaskName> = Timed<Awaited<ReturnType<(typeof tasks)[Name]>>> & {
  peakMegabytes: number;
  wallSeconds: number;
};

/** Linux carries `maxRSS` over from the parent, which may be larger; this peak starts afresh. */
function peakKilobytes(): number {
  const file = "/proc/self/status";
  const own = existsSync(file) ? /VmHWM:\s*(\d+)/.exec(readFileSync(file, "utf8")) : null;
  return own ? Number(own[1]) : process.resourceUsage().maxRSS;
}

const [task, file, options] = process.argv.slice(2);
const run: (model: Model, options: object) => unknown = tasks[task as TaskName];
const result = (await run(await loadModel(file), JSON.parse(options))) as { run?: RunRecord };
const [seconds, peakMegabytes] = [secondsSoFar(), peakKilobytes() / 1024];
const wallSeconds = performance.now() / 1e3;
const traffic = result.run?.backend === "gpu" ? await takeTraffic() : undefined;
console.log(JSON.stringify({ result, seconds, wallSeconds, peakMegabytes, traffic }));
