// The command `check`, and its result as text.
import { columns, rounded } from "../../results/layout.js";
import type { CheckResult, Fitness } from "../../results/types.js";
import { check, loadModel } from "../../node/index.js";
import { checkOptions } from "../../studies/inspect/check.js";
import { type CommandEntry, modelOperand } from "./entry.js";

const MOST_LISTED = 30;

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

function paragraphs(result: CheckResult): string[] {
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
    ...(result.auto
      ? [`Auto: ${result.auto.method} on ${result.auto.backend}\n  ${result.auto.reason}`]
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
  paragraphs,
};
