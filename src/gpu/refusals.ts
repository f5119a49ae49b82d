import { GpuRangeError, RefusalError } from "../model/errors.js";

/** Something in the model that no kernel honours. */
export function notOnGpu(what: string): RefusalError {
  return new RefusalError(`WebGPU cannot run ${what}. Use --backend cpu.`);
}

/** Something that 32-bit lanes or the device's buffers cannot hold. */
export function beyondRange(what: string): GpuRangeError {
  return new GpuRangeError(`${what} is beyond the range of WebGPU. Use --backend cpu.`);
}
