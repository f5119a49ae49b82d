import { basename, dirname } from "node:path";
import type { Model } from "../src/index.js";
import { filesIn, linesOf, readTable, type Table } from "./public-files.js";

/** A case of the SBML Test Suite. */
export interface SbmlCase {
  name: string;
  /** The same model in each level and version that is read, the newest first. */
  models: string[];
  variables: string[];
  /** What `observe` takes for each variable. */
  observeIn: (model: Model) => string[];
  grid: { until: number; points: number };
  setting: (key: string) => string;
  expected: () => Table;
}

export function sbmlCases(folder: string): SbmlCase[] {
  return filesIn(folder, "-settings.txt").map((file) => {
    const settings = new Map(linesOf(file).map((line) => line.split(/:\s*/) as [string, string]));
    const setting = (key: string): string => settings.get(key) ?? "";
    const list = (key: string): string[] => setting(key).match(/[^\s,]+/g) ?? [];
    const [variables, concentrations] = [list("variables"), list("concentration")];
    return {
      name: basename(dirname(file)),
      models: filesIn(dirname(file), ".xml")
        .filter((model) => /-sbml-l[23]v\d\.xml$/.test(model))
        .reverse(),
      variables,
      observeIn({ quantities }) {
        const isConcentration = (name: string): boolean =>
          concentrations.includes(name) &&
          quantities.some((each) => each.name === name && each.kind === "species");
        return variables.map((name) => (isConcentration(name) ? `[${name}]` : name));
      },
      grid: { until: Number(setting("duration")), points: Number(setting("steps")) + 1 },
      setting,
      expected: () => readTable(file.replace(/settings\.txt$/, "results.csv")),
    };
  });
}
