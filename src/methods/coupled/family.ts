// What the kernels have in common whose paths must all stop at the same times: pairs and arrays.
import type { Support } from "../support.js";

const timed = ["timed-events", "time-dependent-rates"] as const;

/** Nothing whose time depends on the state of a path is honoured. */
export const lockstepSupport = {
  cpu: [...timed, "smooth-rates"],
  gpu: [...timed, "smooth-rates", "smooth-formulas"],
} satisfies Support;

/** The same, for a kernel whose shader takes the rates to be constant between stops. */
export const steadyLockstepSupport = {
  ...lockstepSupport,
  gpu: [...timed, "smooth-formulas"],
} satisfies Support;
