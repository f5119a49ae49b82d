// The commands that run no study, `check`, `methods` and `doctor`, and their results as text.
import { check, doctor, loadModel, methods } from "../../node/index.js";
import {
  BACKEND_OPTIONS,
  columns,
  counted,
  headed,
  rounded,
  roundedTo,
} from "../../results/layout.js";
import {
  type Benchmark,
  type CatalogueEntry,
  type CheckResult,
  type DoctorResult,
  type Fitness,
  type MethodsResult,
} from "../../results/types.js";
import { checkOptions } from "../../studies/inspect/check.js";
import { type CommandEntry, modelOperand } from "./entry.js";
import { doctorOptions } from "../../studies/inspect/doctor.js";
import { largeOptions } from "../../node/execution-options.js";

const MOST_LISTED = 30;

function block(title: string, rows: string[][]): string {
  const indented = rows.map((row) => ["", ...row]);
  return `${title}\n${columns(indented, Infinity)}`;
}

function listBlocks(title: string, rows: string[][]): string[] {
  if (rows.length === 0) return [];
  const more = rows.length > MOST_LISTED ? "\n  ... (--json lists them all)" : "";
  return [block(`${title} (${rows.length})`, rows.slice(0, MOST_LISTED)) + more];
}

function fitnessBlock(title: string, entries: Fitness[]): string {
  const rows = entries.map(({ name, engines = [], reason }, at) => {
    const backends = engines.map((engine) => BACKEND_OPTIONS[engine]);
    const repeats = backends.length === 0 && reason === entries[at - 1]?.reason;
    return [name, backends.join(", ") || "no", repeats ? "(the same)" : (reason ?? "")];
  });
  return block(title, rows);
}

function checkParagraphs(result: CheckResult): string[] {
  const { species, parameters, variables, reactions, events, draws = [], features } = result;
  const lists = {
    Species: species.map(({ name, initial }) => [name, rounded(initial)]),
    Parameters: parameters.map(({ name, value }) => [name, rounded(value)]),
    Variables: variables.map(({ name, initial }) => [name, rounded(initial)]),
    Reactions: reactions.map(({ name, equation }) => [name, equation]),
    Events: events.map((name) => [name]),
    Draws: draws.map(({ place, name, distribution, mean }) => [
      `${place} ${name}`,
      distribution,
      mean === null ? "no mean" : `mean ${rounded(mean)}`,
    ]),
    Features: features.map((feature) => [feature]),
  };
  return [
    ...Object.entries(lists).flatMap(([title, rows]) => listBlocks(title, rows)),
    ...(result.auto
      ? [
          `Auto: ${result.auto.method} on ${BACKEND_OPTIONS[result.auto.engine ?? "javascript"]}\n  ${result.auto.reason}`,
        ]
      : []),
    fitnessBlock("Methods", result.methods),
    fitnessBlock("Estimators", result.estimators),
  ];
}

export const checkCommand: CommandEntry<CheckResult> = {
  name: "check",
  summary: "what was read, which methods can run it, and which auto picks",
  operand: modelOperand,
  options: checkOptions,
  examples: ["gene.ant"],
  run: async ([path], options) => check(await loadModel(path), options),
  paragraphs: checkParagraphs,
};

function catalogueBlock(title: string, entries: CatalogueEntry[]): string {
  const rows = entries.map(({ name, honours, summary, paper }) => [
    name,
    Object.keys(honours).join(", "),
    paper ? `${summary} (${paper})` : summary,
  ]);
  return block(title, rows);
}

function catalogueParagraphs({ methods, estimators }: MethodsResult): string[] {
  const families = [...new Set(methods.map(({ family }) => family))];
  const membersOf = (name: string): CatalogueEntry[] =>
    methods.filter(({ family }) => family === name);
  return [
    ...families.map((family) => catalogueBlock(`--method, ${family}`, membersOf(family))),
    catalogueBlock("estimate --estimator", estimators),
  ];
}

export const methodsCommand: CommandEntry<MethodsResult> = {
  name: "methods",
  summary: "the catalogue of methods and estimators",
  options: {},
  examples: ["--json"],
  run: async () => methods(),
  paragraphs: catalogueParagraphs,
};

function benchmarkParagraphs({ machine, passed, runs }: Benchmark): string[] {
  const rows = runs.map(({ name, engine, expected, passed, measured }) => ({
    work: name,
    backend: BACKEND_OPTIONS[engine],
    check: passed ? "ok" : measured ? "WRONG" : "FAILED",
    "million steps/s": rounded(measured ? measured.stepsPerSecond / 1e6 : null, 3),
    "first run, s": rounded(measured?.firstSeconds ?? null, 2),
    paths: rounded(measured?.paths ?? null),
    mean: roundedTo(measured?.value ?? null, measured?.standardError ?? null),
    "true mean": roundedTo(expected, measured?.standardError ?? null),
  }));
  const verdict = passed
    ? "Every mean is within five standard errors of the true one."
    : "Some checks did not pass.";
  const clock = `Times are by the wall, with all threads${machine ? `, on ${machine}` : ""}.`;
  return [headed(rows, 3), `${verdict}\n${clock}`];
}

function doctorParagraphs(result: DoctorResult): string[] {
  const {
    version,
    threads,
    adapter,
    engine = "javascript",
    reason,
    advice,
    driverMessages = [],
  } = result;
  const rows = [
    ["manyleap", version],
    ["CPU", counted(threads, "thread")],
    ["WebGPU", adapter ? `${adapter.description} (${adapter.kind})` : "no adapter"],
    ["WebAssembly", result.wasmFailure ?? "SIMD, with 4 lanes of 32 bits"],
    ["Large runs", `--backend auto takes ${BACKEND_OPTIONS[engine]}`],
  ];
  const heading = `Dawn and the driver said${adapter ? ", though an adapter was found" : ""}:`;
  return [
    columns(rows, Infinity),
    `That is for a small network, since ${reason}. \`manyleap check\` says it for your model.`,
    ...(advice ? [advice] : []),
    ...(driverMessages.length > 0 ? [[heading, ...driverMessages].join("\n  ")] : []),
    ...(result.benchmark ? benchmarkParagraphs(result.benchmark) : []),
  ];
}

export const doctorCommand: CommandEntry<DoctorResult> = {
  name: "doctor",
  summary: "the devices found, and how to get a faster one",
  options: { ...doctorOptions, adapter: largeOptions.adapter },
  examples: ["--json", "--benchmark --seconds 10"],
  async run(_, options) {
    const result = await doctor(options);
    if (result.benchmark?.passed === false) process.exitCode = 1;
    return result;
  },
  paragraphs: doctorParagraphs,
};
