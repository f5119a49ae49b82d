// Flags and help, made from the library's own declarations of its options.
import { Command, Option as Flag } from "commander";
import { catalogue } from "../methods/index.js";
import { flagOf, type Option, ownersOf } from "../options/table.js";
import { largeOptions } from "../node/execution-options.js";
import { samplers } from "../studies/infer/samplers/index.js";
import { sensitivityEstimators } from "../studies/sensitivity/estimators.js";
import { estimators } from "../studies/estimate/estimators.js";
import { version } from "../studies/report.js";
import { appOptions, serveApp } from "./app.js";
import { type CommandEntry, modelOperand } from "./commands/entry.js";
import { commands, drawingCommands, studyCommands } from "./commands/index.js";
import { execute, formatsOf, PLOT_FORMATS } from "./execute.js";

const FOOTER = `
MODEL is ${modelOperand.help}.
Exit status: 0 done; 1 the run failed; 2 bad input or a refusal.`;

/** 1e9, not 1000000000. */
function brief(value: unknown): string {
  return String(value).replace(/0{6,}$/, (zeros) => `e${zeros.length}`);
}

function flagFor(name: string, { placeholder, help, kind, fallback }: Option): Flag {
  const owners = ownersOf(name, [
    ...catalogue,
    ...estimators,
    ...sensitivityEstimators,
    ...samplers,
  ]);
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

function givenIn(command: Command, options: [string, Option][]): object {
  const flags = command.opts();
  const given = options
    .filter(([name]) => flags[name] !== undefined)
    .map(([name, { kind }]) => [name, kind.fromTexts(flags[name])]);
  return Object.fromEntries(given);
}

function addApp(program: Command): void {
  const command = program.command("app").description("the browser app, served to this machine");
  const options = Object.entries(appOptions);
  for (const [name, option] of options) command.addOption(flagFor(name, option));
  command
    .addHelpText("after", "\nExamples:\n  manyleap app --port 8080")
    .action(() => serveApp(givenIn(command, options)));
}

function addCommand(program: Command, entry: CommandEntry): void {
  const command = program.command(entry.name).description(entry.summary);
  if (entry.operand) command.argument(entry.operand.pattern, entry.operand.help);
  const options = Object.entries({
    ...entry.options,
    ...(studyCommands.includes(entry) && largeOptions),
  });
  for (const [name, option] of options) command.addOption(flagFor(name, option));
  if (drawingCommands.includes(entry)) {
    command.option("--plot <FILE>", `also draw the result in a ${PLOT_FORMATS.join(" or ")} file`);
  }
  command
    .option("--json", "print JSON in place of a table")
    .option("--out <FILE>", `write the result to a ${formatsOf(entry).join(" or ")} file`)
    .addHelpText("after", examplesOf([entry], Infinity))
    .action(() => {
      const flags = command.opts();
      return execute(entry, {
        operands: command.args,
        options: givenIn(command, options),
        json: flags.json === true,
        out: flags.out,
        plot: flags.plot,
      });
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
