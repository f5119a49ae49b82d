import type { SpawnWorker } from "../backends/javascript/threads/protocol.js";
import type { PathChunk, PathShape } from "../results/path-file.js";
import type { Executor } from "./executor.js";

/** WebGPU's `GPU`. Its own type would clash with that of lib.dom in a user's program. */
export interface AdapterSource {
  requestAdapter(options?: { powerPreference?: "high-performance" }): Promise<unknown>;
}

/** What came of `openGpu`, beside the adapters. */
export interface GpuDiagnostics {
  /** Why WebGPU itself is missing, and what to do. It replaces `adapterAdvice`. */
  loadAdvice?: string;
  /** The lines that the implementation and its drivers wrote. */
  messages: string[];
}

/** What differs between Node and a browser. */
export interface Platform {
  /** The default number of CPU workers. */
  threads: number;
  /** Starts a worker. Without it the CPU backend runs in the calling thread. */
  spawn?: SpawnWorker;
  openGpu(): Promise<AdapterSource | undefined>;
  gpuDiagnostics?(): GpuDiagnostics;
  /** One sentence on how to get a fast adapter. */
  adapterAdvice: string;
  /** The file appears, whole, only if `fill` succeeds. Its extension decides its format. */
  writePaths?<Outcome>(
    file: string,
    shape: PathShape,
    fill: (write: (chunk: PathChunk) => Promise<void>) => Promise<Outcome>,
  ): Promise<Outcome>;
  /** Is set for one call of a study, whose rounds are not simply run on the backend. */
  executor?: Executor;
}

export const browserPlatform: Platform = {
  threads: 1,
  openGpu: async () => globalThis.navigator?.gpu,
  adapterAdvice: "Use a browser with WebGPU, on a page served over HTTPS or from localhost.",
};

/** How to get a fast adapter, once `openGpu` has been tried. */
export function adviceFor({ gpuDiagnostics, adapterAdvice }: Platform): string {
  return gpuDiagnostics?.().loadAdvice ?? adapterAdvice;
}

/** For an error: the advice, and what the drivers said. */
export function noAdapterDetails(platform: Platform): string {
  const messages = platform.gpuDiagnostics?.().messages ?? [];
  const said = messages.length > 0 ? ` Dawn and the driver said: ${messages.join(" ")}` : "";
  return adviceFor(platform) + said;
}
