// Defines the kernel that estimates a likelihood by a particle filter.
import type { KernelDefinition, NamedKernel } from "../../definition.js";
import { directLoopSupport, leapInstead } from "../../exact/family.js";
import { leapSupport } from "../../leaping/family.js";
import type { Measurements } from "../measurements.js";

/**
 * A bootstrap filter (Gordon, Salmond and Smith 1993). At each time a replicate's first entry is the log
 * of the mean weight, and its last the number of particles that were cut.
 */
export interface FilterKernel extends Measurements {
  name: "particle-filter";
  /** The kernel that moves each particle. Its own support applies too. */
  method: NamedKernel;
  particles: number;
}

export const particleFilter: KernelDefinition<FilterKernel> = {
  name: "particle-filter",
  paper: "Gordon, Salmond and Smith 1993",
  support: { ...directLoopSupport, gpu: [...leapSupport.gpu, "drawn-events", "bursts"] },
  cost: "event",
  fewerSteps: leapInstead,
};
