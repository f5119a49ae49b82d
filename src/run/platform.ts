/// <reference types="@webgpu/types" preserve="true" />
import type { SpawnWorker } from "../cpu/protocol.js";
import type { PathChunk, PathShape } from "../formats/results/path-file.js";
import type { Arrangement } from "./arrangement.js";

/** What differs between Node and a browser. */
export interface Platform {
  /** The default number of CPU workers. */
  threads: number;
  /** Starts a worker. Without it the CPU backend runs in the calling thread. */
  spawn?: SpawnWorker;
  openGpu(): Promise<GPU | undefined>;
  /** One sentence on how to get a fast adapter. */
  adapterAdvice: string;
  /** The file appears, whole, only if `fill` succeeds. Its extension decides its format. */
  writePaths?<Outcome>(
    file: string,
    shape: PathShape,
    fill: (write: (chunk: PathChunk) => Promise<void>) => Promise<Outcome>,
  ): Promise<Outcome>;
  /** Is set for one call of a study, whose rounds are not simply run on the backend. */
  arrangement?: Arrangement;
}

export const browserPlatform: Platform = {
  threads: 1,
  openGpu: async () => globalThis.navigator?.gpu,
  adapterAdvice: "Use a browser with WebGPU, on a page served over HTTPS or from localhost.",
};
