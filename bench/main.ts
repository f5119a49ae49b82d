// npm run bench -- [PUBLIC_MODELS] [--only GROUP...] [--markdown FILE] [--clock cpu|wall]
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { cpus, loadavg } from "node:os";
import { resolve } from "node:path";
import { Command, Option } from "commander";
import { memoised } from "../src/model/expression.js";
import { doctor } from "../src/node/index.js";
import { nodePlatform } from "../src/node/platform.js";
import { compilerVersion, timeBaseline } from "./baseline/run.js";
import { type Clock, setClock } from "./clock.js";
import { twoCores } from "./fresh-process.js";
import type { Context, Group, Line, Need } from "./group.js";
import { groups } from "./groups/index.js";
import { pageWith, tableOf, textOf } from "./report.js";

const needs: Record<Need, string> = {
  adapter: "a WebGPU adapter",
  compiler: "a C++ compiler (c++, or $CXX)",
  models: "the folder of public models",
  pinning: "two cores and taskset",
};

const clocks: Record<Clock, string> = {
  cpu: "Times are CPU seconds, summed over threads.",
  wall: "Times are by the wall, and the baseline has one core. The targets are for CPU seconds, and are not shown.",
};

const names = groups.map(({ name }) => name);
const command = new Command("npm run bench --")
  .argument("[folder]", "public models; without it, the lines that need them are left out")
  .addOption(new Option("--only <groups...>", "run only these groups").choices(names))
  .option("--markdown <file>", "write the tables to this page, in place of its earlier ones")
  .addOption(
    new Option("--clock <clock>", "by default, wall on a graphics card").choices(["cpu", "wall"]),
  )
  .parse();
const flags = command.opts<{ only?: string[]; markdown?: string; clock?: Clock }>();
const [folder] = command.args;
const pathOf = (given: string): string => resolve(process.env.INIT_CWD ?? ".", given);

const { adapter, threads } = await doctor();
const compiler = compilerVersion();
const isHardware = adapter?.kind === "hardware";
const clock = flags.clock ?? (isHardware ? "wall" : "cpu");
const context: Context = {
  backends: adapter ? ["gpu", "cpu"] : ["cpu"],
  isHardware,
  has: { adapter: !!adapter, compiler: !!compiler, models: !!folder, pinning: !!twoCores() },
  publicFolder: folder && pathOf(folder),
  baseline: memoised(timeBaseline),
};

/** The page is written after each group, so that a run that is cut short keeps what it found. */
async function keep(name: string, text: string): Promise<void> {
  if (flags.markdown === undefined) return;
  const file = pathOf(flags.markdown);
  const page = existsSync(file) ? readFileSync(file, "utf8") : "# manyleap benchmark";
  writeFileSync(file, await pageWith(page, name, text));
}

function said(text: string): string {
  console.log(text);
  return text;
}

/** Prints the group's lines as they come, and gives them as Markdown. */
async function run(group: Group): Promise<string> {
  const lacking = (group.needs ?? []).filter((need) => !context.has[need]);
  if (lacking.length > 0) {
    return said(`Left out: it needs ${lacking.map((need) => needs[need]).join(" and ")}.`);
  }
  const lines: Line[] = [];
  try {
    for await (const line of group.lines(context)) {
      const shown = clock === "cpu" ? line : { ...line, atLeast: undefined, atMost: undefined };
      console.log(textOf(shown));
      lines.push(shown);
    }
    return tableOf(lines);
  } catch (error) {
    process.exitCode = 1;
    const failure = said(`FAILED: ${(error as Error).message}`);
    return lines.length > 0 ? `${tableOf(lines)}\n\n${failure}` : failure;
  }
}

setClock(clock);
const vectorBits = adapter?.kind === "lavapipe" && nodePlatform.softwareVectorBits?.();
const vectors = vectorBits ? `, with vectors of ${vectorBits} bits` : "";
const machine = [
  `${cpus()[0].model.trim()}, ${threads} threads, ${process.platform}, Node ${process.version}.`,
  `Load average at the start: ${loadavg()[0].toFixed(1)}.`,
  `WebGPU: ${adapter ? `${adapter.description.trim()} (${adapter.kind}${vectors})` : "none"}.`,
  `Baseline: ${compiler ?? `left out, since it needs ${needs.compiler}`}.`,
  clocks[clock],
];
await keep("machine", said(machine.map((fact) => `- ${fact}`).join("\n")));
for (const group of groups.filter(({ name }) => (flags.only ?? names).includes(name))) {
  console.log(`\n${group.name}, from ${Math.round(performance.now() / 1e3)} s`);
  await keep(group.name, await run(group));
}
