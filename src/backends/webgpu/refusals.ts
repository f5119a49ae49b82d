// The refusals of the WebGPU backend. Those of the compiler are in src/compiler/float32/refusals.ts.
import { RefusalError } from "../../model/errors.js";

/** Something in the model that no kernel honours. */
export function notOnGpu(what: string): RefusalError {
  return new RefusalError(`WebGPU cannot run ${what}. Use --backend cpu.`);
}
