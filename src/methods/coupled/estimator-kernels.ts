// The kernels that only estimators run, beside the arrays and the pairs on a fixed grid.
import type { Expression } from "../../model/expression.js";

/**
 * The levels of Lester and others (2015). A leap is as long as Cao's rule for species allows, with
 * `control` for its ε, and follows the rule of `tau` for negative counts.
 */
export type ControlledKernel =
  | { name: "adaptive-leap"; control: number }
  /** A path by `fineControl`, less one by `control`. */
  | { name: "adaptive-pair"; control: number; fineControl: number }
  /** An exact path, less one by `control`. */
  | { name: "adaptive-exact-pair"; control: number };

/**
 * One exact path of a network that holds a model twice. The second half of the reactions fire by
 * the mirror images of the first half's Poisson processes (Maginnis and others 2019).
 */
export interface AntitheticKernel {
  name: "antithetic";
  /** For each reaction of the model: a block's expected firings, and how often it is halved. */
  blocks: { length: number; depth: number }[];
}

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
 * The unweighted observable, the largest margin, and the log of the likelihood ratio. Then for each
 * bias the firings under it, and after those for each the firings to expect were it 1. All
 * are as of the path's arrival, or else of the last moment when it was nearest: what follows that tells
 * nothing of the way there.
 */
export const Tuning = { reached: 0, nearest: 1, logWeight: 2, firings: 3 } as const;

export type EstimatorKernel = ControlledKernel | AntitheticKernel | WeightedKernel;
