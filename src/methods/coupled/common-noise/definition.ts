// Defines the kernel of the common reaction path and common random numbers estimators.
import type { KernelDefinition } from "../../definition.js";
import { exactSupport } from "../../exact/family.js";

/**
 * One exact path of a network that holds a model twice, in which both halves read the same random
 * numbers (Rathinam, Sheppard and Khammash 2010): a stream for each reaction, or one for all.
 */
export const sharedNoise: KernelDefinition<{ name: "shared-noise"; streams: "one" | "each" }> = {
  name: "shared-noise",
  paper: "Rathinam, Sheppard and Khammash 2010",
  support: {
    ...exactSupport,
    gpu: ["timed-events", "state-events", "time-dependent-rates", "smooth-formulas"],
  },
  cost: "event",
};
