// Defines `integral-tau`, an implicit leap whose firings are whole numbers.
import { defineMethod } from "../../define.js";
import { fixedStep, leap } from "../family.js";
import { fixedGrid, groupOptions } from "../options.js";

export const integralTau = defineMethod("integral-tau", {
  ...leap,
  ...fixedStep,
  family: "stiff leap",
  summary: "Draws whole firings whose means are implicit Euler's; for small and large counts",
  paper: "Yang, Rathinam and Shen 2011",
  dampsNoise: true,
  options: groupOptions,
  kernel: ({ order, ...fixed }, until) => ({ grid: fixedGrid(fixed, until), order }),
});
