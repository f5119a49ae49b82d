// Runs one command: checks its files, shows progress, and prints, saves or draws the result.
import { extname } from "node:path";
import { OptionError } from "../model/errors.js";
import { checkRoles, type FileRole, filesNamedIn } from "../node/files/options.js";
import { checkWritable } from "../node/files/reading.js";
import { fillWhole, writeWhole } from "../node/files/writing.js";
import type { Progress } from "../node/index.js";
import type { Drawable } from "../plot/files.js";
import { forDisplay } from "../results/display.js";
import { toJson } from "../results/json.js";
import { inBlocks, printable, runLine } from "../results/layout.js";
import type { Envelope, RunRecord } from "../results/types.js";
import { type CommandEntry, modelOperand } from "./commands/entry.js";
import { withOrderlyExit } from "./interruption.js";

export interface Invocation {
  operands: string[];
  options: object;
  json: boolean;
  verbose: boolean;
  out: string | undefined;
  plot: string | undefined;
}

export const PLOT_FORMATS = [".svg", ".html"];

/** The extensions that --out may have. */
export function formatsOf({ rows }: CommandEntry): string[] {
  return rows ? [".json", ".csv"] : [".json"];
}

function formatOf(path: string): string {
  return extname(path).toLowerCase();
}

/** `writer` is what a message calls the option, such as "--plot". */
async function checkTarget(writer: string, path: string, formats: string[]): Promise<void> {
  if (formats.includes(formatOf(path))) return checkWritable(path);
  throw new OptionError(`${writer} writes a ${formats.join(" or ")} file, not "${path}".`);
}

async function save(entry: CommandEntry, result: Envelope<string>, out: string): Promise<void> {
  const rows = formatOf(out) === ".csv" ? entry.rows?.(result) : undefined;
  const pieces = rows ? (await import("../results/csv.js")).toCsv(rows) : toJson(result);
  await withOrderlyExit(() =>
    fillWhole(out, async (write) => {
      for (const block of inBlocks(pieces)) await write(block);
    }),
  );
}

async function draw(result: Envelope<string>, plot: string): Promise<void> {
  const { toHtml, toSvg } = await import("../plot/files.js");
  const text = (formatOf(plot) === ".svg" ? toSvg : toHtml)(result as Drawable);
  await withOrderlyExit(() => writeWhole(plot, text));
}

function filesOf({ operand }: CommandEntry, invocation: Invocation): FileRole[] {
  const { operands, options, out, plot } = invocation;
  const name = operand === modelOperand ? "the model" : "the part";
  return [
    ...(out === undefined ? [] : [{ name: "--out", path: out, isWritten: true }]),
    ...(plot === undefined ? [] : [{ name: "--plot", path: plot, isWritten: true }]),
    ...filesNamedIn(options),
    ...operands.map((path) => ({ name, path })),
    // The shell may have sent it to a file.
    ...(out === undefined
      ? [{ name: "standard output", path: "/dev/stdout", isWritten: true }]
      : []),
  ];
}

function printJson(result: Envelope<string>): void {
  for (const block of inBlocks(toJson(result))) process.stdout.write(block);
}

/** A run with these has work to save, a draft to remove or jobs to cancel before it ends. */
const ORDERLY_OPTIONS = ["checkpoint", "savePaths", "cluster"];

async function answer(
  entry: CommandEntry,
  { operands, options }: Invocation,
): Promise<Envelope<string>> {
  const bar = process.stderr.isTTY ? (await import("./progress-bar.js")).progressBar() : undefined;
  const onProgress = (progress: Progress): void => {
    if (progress.forecast === undefined) return bar?.update(progress);
    bar?.stop();
    console.error(`warning: ${progress.forecast}`);
  };
  const run = (signal?: AbortSignal): Promise<Envelope<string>> =>
    entry.run(operands, { ...options, signal, onProgress }).finally(bar?.stop);
  if (!ORDERLY_OPTIONS.some((name) => name in options)) return run();
  // A cluster's jobs outlive a dropped connection, and the same command finds them again.
  return withOrderlyExit(run, { leaveOnHangUp: "cluster" in options });
}

export async function execute(entry: CommandEntry, invocation: Invocation): Promise<void> {
  const { options, out, plot } = invocation;
  const isShard = "shard" in options;
  const json = invocation.json || (isShard && out === undefined);
  await checkRoles(filesOf(entry, invocation));
  const [writer, formats] = isShard ? ["With --shard,", [".json"]] : [entry.name, formatsOf(entry)];
  if (out !== undefined) await checkTarget(`${writer} --out`, out, formats);
  if (plot !== undefined) {
    if (isShard) throw new OptionError("A shard has nothing to draw yet. Give --plot to merge.");
    await checkTarget("--plot", plot, PLOT_FORMATS);
  }
  const result = await answer(entry, invocation);
  for (const { message } of result.warnings) console.error(`warning: ${printable(message)}`);
  if (json) printJson(result);
  if (out !== undefined) {
    // A CSV file has no place for the seed.
    if ("run" in result) console.error(printable(runLine(result.run as RunRecord)));
    await save(entry, result, out).catch((error) => {
      // A full disk must not cost the run.
      if (!json) printJson(result);
      throw error;
    });
  } else if (!json) {
    const shown = forDisplay(result);
    const details = (invocation.verbose && entry.details?.(shown)) || [];
    process.stdout.write(printable(`${[...entry.paragraphs(shown), ...details].join("\n\n")}\n`));
  }
  if (plot !== undefined) await draw(result, plot);
}
