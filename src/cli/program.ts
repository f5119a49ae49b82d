// Flags and help, made from the library's own declarations of its options.
import { Command, Option as Flag } from "commander";
import { catalogue } from "../methods/index.js";
import { largeOptions } from "../node/execution-options.js";
import { flagOf, type Option, type OptionTable, ownersOf } from "../options/table.js";
import { estimators } from "../studies/estimate/estimators.js";
import { samplers } from "../studies/infer/samplers/index.js";
import { version } from "../studies/report.js";
import { sensitivityEstimators } from "../studies/sensitivity/estimators.js";
import { appOptions, serveApp } from "./app.js";
import { type CommandEntry, modelOperand } from "./commands/entry.js";
import { commands, drawingCommands, studyCommands } from "./commands/index.js";
import { execute, formatsOf, PLOT_FORMATS } from "./execute.js";

const FOOTER = `
MODEL is ${modelOperand.help}.
Exit status: 0 done; 1 the run failed; 2 bad input or a refusal.`;

const OWNERS = [...catalogue, ...estimators, ...sensitivityEstimators, ...samplers];

/** What other simulators call these options. */
const OTHER_FLAGS = { end: "until", duration: "until", runs: "paths", trajectories: "paths" };

/** 1e9, not 1000000000. */
function brief(value: unknown): string {
  return String(value).replace(/0{6,}$/, (zeros) => `e${zeros.length}`);
}

function flagFor(name: string, { placeholder, help, kind, fallback }: Option): Flag {
  const owners = ownersOf(name, OWNERS);
  const notes = [
    ...(owners.length > 0 ? [`for ${owners.join(", ")}`] : []),
    ...(kind.repeatable ? ["repeatable"] : []),
    ...(fallback === undefined ? [] : [`default: ${brief(fallback)}`]),
  ];
  const description = [help, ...notes].join("; ");
  const pattern = placeholder ? `${flagOf(name)} <${placeholder}>` : flagOf(name);
  const flag = new Flag(pattern, description);
  flag.helpGroup(owners.length > 0 ? "Options of single methods:" : "Options:");
  if (Object.hasOwn(largeOptions, name)) flag.helpGroup("Options of long runs:");
  return flag.argParser((text, earlier: string[] = []) =>
    kind.repeatable ? [...earlier, text] : [text],
  );
}

function examplesOf(entries: readonly CommandEntry[], most: number): string {
  const lines = entries.flatMap(({ name, examples }) =>
    examples.slice(0, most).map((example) => `  manyleap ${name} ${example}`),
  );
  return `\nExamples:\n${lines.join("\n")}`;
}

/** Adds a flag for each option, and gives a function that reads the values that were given. */
function addFlags(command: Command, table: OptionTable): () => object {
  const options = Object.entries(table);
  for (const [name, option] of options) command.addOption(flagFor(name, option));
  for (const [other, name] of Object.entries(OTHER_FLAGS)) {
    if (!(name in table) || other in table) continue;
    command.addOption(new Flag(`${flagOf(other)} <VALUE>`).hideHelp());
    command.on(`option:${other}`, (text: string) => command.setOptionValue(name, [text]));
  }
  return () => {
    const flags = command.opts();
    const given = options.filter(([name]) => flags[name] !== undefined);
    return Object.fromEntries(given.map(([name, { kind }]) => [name, kind.fromTexts(flags[name])]));
  };
}

function addApp(program: Command): void {
  const command = program.command("app").description("the browser app, served to this machine");
  const given = addFlags(command, appOptions);
  command.addHelpText("after", "\nExamples:\n  manyleap app --port 8080");
  command.action(() => serveApp(given()));
}

function addCommand(program: Command, entry: CommandEntry): void {
  const command = program.command(entry.name).description(entry.summary);
  if (entry.operand) command.argument(entry.operand.pattern, entry.operand.help);
  const isStudy = studyCommands.includes(entry);
  const given = addFlags(command, { ...entry.options, ...(isStudy && largeOptions) });
  if (drawingCommands.includes(entry)) {
    command.option("--plot <FILE>", `also draw the result in a ${PLOT_FORMATS.join(" or ")} file`);
  }
  if (entry.details) command.option("--verbose", "also print how the estimator went about it");
  command
    .option("--json", "print JSON in place of a table")
    .option("--out <FILE>", `write the result to a ${formatsOf(entry).join(" or ")} file`)
    .addHelpText("after", examplesOf([entry], Infinity))
    .action(() => {
      const { json = false, verbose = false, out, plot } = command.opts();
      return execute(entry, { operands: command.args, options: given(), json, verbose, out, plot });
    });
}

export function createProgram(): Command {
  const onModels = commands.filter(({ operand }) => operand === modelOperand);
  const program = new Command("manyleap")
    .description("Stochastic reaction networks on WebGPU and the CPU")
    .version(version)
    .exitOverride()
    .addHelpText("after", `${examplesOf(onModels, 1)}\n${FOOTER}`);
  for (const entry of commands) addCommand(program, entry);
  addApp(program);
  return program;
}
