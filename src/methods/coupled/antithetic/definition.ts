// Defines the kernel of an antithetic pair of exact paths.
import type { KernelDefinition } from "../../definition.js";

/**
 * One exact path of a network that holds a model twice. The second half of the reactions fire by
 * the mirror images of the first half's Poisson processes (Maginnis and others 2019).
 */
export interface AntitheticKernel {
  name: "antithetic";
  /** For each reaction of the model: a block's expected firings, and how often it is halved. */
  blocks: { length: number; depth: number }[];
}

export const antithetic: KernelDefinition<AntitheticKernel> = {
  name: "antithetic",
  paper: "Maginnis, West and Dullerud 2019",
  support: {
    cpu: ["timed-events", "state-events", "scheduled-events", "state-switches"],
    gpu: ["timed-events", "state-events"],
  },
  cost: "mirroredEvent",
  averagedPaths: () => 2,
};
