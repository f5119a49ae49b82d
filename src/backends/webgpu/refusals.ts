// The refusals of the WebGPU backend. Those of the compiler are in src/compiler/float32/refusals.ts.
import { GpuRangeError, RefusalError } from "../../model/errors.js";

/** Something in the model that no kernel honours. */
export function notOnGpu(what: string): RefusalError {
  return new RefusalError(`WebGPU cannot run ${what}. Use --backend cpu.`);
}

/** `suspects` are the owners of the formulas that can lose digits, such as `reaction "bind"`. */
export function lostDigits(suspects: readonly string[]): GpuRangeError {
  const named = suspects.length > 3 ? [...suspects.slice(0, 3), "another"] : suspects;
  return new GpuRangeError(
    `The 32-bit arithmetic of WebGPU loses too many digits for this run, in a formula of ` +
      `${named.join(" or ") || "a derivative"}. Use --backend cpu.`,
  );
}
