// The refusals of the 32-bit compiler. They name WebGPU, which is the one backend that uses it.
import { GpuRangeError, RefusalError } from "../../model/errors.js";

/** Something that 32-bit numbers or the device's buffers cannot hold. */
export function beyondRange(what: string): GpuRangeError {
  return new GpuRangeError(`${what} is beyond the range of WebGPU. Use --backend cpu.`);
}

/** `what` says how a formula mixes the time with the state. */
export function formulaRefusal(what: string, need: "time exactly" | "bound"): RefusalError {
  return new RefusalError(`${what}, which WebGPU cannot ${need}. Use --backend cpu.`);
}
