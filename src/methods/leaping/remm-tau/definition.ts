// Defines `remm-tau`, the reversible-equivalent-monomolecular leap.
import type { MethodDefinition } from "../../definition.js";
import { fixedStep, leap } from "../family.js";
import type { LeapGrid } from "../grid.js";
import { fixedGrid, groupOptions, type GroupOrder } from "../options.js";

export interface RemmTauKernel {
  name: "remm-tau";
  grid: LeapGrid;
  order: GroupOrder;
}

export const remmTau: MethodDefinition<typeof groupOptions, RemmTauKernel> = {
  ...leap,
  ...fixedStep,
  family: "stiff leap",
  name: "remm-tau",
  summary: "Relaxes each reversible pair on its own; for fast pairs of few molecules",
  paper: "Rathinam and El Samad 2007",
  options: groupOptions,
  kernel: ({ order, ...fixed }, until) => ({
    name: "remm-tau",
    grid: fixedGrid(fixed, until),
    order,
  }),
  order: () => Infinity,
};
