// Results as text for a person to read.
import { columns, counted, printable, rounded, roundedTo } from "./layout.js";
import type {
  CatalogueEntry,
  CheckResult,
  DoctorResult,
  EstimateResult,
  Fitness,
  MethodsResult,
  Result,
  RunRecord,
  SimulateResult,
} from "./types.js";

const OBSERVABLES_SIDE_BY_SIDE = 4;
const MOST_LISTED = 30;
const MOST_LEVEL_ROWS = 60;

function runLine({ method, paths, steps, seconds, backend, device, seed }: RunRecord): string {
  const work = `${counted(paths, "path")}, ${counted(steps, "step")}`;
  return `${method}: ${work} in ${rounded(seconds, 3)} s on the ${backend.toUpperCase()} (${device}), seed ${seed}`;
}

function simulateBlocks({ times, observables, run }: SimulateResult): string[] {
  const blocks = [];
  for (let first = 0; first < observables.length; first += OBSERVABLES_SIDE_BY_SIDE) {
    const group = observables.slice(first, first + OBSERVABLES_SIDE_BY_SIDE);
    const head = ["time", ...group.flatMap(({ name }) => [`mean ${name}`, "sd"])];
    const rows = times.map((time, at) => [
      rounded(time, 12),
      ...group.flatMap(({ mean, sd }) => [rounded(mean[at]), rounded(sd[at], 4)]),
    ]);
    blocks.push(columns([head, ...rows], 0));
  }
  return [...blocks, runLine(run)];
}

function levelBlocks({ levels }: EstimateResult): string[] {
  if (levels.length === 0) return [];
  if (levels.length > MOST_LEVEL_ROWS) return ["--json gives the table of levels."];
  const head = [
    "name",
    "level",
    "time",
    "leaps",
    "mean",
    "variance",
    "kurtosis",
    "cost",
    "samples",
  ];
  const rows = levels.map((level) => [
    level.name,
    level.kind,
    rounded(level.time, 12),
    String(level.leaps),
    rounded(level.mean),
    rounded(level.variance, 4),
    rounded(level.kurtosis, 3),
    rounded(level.cost, 3),
    String(level.samples),
  ]);
  return [columns([head, ...rows], 2)];
}

function estimateBlocks(result: EstimateResult): string[] {
  const { estimates, estimator, bias, converged, confidence, run } = result;
  const head = ["name", "time", "value", `± (${rounded(100 * confidence, 10)}%)`, "lower", "upper"];
  const rows = estimates.map(({ name, time, value, lower, upper }) => {
    const error = upper === null || value === null ? null : upper - value;
    const [middle, ...ends] = [value, lower, upper].map((figure) => roundedTo(figure, error));
    return [name, rounded(time, 12), middle, rounded(error, 2), ...ends];
  });
  const honesty = bias === "none" ? "unbiased" : `the interval leaves out the ${bias} bias`;
  const verdict = `${estimator}: ${honesty}${converged ? "" : "; the tolerance was not met"}`;
  return [columns([head, ...rows], 1), ...levelBlocks(result), `${verdict}\n${runLine(run)}`];
}

function listBlocks(title: string, rows: string[][]): string[] {
  if (rows.length === 0) return [];
  const indented = rows.slice(0, MOST_LISTED).map((row) => ["", ...row]);
  const more = rows.length > MOST_LISTED ? "\n  ... (--json lists them all)" : "";
  return [`${title} (${rows.length})\n${columns(indented, Infinity)}${more}`];
}

function fitnessBlock(title: string, entries: Fitness[]): string {
  const rows = entries.map(({ name, backends, reason }, at) => {
    const repeats = backends.length === 0 && reason === entries[at - 1]?.reason;
    return ["", name, backends.join(", ") || "no", repeats ? "(the same)" : (reason ?? "")];
  });
  return `${title}\n${columns(rows, Infinity)}`;
}

function checkBlocks(result: CheckResult): string[] {
  const { species, parameters, variables, reactions, events, features } = result;
  const lists = {
    Species: species.map(({ name, initial }) => [name, rounded(initial)]),
    Parameters: parameters.map(({ name, value }) => [name, rounded(value)]),
    Variables: variables.map(({ name, initial }) => [name, rounded(initial)]),
    Reactions: reactions.map(({ name, equation }) => [name, equation]),
    Events: events.map((name) => [name]),
    Features: features.map((feature) => [feature]),
  };
  return [
    ...Object.entries(lists).flatMap(([title, rows]) => listBlocks(title, rows)),
    fitnessBlock("Methods", result.methods),
    fitnessBlock("Estimators", result.estimators),
  ];
}

function catalogueBlock(title: string, entries: CatalogueEntry[]): string {
  const rows = entries.map(({ name, honours, summary, paper }) => [
    "",
    name,
    Object.keys(honours).join(", "),
    paper ? `${summary} (${paper})` : summary,
  ]);
  return `${title}\n${columns(rows, Infinity)}`;
}

function methodsBlocks({ methods, estimators }: MethodsResult): string[] {
  const families = [...new Set(methods.map(({ family }) => family))];
  const membersOf = (name: string): CatalogueEntry[] =>
    methods.filter(({ family }) => family === name);
  return [
    ...families.map((family) => catalogueBlock(`--method, ${family}`, membersOf(family))),
    catalogueBlock("estimate --estimator", estimators),
  ];
}

function doctorBlocks({ version, threads, adapter, backend, advice }: DoctorResult): string[] {
  const rows = [
    ["manyleap", version],
    ["CPU", counted(threads, "thread")],
    ["WebGPU", adapter ? `${adapter.description} (${adapter.kind})` : "no adapter"],
    ["Large runs", `--backend auto takes the ${backend.toUpperCase()}`],
  ];
  return [columns(rows, Infinity), ...(advice ? [advice] : [])];
}

function blocksOf(result: Result): string[] {
  switch (result.command) {
    case "simulate":
      return simulateBlocks(result);
    case "estimate":
      return estimateBlocks(result);
    case "check":
      return checkBlocks(result);
    case "methods":
      return methodsBlocks(result);
    case "doctor":
      return doctorBlocks(result);
  }
}

export function toTable(result: Result): string {
  return printable(`${blocksOf(result).join("\n\n")}\n`);
}
