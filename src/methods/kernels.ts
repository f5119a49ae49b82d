import type { Tolerances } from "../numerics/ode/system.js";
import type { ArrayKernel } from "./population/array/kernel.js";
import type { EstimatorKernel } from "./coupled/estimator-kernels.js";
import type { ExactKernel } from "./exact/kernels.js";
import type { InferenceKernel } from "./population/inference-kernels.js";
import type { LeapKernel } from "./leaping/kernels.js";
import type { SensitivityKernel } from "./coupled/sensitivity-kernels.js";

/**
 * A fixed grid of leaps: the multiples of `step`, cut at every output time and breakpoint, with
 * each leap then divided into `subdivision` equal parts. Grids that share a step therefore nest.
 */
export interface LeapGrid {
  step: number;
  subdivision: number;
  /** The length of the short leaps, if any, that come last before each cut. */
  downshift?: number;
}

export type DelayAlgorithm = "next-reaction" | "rejection" | "direct";

/** One path by a method of the catalogue. A replicate's value is the observable. */
export type PathKernel =
  /** With `isAuto`, the backend runs what `autoMethod` names. */
  | { name: "direct"; delayAlgorithm?: DelayAlgorithm; isAuto?: boolean }
  | { name: "next-reaction" }
  | { name: "modified-next-reaction" }
  | ExactKernel
  | { name: "tau"; grid: LeapGrid }
  | LeapKernel
  | {
      name: "slow-scale";
      fast?: readonly string[];
      partialEquilibrium: boolean;
      separation: number;
    }
  | ({ name: "ode" } & Tolerances)
  | ({ name: "lna" } & Tolerances)
  | { name: "fsp"; errorBound: number; maxStates: number };

/** Two coupled paths. A replicate's value is the observable of the first minus that of the second. */
export type PairKernel =
  /** A tau path on `grid` with each leap divided by `refinement`, and one on `grid`. */
  | { name: "leap-pair"; grid: LeapGrid; refinement: number }
  /** An exact path, and a tau path on `grid`. */
  | { name: "exact-pair"; grid: LeapGrid };

/** What one unit of a job is. */
export type Kernel =
  PathKernel | PairKernel | ArrayKernel | EstimatorKernel | SensitivityKernel | InferenceKernel;

export type KernelName = Kernel["name"];

export type KernelNamed<Name extends KernelName> = Extract<Kernel, { name: Name }>;

/** The paths that a replicate's value is the mean of. */
export function averagedPaths(kernel: Kernel): number {
  if (kernel.name === "antithetic") return 2;
  return kernel.name === "array" ? kernel.chains : 1;
}
