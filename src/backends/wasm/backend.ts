// The WebAssembly backend: each thread of a pool runs sixteen replicates at a time.
import { lostDigits } from "../../compiler/float32/refusals.js";
import type { Job } from "../contract.js";
import type { Backend } from "../description.js";
import { type CpuOptions, ThreadPool, type ThreadWork } from "../threads/pool.js";
import { LANES } from "./layout.js";
import { wasmJobOf } from "./printer/program.js";
import { LaneDriver } from "./runtime/driver.js";
import type { WasmJob } from "./runtime/wasm-job.js";

const work: ThreadWork = {
  name: "wasm",
  width: LANES,
  prepare: wasmJobOf,
  driverOf: (job) => new LaneDriver(job as WasmJob),
};

export function createWasmBackend(options: CpuOptions): Backend {
  const roundingError = (job: Job): Error => lostDigits(wasmJobOf(job).program.watched);
  return Object.assign(new ThreadPool(work, options), { roundingError });
}
