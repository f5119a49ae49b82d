// Defines the kernel of a multilevel correction between two fixed steps.
import type { KernelDefinition } from "../../definition.js";
import { fixedStep } from "../../leaping/family.js";
import type { LeapGrid } from "../../leaping/grid.js";
import { lockstepSupport } from "../family.js";

/** A tau path on `grid` with each leap divided by `refinement`, less one on `grid`. */
export interface LeapPairKernel {
  name: "leap-pair";
  grid: LeapGrid;
  refinement: number;
}

export const leapPair: KernelDefinition<LeapPairKernel> = {
  name: "leap-pair",
  paper: "Anderson and Higham 2012",
  ...fixedStep,
  support: { ...lockstepSupport, wasm: lockstepSupport.gpu },
  cost: "pairedLeap",
  level: ({ grid, refinement }) => ({ leaps: grid.subdivision * refinement }),
};
