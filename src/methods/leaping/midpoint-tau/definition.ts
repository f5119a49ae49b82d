// Defines `midpoint-tau`, tau-leaping with the rates of an estimated midpoint.
import { defineMethod } from "../../define.js";
import { explicitFixedStep, leap } from "../family.js";
import { fixedGrid, fixedStepOptions } from "../options.js";

export const midpointTau = defineMethod("midpoint-tau", {
  ...leap,
  ...explicitFixedStep,
  family: "explicit leap",
  summary: "Takes the rates half way through each leap, which removes most of the mean's bias",
  paper: "Gillespie 2001",
  options: fixedStepOptions,
  kernel: (settings, until) => ({ grid: fixedGrid(settings, until) }),
  order: () => 2,
});
