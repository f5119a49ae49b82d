// Refuses, before a run, to write a file that the run also reads, or writes for another purpose.
import { readlink, realpath, stat } from "node:fs/promises";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { OptionError } from "../../model/errors.js";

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
