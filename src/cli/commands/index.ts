// The commands. Each has a file, and is listed here once.
import { checkCommand } from "./check.js";
import { doctorCommand } from "./doctor.js";
import type { CommandEntry } from "./entry.js";
import { estimateCommand } from "./estimate.js";
import { inferCommand } from "./infer.js";
import { mergeCommand } from "./merge.js";
import { methodsCommand } from "./methods.js";
import { probabilityCommand } from "./probability.js";
import { sensitivityCommand } from "./sensitivity.js";
import { simulateCommand } from "./simulate.js";
import { sweepCommand } from "./sweep.js";

export const studyCommands: readonly CommandEntry[] = [
  simulateCommand,
  estimateCommand,
  probabilityCommand,
  sensitivityCommand,
  inferCommand,
  sweepCommand,
];

/** Those that take --plot. */
export const drawingCommands = [...studyCommands, mergeCommand(studyCommands)];

export const commands: readonly CommandEntry[] = [
  ...drawingCommands,
  checkCommand,
  methodsCommand,
  doctorCommand,
];
