// The options whose value may be the path of a file, on the command line and in Node.
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { DataSet } from "../../formats/data.js";
import { namedNumbers } from "../../options/kinds.js";
import { flagOf } from "../../options/table.js";
import { OptionError } from "../../model/errors.js";
import type { FileRole } from "./roles.js";
import { loadData, loadModel, loadNumberTable } from "./reading.js";

/** The FILE of FILE@k=1,S=50. */
function withoutConditions(path: string): string {
  return !path.includes("@") || existsSync(path) ? path : path.slice(0, path.lastIndexOf("@"));
}

async function dataSetOf(path: string | URL): Promise<DataSet> {
  if (path instanceof URL) return loadData(path);
  const file = withoutConditions(path);
  if (file === path) return loadData(path);
  const conditions = namedNumbers.fromTexts(path.slice(file.length + 1).split(","));
  if (namedNumbers.accepts(conditions)) return { ...(await loadData(file)), conditions };
  throw new OptionError(`--data ${path}: write conditions as numbers, as in FILE@k=1,S=50.`);
}

function loaded(value: unknown, load: (path: string | URL) => Promise<unknown>): unknown {
  return typeof value === "string" || value instanceof URL ? load(value) : value;
}

const loaders: Record<string, (value: unknown) => unknown> = {
  data: (value) =>
    Array.isArray(value)
      ? Promise.all(value.map((each) => loaded(each, dataSetOf)))
      : loaded(value, dataSetOf),
  reduced: (value) => loaded(value, loadModel),
  rows: (value) => loaded(value, loadNumberTable),
};

const WRITTEN = ["savePaths", "checkpoint"];

/** The files that a study's options name. */
export function filesNamedIn(given: object): FileRole[] {
  return Object.entries(given).flatMap(([name, value]) => {
    const isWritten = WRITTEN.includes(name);
    if (!isWritten && !Object.hasOwn(loaders, name)) return [];
    return [value].flat().flatMap((each: unknown) => {
      const path = each instanceof URL && each.protocol === "file:" ? fileURLToPath(each) : each;
      if (typeof path !== "string") return [];
      return {
        name: flagOf(name),
        path: name === "data" ? withoutConditions(path) : path,
        isWritten,
      };
    });
  });
}

/** The options with contents in place of paths, so that a shard or a checkpoint needs no file. */
export async function withFilesRead(given: object): Promise<[string, unknown][]> {
  return Promise.all(
    Object.entries(given).map(async ([name, value]): Promise<[string, unknown]> => [
      name,
      Object.hasOwn(loaders, name) ? await loaders[name](value) : value,
    ]),
  );
}
