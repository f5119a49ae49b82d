// The services that a study needs of the place where it runs.
import type { PathChunk, PathShape } from "../results/path-file.js";
import type { Executor } from "./executor.js";
import type { Host } from "../backends/description.js";

/** What differs between Node and a browser. */
export interface Platform extends Host {
  /** The file appears, whole, only if `fill` succeeds. Its extension decides its format. */
  writePaths?<Outcome>(
    file: string,
    shape: PathShape,
    fill: (write: (chunk: PathChunk) => Promise<void>) => Promise<Outcome>,
  ): Promise<Outcome>;
  /** The processor and the system, in words. */
  machine?(): string;
  /** Is set for one call of a study, whose rounds are not simply run on the backend. */
  executor?: Executor;
  /** Tells apart the decisions of the studies that one call runs, one for each point of --vary. */
  part?: string;
}
