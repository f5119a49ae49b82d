import { randomUUID } from "node:crypto";
import { constants } from "node:fs";
import { access, readFile, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { getSystemErrorMap } from "node:util";
import { parseModel } from "../formats/parse-model.js";
import { ModelError, OptionError, RunError } from "../model/errors.js";
import type { Model } from "../model/model.js";

/** "no such file or directory", without the code and the call that Node puts around it. */
export function causeOf(error: unknown): string {
  const { errno = 0, code, message } = error as NodeJS.ErrnoException;
  if (code === "EISDIR") return "it is a folder";
  return getSystemErrorMap().get(errno)?.[1] ?? message;
}

/** Reads a model from an Antimony, SBML or BioNetGen file. */
export async function loadModel(path: string | URL): Promise<Model> {
  const fileName = path instanceof URL ? fileURLToPath(path) : path;
  if (typeof fileName !== "string") throw new OptionError("loadModel takes the path of a file.");
  const bytes = await readFile(fileName).catch((error) => {
    throw new ModelError(`Cannot read "${fileName}": ${causeOf(error)}.`);
  });
  return parseModel(bytes, { fileName });
}

/** To be asked before a run, so that hours of work are not lost to a mistyped folder. */
export async function checkWritable(path: string): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  if (existing?.isDirectory()) throw new OptionError(`Cannot write "${path}": it is a folder.`);
  await access(join(dirname(path), "/"), constants.W_OK).catch((error) => {
    throw new OptionError(`Cannot write "${path}": ${causeOf(error)}.`);
  });
}

/** The file appears whole or not at all. A link is followed, not replaced. */
export async function writeWhole(path: string, text: string): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const draft = join(dirname(target), `.manyleap-${randomUUID()}`);
  try {
    await writeFile(draft, text, { flush: true });
    await rename(draft, target);
  } catch (error) {
    await rm(draft, { force: true });
    throw new RunError(`Cannot write "${path}": ${causeOf(error)}.`);
  }
}
