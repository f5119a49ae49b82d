// The commands. Each has a file, and is listed here once.
import { checkCommand } from "./check.js";
import { doctorCommand } from "./doctor.js";
import type { CommandEntry } from "./entry.js";
import { estimateCommand } from "./estimate.js";
import { methodsCommand } from "./methods.js";
import { probabilityCommand } from "./probability.js";
import { simulateCommand } from "./simulate.js";

export const commands: readonly CommandEntry[] = [
  simulateCommand,
  estimateCommand,
  probabilityCommand,
  checkCommand,
  methodsCommand,
  doctorCommand,
];
