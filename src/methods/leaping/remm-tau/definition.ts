// Defines `remm-tau`, the reversible-equivalent-monomolecular leap.
import { defineMethod } from "../../define.js";
import { fixedStep, leap } from "../family.js";
import { fixedGrid, groupOptions } from "../options.js";

export const remmTau = defineMethod("remm-tau", {
  ...leap,
  ...fixedStep,
  family: "stiff leap",
  summary: "Relaxes each reversible pair on its own; for fast pairs of few molecules",
  paper: "Rathinam and El Samad 2007",
  options: groupOptions,
  kernel: ({ order, ...fixed }, until) => ({ grid: fixedGrid(fixed, until), order }),
  order: () => Infinity,
});
