// The commands, each listed once.
import { merge } from "../../node/index.js";
import type { Envelope } from "../../results/types.js";
import { simulateCommand, sweepCommand } from "./ensembles.js";
import type { CommandEntry } from "./entry.js";
import { estimateCommand, probabilityCommand, sensitivityCommand } from "./estimates.js";
import { inferCommand } from "./infer.js";
import { checkCommand, doctorCommand, methodsCommand } from "./inspect.js";

export const studyCommands: readonly CommandEntry[] = [
  simulateCommand,
  estimateCommand,
  probabilityCommand,
  sensitivityCommand,
  inferCommand,
  sweepCommand,
];

/** A merged result is shown by the command that its shards are of. */
const entryOf = ({ command }: Envelope<string>): CommandEntry =>
  studyCommands.find(({ name }) => name === command) as CommandEntry;

const mergeCommand: CommandEntry = {
  name: "merge",
  summary: "the result of a sharded run",
  operand: { pattern: "<PART...>", help: "what each run with --shard I/N wrote, in any order" },
  options: {},
  examples: ["part-*.json --out result.csv"],
  run: (files) => merge(files),
  paragraphs: (result) => entryOf(result).paragraphs(result),
  details: (result) => entryOf(result).details?.(result) ?? [],
  rows: (result) => entryOf(result).rows?.(result) ?? [],
};

/** Those that take --plot. */
export const drawingCommands = [...studyCommands, mergeCommand];

export const commands: readonly CommandEntry[] = [
  ...drawingCommands,
  checkCommand,
  methodsCommand,
  doctorCommand,
];
