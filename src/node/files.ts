import { randomUUID } from "node:crypto";
import { constants } from "node:fs";
import { access, open, readFile, realpath, rename, rm, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { getSystemErrorMap } from "node:util";
import { decodeText } from "../formats/decode-text.js";
import { parseModel } from "../formats/parse-model.js";
import { ModelError, OptionError, RunError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import type { Write } from "../run/platform.js";

/** The disk failed, through no fault of the model's or the options'. */
export class FileError extends RunError {}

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

export async function loadNumberTable(path: string): Promise<Record<string, number>[]> {
  const bytes = await readFile(path).catch((error) => {
    throw new OptionError(`Cannot read "${path}": ${causeOf(error)}.`);
  });
  const { readNumberTable } = await import("../formats/number-table.js");
  return readNumberTable(decodeText(bytes, path), path);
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
export async function fillWhole<Outcome>(
  path: string,
  fill: (write: Write) => Promise<Outcome>,
): Promise<Outcome> {
  const fail = (error: unknown): never => {
    throw new FileError(`Cannot write "${path}": ${causeOf(error)}.`);
  };
  const target = await realpath(path).catch(() => path);
  const draft = join(dirname(target), `.manyleap-${randomUUID()}`);
  const file = await open(draft, "wx").catch(fail);
  try {
    const outcome = await fill((piece) => file.writeFile(piece).catch(fail));
    await file.sync().catch(fail);
    await file.close().catch(fail);
    await rename(draft, target).catch(fail);
    return outcome;
  } catch (error) {
    await file.close().catch(() => undefined);
    await rm(draft, { force: true });
    throw error;
  }
}

export function writeWhole(path: string, contents: string | Uint8Array): Promise<void> {
  return fillWhole(path, (write) => write(contents));
}
