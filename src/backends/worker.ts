// A worker thread serves both backends on the CPU. A job for WebAssembly comes with its compiled program.
import { Driver } from "./javascript/driver.js";
import type { WorkerReply, WorkerRequest } from "./threads/protocol.js";
import { serve } from "./threads/serve.js";
import { LaneDriver } from "./wasm/runtime/driver.js";
import { isWasmJob } from "./wasm/runtime/wasm-job.js";

/** Give it a way to reply, and pass every request to what it returns. */
export function serveAll(reply: (message: WorkerReply) => void): (request: WorkerRequest) => void {
  return serve((job) => (isWasmJob(job) ? new LaneDriver(job) : new Driver(job)), reply);
}
