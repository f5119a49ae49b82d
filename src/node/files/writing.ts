// A file is written as a hidden draft beside its place, and renamed once it is whole.
import { createHash, randomUUID } from "node:crypto";
import { open, readdir, realpath, rename, rm } from "node:fs/promises";
import { hostname } from "node:os";
import { dirname, join } from "node:path";
import { causeOf, FileError } from "./reading.js";

/** A draft's name goes on with the id of the process that writes it. */
function draftPrefix(): string {
  return `.manyleap-${createHash("sha256").update(hostname()).digest("hex").slice(0, 8)}-`;
}

function hasEnded(processId: number): boolean {
  try {
    // Signal 0 is not sent: it only asks whether the process is there.
    return !process.kill(processId, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ESRCH";
  }
}

/** Removes the drafts that killed processes of this machine have left, which may be large. */
export async function removeStaleDrafts(folder: string): Promise<void> {
  const prefix = draftPrefix();
  for (const name of await readdir(folder).catch(() => [])) {
    if (!name.startsWith(prefix) || !hasEnded(parseInt(name.slice(prefix.length)))) continue;
    await rm(join(folder, name)).catch(() => undefined);
  }
}

/** The file appears whole or not at all. A link is followed, not replaced. */
export async function fillWhole<Outcome>(
  path: string,
  fill: (write: (piece: string | Uint8Array) => Promise<void>) => Promise<Outcome>,
): Promise<Outcome> {
  const fail = (error: unknown): never => {
    throw new FileError(`Cannot write "${path}": ${causeOf(error)}.`);
  };
  const target = await realpath(path).catch(() => path);
  const draft = join(dirname(target), `${draftPrefix()}${process.pid}-${randomUUID()}`);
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
