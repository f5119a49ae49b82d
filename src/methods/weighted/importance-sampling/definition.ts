// Defines the kernel of importance sampling for rare events.
import type { Expression } from "../../../model/expression.js";
import type { KernelDefinition } from "../../definition.js";
import { directLoopSupport } from "../../exact/family.js";
import type { Support } from "../../support.js";

/**
 * An exact path whose reactions are made more or less likely. A replicate's value is the network's first
 * observable times the path's likelihood ratio.
 */
export interface WeightedKernel {
  name: "weighted";
  /** Whether the biases change the waits too (Daigle 2011), or only the choice (Kuwahara 2008). */
  isDouble: boolean;
  /** By reaction, and then by equal bins of its share of the total propensity. */
  biases: number[][];
  /**
   * For tuning: it grows as the path nears its goal. The replicate's values are then as in `Tuning`,
   * and the network has an observable for each.
   */
  margin?: Expression;
}

/**
 * The places of the values that a tuning path records: the unweighted observable, the largest
 * margin, and the log of the likelihood ratio. Then for each bias the firings under it, and then for
 * each bias the firings to expect if it were 1. All are taken when the path reaches its goal, or else
 * when it last came nearest: what follows that moment tells nothing of the way there.
 */
export const Tuning = { reached: 0, nearest: 1, logWeight: 2, firings: 3 } as const;

/** Biases that follow the state, with several bins for a reaction, need this support. */
export const binnedBiasSupport: Support = directLoopSupport;

const in32Bits = [
  "timed-events",
  "state-events",
  "time-dependent-rates",
  "drawn-events",
  "bursts",
] as const;

export const weighted: KernelDefinition<WeightedKernel> = {
  name: "weighted",
  paper: "Kuwahara and Mura 2008; Daigle et al. 2011",
  support: { ...directLoopSupport, gpu: in32Bits, wasm: in32Bits },
  narrowedSupport: ({ biases }) => (biases[0]?.length === 1 ? undefined : binnedBiasSupport),
  cost: "pairedEvent",
  biases: ({ biases }) => biases,
};
