// The options whose value may be the path of a file, on the command line and in Node.
import { existsSync } from "node:fs";
import type { DataSet } from "../formats/data.js";
import { namedNumbers } from "../methods/catalogue/kinds.js";
import { OptionError } from "../model/errors.js";
import { loadData, loadModel, loadNumberTable } from "./files.js";

/** FILE, or FILE@k=1,S=50. */
async function dataSetOf(path: string | URL): Promise<DataSet> {
  if (path instanceof URL || !path.includes("@") || existsSync(path)) return loadData(path);
  const mark = path.lastIndexOf("@");
  const conditions = namedNumbers.fromTexts(path.slice(mark + 1).split(","));
  if (namedNumbers.accepts(conditions)) {
    return { ...(await loadData(path.slice(0, mark))), conditions };
  }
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

/** The options with contents in place of paths, so that a shard or a checkpoint needs no file. */
export async function withFilesRead(given: object): Promise<[string, unknown][]> {
  return Promise.all(
    Object.entries(given).map(async ([name, value]): Promise<[string, unknown]> => [
      name,
      Object.hasOwn(loaders, name) ? await loaders[name](value) : value,
    ]),
  );
}
