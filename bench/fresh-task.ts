// The program that fresh-process.ts starts: TASK MODEL OPTIONS.
import { prepareFromText } from "../src/formats/prepare-text.js";
import { estimate, loadModel, type Model, simulate } from "../src/node/index.js";
import { cpuSeconds } from "./timing.js";

const tasks = {
  simulate,
  estimate,
  load: (model: Model) => ({
    reactions: prepareFromText(model, { amounts: "whole" }).network.reactions.length,
  }),
};

export type TaskName = keyof typeof tasks;

export interface Measured<Name extends TaskName> {
  result: Awaited<ReturnType<(typeof tasks)[Name]>>;
  /** From the start of the process. */
  cpuSeconds: number;
  peakMegabytes: number;
}

const [task, file, options] = process.argv.slice(2);
const run: (model: Model, options: object) => unknown = tasks[task as TaskName];
const result = await run(await loadModel(file), JSON.parse(options));
const peakMegabytes = process.resourceUsage().maxRSS / 1024;
console.log(JSON.stringify({ result, cpuSeconds: cpuSeconds(), peakMegabytes }));
