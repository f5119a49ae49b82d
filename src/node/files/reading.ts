// Reads models and tables from files, and puts the errors of the file system into words.
import { constants, createReadStream, readFileSync, realpathSync, statSync } from "node:fs";
import { access, stat } from "node:fs/promises";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { getSystemErrorMap } from "node:util";
import { type DataSet, parseData } from "../../formats/data.js";
import { type Folder, sizeComplaint } from "../../formats/model-files.js";
import { parseModelIn } from "../../formats/parse-model.js";
import { readNumberTable } from "../../formats/table.js";
import { ModelError, OptionError, RunError } from "../../model/errors.js";
import { limits } from "../../model/limits.js";
import type { Model } from "../../model/model.js";

/** The disk failed, through no fault of the model's or the options'. */
export class FileError extends RunError {}

/** "no such file or directory", without the code and the call that Node puts around it. */
export function causeOf(error: unknown): string {
  const { errno = 0, code, message } = error as NodeJS.ErrnoException;
  if (code === "EISDIR") return "it is a folder";
  return getSystemErrorMap().get(errno)?.[1] ?? message;
}

/** Reads at most one byte past the limit on size. The parsers then refuse the file, and name the limit. */
async function readBounded(path: string | URL, Failure = OptionError): Promise<Uint8Array> {
  try {
    const pieces = createReadStream(path, { end: limits.fileBytes, highWaterMark: 2 ** 20 });
    return Buffer.concat(await pieces.toArray());
  } catch (error) {
    throw new Failure(`Cannot read "${path}": ${causeOf(error)}.`);
  }
}

/** The folder of a model's file, from which its external models are read. */
function folderOf(fileName: string): Folder {
  const folder = dirname(fileName);
  const nameOf = (path: string): string => join(folder, path);
  function read(path: string, room: number): Uint8Array {
    try {
      const real = realpathSync(nameOf(path));
      const inside = relative(realpathSync(folder), real);
      if (inside.split(sep)[0] === ".." || isAbsolute(inside)) {
        throw new Error("a link leads out of the model's folder");
      }
      const stats = statSync(real);
      // Reading a pipe or a device might never end.
      if (!stats.isFile()) throw new Error("it is not a plain file");
      if (stats.size <= room) return readFileSync(real);
    } catch (error) {
      const remedy = "Put a copy of the file there.";
      throw new ModelError(`Cannot read "${nameOf(path)}": ${causeOf(error)}. ${remedy}`);
    }
    throw new ModelError(sizeComplaint);
  }
  return { nameOf, read };
}

const modelFiles = new WeakMap<Model, string>();

/** The file from which `loadModel` read the model, if it did. */
export function fileOfModel(model: Model): string | undefined {
  return modelFiles.get(model);
}

/** Reads a model from an Antimony, SBML or BioNetGen file, or from a COMBINE archive. */
export async function loadModel(path: string | URL): Promise<Model> {
  const fileName = path instanceof URL ? fileURLToPath(path) : path;
  if (typeof fileName !== "string") throw new OptionError("loadModel takes the path of a file.");
  const model = parseModelIn(folderOf(fileName), await readBounded(fileName, ModelError), fileName);
  modelFiles.set(model, resolve(fileName));
  return model;
}

/** Reads measurements for `infer` from a table with a column of times. */
export async function loadData(path: string | URL): Promise<DataSet> {
  return parseData(await readBounded(path), { fileName: String(path) });
}

export async function loadNumberTable(path: string | URL): Promise<Record<string, number>[]> {
  return readNumberTable(await readBounded(path), String(path));
}

/** To be asked before a run, so that hours of work are not lost to a mistyped folder. */
export async function checkWritable(path: string): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  if (existing?.isDirectory()) throw new OptionError(`Cannot write "${path}": it is a folder.`);
  await access(join(dirname(path), "/"), constants.W_OK).catch((error) => {
    throw new OptionError(`Cannot write "${path}": ${causeOf(error)}.`);
  });
}
