// What the program needs to know of a command.
import type { Envelope } from "../../results/types.js";
import type { OptionTable } from "../../options/table.js";

/** A command of the program. Its flags, help, files and exit status follow from this. */
export interface CommandEntry<Result extends Envelope<string> = Envelope<string>> {
  name: string;
  summary: string;
  /** What follows the name, in commander's notation: `<ONE>` or `<MANY...>`. */
  operand?: { pattern: string; help: string };
  options: OptionTable;
  /** Each follows "manyleap" and the command's name. */
  examples: string[];
  /** The library checks the options. */
  run(operands: string[], options: object): Promise<Result>;
  /** The result for a person to read, as paragraphs. */
  paragraphs(result: Result): string[];
  /** What --verbose adds to them. A command that has such paragraphs takes that flag. */
  details?(result: Result): string[];
  /** The result as tidy rows. A command that has them can write CSV. */
  rows?(result: Result): object[];
}

export const modelOperand = {
  pattern: "<MODEL>",
  help: "an Antimony, SBML or BioNetGen .net file, or a COMBINE archive (.omex)",
};
