// What the kernels have in common whose paths must all stop at the same times: pairs and arrays.
import type { Support } from "../support.js";

const timed = ["timed-events", "time-dependent-rates"] as const;
const steady = [...timed, "smooth-formulas"] as const;

/** Nothing whose time depends on the state of a path is honoured. */
export const lockstepSupport = {
  cpu: [...timed, "smooth-rates"],
  gpu: [...steady, "smooth-rates"],
} satisfies Support;

/** The same, for a kernel whose 32-bit code takes the rates to be constant between stops. */
export const steadyLockstepSupport = {
  ...lockstepSupport,
  gpu: steady,
  wasm: steady,
} satisfies Support;
