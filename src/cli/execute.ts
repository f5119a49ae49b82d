import { extname } from "node:path";
import { toJson } from "../formats/results/json.js";
import { printable } from "../formats/results/layout.js";
import type { Envelope } from "../formats/results/types.js";
import { OptionError } from "../model/errors.js";
import { checkWritable, writeWhole } from "../node/files.js";
import type { CommandEntry } from "./commands/entry.js";
import { withoutInterruption } from "./interruption.js";

export interface Invocation {
  operands: string[];
  options: object;
  json: boolean;
  out: string | undefined;
}

/** The extensions that --out may have. */
export function formatsOf({ rows }: CommandEntry): string[] {
  return rows ? [".json", ".csv"] : [".json"];
}

function formatOf(path: string): string {
  return extname(path).toLowerCase();
}

async function checkOut(entry: CommandEntry, out: string): Promise<void> {
  const formats = formatsOf(entry);
  if (!formats.includes(formatOf(out))) {
    throw new OptionError(
      `${entry.name} --out writes a ${formats.join(" or ")} file, not "${out}".`,
    );
  }
  await checkWritable(out);
}

async function save(entry: CommandEntry, result: Envelope<string>, out: string): Promise<void> {
  const rows = formatOf(out) === ".csv" ? entry.rows?.(result) : undefined;
  const text = rows ? (await import("../formats/results/csv.js")).toCsv(rows) : toJson(result);
  await withoutInterruption(() => writeWhole(out, text));
}

export async function execute(entry: CommandEntry, invocation: Invocation): Promise<void> {
  const { operands, options, json, out } = invocation;
  if (out !== undefined) await checkOut(entry, out);

  const bar = process.stderr.isTTY ? (await import("./progress-bar.js")).progressBar() : undefined;
  const result = await entry
    .run(operands, { ...options, onProgress: bar?.update })
    .finally(bar?.stop);

  for (const { message } of result.warnings) console.error(`warning: ${printable(message)}`);
  if (json) process.stdout.write(toJson(result));
  if (out === undefined) {
    if (!json) process.stdout.write(printable(`${entry.paragraphs(result).join("\n\n")}\n`));
    return;
  }
  await save(entry, result, out).catch((error) => {
    // A full disk must not cost the run.
    if (!json) process.stdout.write(toJson(result));
    throw error;
  });
}
