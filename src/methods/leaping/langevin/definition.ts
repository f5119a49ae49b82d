// Defines `langevin`, the chemical Langevin equation with a fixed step.
import type { MethodDefinition } from "../../definition.js";
import { explicitFixedStep, leap } from "../family.js";
import type { LeapGrid } from "../grid.js";
import { fixedGrid, fixedStepOptions, midpoint } from "../options.js";

export interface LangevinKernel {
  name: "langevin";
  grid: LeapGrid;
  midpoint: boolean;
}

const options = { ...fixedStepOptions, midpoint };

export const langevin: MethodDefinition<typeof options, LangevinKernel> = {
  ...leap,
  ...explicitFixedStep,
  family: "explicit leap",
  name: "langevin",
  summary: "Takes real counts and normal noise; sound only where every reaction fires often",
  paper: "Gillespie 2000",
  bias: "diffusion",
  options,
  kernel: ({ midpoint = false, ...fixed }, until) => ({
    name: "langevin",
    grid: fixedGrid(fixed, until),
    midpoint,
  }),
  order: ({ midpoint }) => (midpoint ? 2 : 1),
  arrayStep: ({ midpoint, grid }) => (midpoint ? undefined : { leap: "langevin", grid }),
};
