// Defines the kernel of Array-RQMC.
import type { PointSetName } from "../../../numerics/qmc/point-set.js";
import { lockstepSupport } from "../../coupled/family.js";
import type { KernelDefinition, NamedKernel } from "../../definition.js";
import { fixedStep } from "../../leaping/family.js";
import type { LeapGrid } from "../../leaping/grid.js";

/** How the chains of an array are put in order before each leap. */
export type ChainSort =
  | { name: "look-ahead" | "horizon" | "regression" | "hilbert" }
  /** By the first species, then by the second within equal batches, and so on. */
  | { name: "batch"; species: number[] }
  /** Classical RQMC: a chain keeps its point, which has coordinates of its own for every leap. */
  | { name: "none" };

/**
 * Chains that leap together, driven by an evenly spread point set (Puchhammer and others 2021).
 * Each alone has the law of a plain path. A replicate's value is the mean of the observable over them.
 */
export interface ArrayKernel {
  name: "array";
  leap: "tau" | "langevin";
  grid: LeapGrid;
  /** A power of two. */
  chains: number;
  pointSet: PointSetName;
  sort: ChainSort;
}

export const array: KernelDefinition<ArrayKernel> = {
  name: "array",
  paper: "Puchhammer, Ben Abdellah and L'Ecuyer 2021",
  ...fixedStep,
  support: lockstepSupport,
  alternative: "--estimator monte-carlo",
  cost: "chainLeap",
  averagedPaths: ({ chains }) => chains,
  isArray: true,
};

export function isArrayKernel(kernel: NamedKernel): kernel is ArrayKernel {
  return kernel.name === array.name;
}
