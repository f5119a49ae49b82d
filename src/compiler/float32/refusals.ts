// The refusals that the 32-bit backends share.
import { GpuRangeError, RefusalError } from "../../model/errors.js";

const BACKENDS = "WebGPU and WebAssembly";

/** Something that 32-bit numbers or the device's buffers cannot hold. */
export function beyondRange(what: string): GpuRangeError {
  return new GpuRangeError(`${what} is beyond the range of ${BACKENDS}. Use --backend cpu.`);
}

/** `what` says how a formula mixes the time with the state. */
export function formulaRefusal(what: string, need: "time exactly" | "bound"): RefusalError {
  return new RefusalError(`${what}, which ${BACKENDS} cannot ${need}. Use --backend cpu.`);
}

/** `suspects` are the owners of the formulas that can lose digits, such as `reaction "bind"`. */
export function lostDigits(suspects: readonly string[]): GpuRangeError {
  const named = suspects.length > 3 ? [...suspects.slice(0, 3), "another"] : suspects;
  return new GpuRangeError(
    `The 32-bit arithmetic of ${BACKENDS} loses too many digits for this run, in a formula of ` +
      `${named.join(" or ") || "a derivative"}. Use --backend cpu.`,
  );
}
