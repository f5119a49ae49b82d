// Defines `midpoint-tau`, tau-leaping with the rates of an estimated midpoint.
import type { MethodDefinition } from "../../definition.js";
import { explicitFixedStep, leap } from "../family.js";
import type { LeapGrid } from "../grid.js";
import { fixedGrid, fixedStepOptions } from "../options.js";

export interface MidpointTauKernel {
  name: "midpoint-tau";
  grid: LeapGrid;
}

export const midpointTau: MethodDefinition<typeof fixedStepOptions, MidpointTauKernel> = {
  ...leap,
  ...explicitFixedStep,
  family: "explicit leap",
  name: "midpoint-tau",
  summary: "Takes the rates half way through each leap, which removes most of the mean's bias",
  paper: "Gillespie 2001",
  options: fixedStepOptions,
  kernel: (settings, until) => ({
    name: "midpoint-tau",
    grid: fixedGrid(settings, until),
  }),
  order: () => 2,
};
