// Defines `integral-tau`, an implicit leap whose firings are whole numbers.
import type { MethodDefinition } from "../../definition.js";
import { fixedStep, leap } from "../family.js";
import type { LeapGrid } from "../grid.js";
import { fixedGrid, groupOptions, type GroupOrder } from "../options.js";

export interface IntegralTauKernel {
  name: "integral-tau";
  grid: LeapGrid;
  order: GroupOrder;
}

export const integralTau: MethodDefinition<typeof groupOptions, IntegralTauKernel> = {
  ...leap,
  ...fixedStep,
  family: "stiff leap",
  name: "integral-tau",
  summary: "Draws whole firings whose means are implicit Euler's; for small and large counts",
  paper: "Yang, Rathinam and Shen 2011",
  dampsNoise: true,
  options: groupOptions,
  kernel: ({ order, ...fixed }, until) => ({
    name: "integral-tau",
    grid: fixedGrid(fixed, until),
    order,
  }),
};
