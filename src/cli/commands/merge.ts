// The command `merge`, and its result as text.
import type { Envelope } from "../../results/types.js";
import { merge } from "../../node/index.js";
import type { CommandEntry } from "./entry.js";

/** The result is shown by the command among `studies` that the shards are of. */
export function mergeCommand(studies: readonly CommandEntry[]): CommandEntry {
  const entryOf = ({ command }: Envelope<string>): CommandEntry =>
    studies.find(({ name }) => name === command) as CommandEntry;
  return {
    name: "merge",
    summary: "the result of a sharded run",
    operand: { pattern: "<PART...>", help: "what each run with --shard I/N wrote, in any order" },
    options: {},
    examples: ["part-*.json --out result.csv"],
    run: (files) => merge(files),
    paragraphs: (result) => entryOf(result).paragraphs(result),
    rows: (result) => entryOf(result).rows?.(result) ?? [],
  };
}
