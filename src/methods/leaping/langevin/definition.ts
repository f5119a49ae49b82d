// Defines `langevin`, the chemical Langevin equation with a fixed step.
import { defineMethod } from "../../define.js";
import { explicitFixedStep, leap } from "../family.js";
import { fixedGrid, fixedStepOptions, midpoint } from "../options.js";

export const langevin = defineMethod("langevin", {
  ...leap,
  ...explicitFixedStep,
  family: "explicit leap",
  summary: "Takes real counts and normal noise; sound only where every reaction fires often",
  paper: "Gillespie 2000",
  bias: "diffusion",
  options: { ...fixedStepOptions, midpoint },
  kernel: ({ midpoint = false, ...fixed }, until) => ({ grid: fixedGrid(fixed, until), midpoint }),
  order: ({ midpoint }) => (midpoint ? 2 : 1),
  arrayStep: ({ midpoint, grid }) => (midpoint ? undefined : { leap: "langevin", grid }),
});
