// The command `methods`, and its result as text.
import { columns } from "../../results/layout.js";
import type { CatalogueEntry, MethodsResult } from "../../results/types.js";
import { methods } from "../../node/index.js";
import type { CommandEntry } from "./entry.js";

function catalogueBlock(title: string, entries: CatalogueEntry[]): string {
  const rows = entries.map(({ name, honours, summary, paper }) => [
    "",
    name,
    Object.keys(honours).join(", "),
    paper ? `${summary} (${paper})` : summary,
  ]);
  return `${title}\n${columns(rows, Infinity)}`;
}

function paragraphs({ methods, estimators }: MethodsResult): string[] {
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
  paragraphs,
};
