// npm run bench -- [PUBLIC_MODELS] [--only GROUP...]
import { cpus } from "node:os";
import { resolve } from "node:path";
import { Command, Option } from "commander";
import { rounded } from "../src/formats/results/layout.js";
import { memoised } from "../src/model/expression.js";
import { doctor } from "../src/node/index.js";
import { timeBaseline } from "./baseline/run.js";
import type { Context, Line } from "./group.js";
import { groups } from "./groups/index.js";

function verdictOn({ value, atLeast, atMost }: Line): string {
  if (atLeast !== undefined) return `${value >= atLeast ? "meets" : "MISSES"} ≥ ${atLeast}`;
  if (atMost !== undefined) return `${value <= atMost ? "meets" : "MISSES"} ≤ ${atMost}`;
  return "";
}

function print(line: Line): void {
  const figure = `${rounded(line.value, 3).padStart(7)} ${line.unit.padEnd(12)}`;
  console.log(`${line.name.padEnd(44)}${figure}${verdictOn(line)}\n    ${line.detail}`);
}

const names = groups.map(({ name }) => name);
const command = new Command("npm run bench --")
  .argument("[folder]", "public models; without it, the lines that need them are left out")
  .addOption(new Option("--only <groups...>", "run only these groups").choices(names))
  .parse();
const { only = names } = command.opts<{ only?: string[] }>();
const [folder] = command.args;

const { adapter, threads } = await doctor();
const context: Context = {
  backends: adapter ? ["gpu", "cpu"] : ["cpu"],
  publicFolder: folder && resolve(process.env.INIT_CWD ?? ".", folder),
  baseline: memoised(timeBaseline),
};

console.log(`${cpus()[0].model}, ${threads} threads; WebGPU: ${adapter?.description ?? "none"}`);
if (adapter?.kind === "hardware")
  console.log("CPU seconds leave out the graphics card's own time.");
for (const group of groups.filter(({ name }) => only.includes(name))) {
  console.log(`\n${group.name}`);
  let isEmpty = true;
  for await (const line of group.lines(context)) {
    print(line);
    isEmpty = false;
  }
  if (isEmpty) console.log("    left out: it needs the folder of public models, or an adapter");
}
