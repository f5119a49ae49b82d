// The options whose value may be the path of a file, on the command line and in Node. Before a run,
// it refuses to write a file that the run also reads, or writes for another purpose.
import { existsSync } from "node:fs";
import { readlink, realpath, stat } from "node:fs/promises";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { DataSet } from "../../formats/data.js";
import { OptionError } from "../../model/errors.js";
import { namedNumbers } from "../../options/kinds.js";
import { flagOf } from "../../options/table.js";
import { inputOptions } from "../../studies/setup/inputs.js";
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

/** `input` as a record. The library may give it as the flag's texts. */
function inputsIn(value: unknown): unknown {
  const texts = [value].flat();
  const isText = texts.every((text) => typeof text === "string");
  return isText ? inputOptions.input.kind.fromTexts(texts) : value;
}

async function withInputsRead(value: unknown): Promise<unknown> {
  const inputs = inputsIn(value);
  if (typeof inputs !== "object" || inputs === null) return inputs;
  const entries = Object.entries(inputs).map(async ([name, table]) => {
    if (table === "") throw new OptionError(`Write --input as NAME=FILE, not "${name}".`);
    return [name, await loaded(table, loadData)];
  });
  return Object.fromEntries(await Promise.all(entries));
}

const loaders: Record<string, (value: unknown) => unknown> = {
  data: (value) =>
    Array.isArray(value)
      ? Promise.all(value.map((each) => loaded(each, dataSetOf)))
      : loaded(value, dataSetOf),
  input: withInputsRead,
  reduced: (value) => loaded(value, loadModel),
  rows: (value) => loaded(value, loadNumberTable),
};

const WRITTEN = ["savePaths", "checkpoint"];

/** The files that a study's options name. */
export function filesNamedIn(given: object): FileRole[] {
  return Object.entries(given).flatMap(([name, value]) => {
    const isWritten = WRITTEN.includes(name);
    if (!isWritten && !Object.hasOwn(loaders, name)) return [];
    const paths = name === "input" ? Object.values(inputsIn(value) ?? {}) : [value].flat();
    return paths.flatMap((each: unknown) => {
      const path = each instanceof URL && each.protocol === "file:" ? fileURLToPath(each) : each;
      if (typeof path !== "string") return [];
      const file = name === "data" ? withoutConditions(path) : path;
      return { name: flagOf(name), path: file, isWritten };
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

export interface FileRole {
  /** What a message calls it: "--out", or "the model". */
  name: string;
  path: string;
  isWritten?: boolean;
}

/** The most symbolic links that are followed, as in Linux. The limit ends a circle of links. */
const MOST_LINKS = 40;

/** Where the file is or will be. Like `realpath`, but neither it nor a link's target need exist. */
async function placeOf(path: string, links = 0): Promise<string> {
  const real = await realpath(path).catch(() => undefined);
  if (real !== undefined || dirname(path) === path) return real ?? path;
  const folder = await placeOf(dirname(path), links);
  const place = join(folder, basename(path));
  const target = await readlink(place).catch(() => undefined);
  if (target === undefined || links >= MOST_LINKS) return place;
  return placeOf(isAbsolute(target) ? target : folder + sep + target, links + 1);
}

/** Equal for all names of one file. A terminal or a pipe has none, since it keeps nothing. */
async function identityOf(path: string): Promise<string | undefined> {
  const found = await stat(path, { bigint: true }).catch(() => undefined);
  if (found && !found.isFile() && !found.isDirectory()) return undefined;
  // Some network file systems number no files.
  if (found?.ino) return `${found.dev}:${found.ino}`;
  const place = await placeOf(path);
  return ["darwin", "win32"].includes(process.platform) ? place.toLowerCase() : place;
}

/** Reading one file twice does no harm, and is allowed. */
export async function checkRoles(roles: readonly FileRole[]): Promise<void> {
  if (!roles.some(({ isWritten }) => isWritten)) return;
  const identities = await Promise.all(roles.map(({ path }) => identityOf(path)));
  for (const [at, written] of roles.entries()) {
    if (!written.isWritten || identities[at] === undefined) continue;
    const other = roles.find((_, index) => index !== at && identities[index] === identities[at]);
    if (!other) continue;
    throw new OptionError(
      `${written.name} "${written.path}" is the same file as ${other.name} "${other.path}", ` +
        `which would be overwritten. Give ${written.name} a file of its own.`,
    );
  }
}
