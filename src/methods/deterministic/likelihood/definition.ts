// Defines the kernel that computes a likelihood from the master equation.
import type { KernelDefinition } from "../../definition.js";
import { leapInstead } from "../../exact/family.js";
import type { Measurements } from "../../population/measurements.js";

/** At each time a replicate's first entry is the log of the data's chance, given those before. */
export interface LikelihoodKernel extends Measurements {
  name: "likelihood";
  /** States below the first are dropped. The next is tried while that could matter to the data. */
  cutoffs: readonly number[];
  /** `data` holds this many data sets, end to end, with one time after 0. Their chances multiply. */
  replicates?: number;
  /** If given, a replicate with more steps is refused. */
  mostSteps?: number;
}

export const likelihood: KernelDefinition<LikelihoodKernel> = {
  name: "likelihood",
  paper: "Munsky and Khammash 2006",
  support: { cpu: ["bursts"] },
  alternative: "--sampler particle-mcmc",
  cost: "event",
  fewerSteps: leapInstead,
};
