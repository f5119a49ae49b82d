// Defines `k-alpha`, which leaps over a number of firings of the fastest reaction.
import { defineMethod } from "../../define.js";
import { adaptiveStep, leap, leapSupport } from "../family.js";
import { midpoint, stepControl, stepControlOptions } from "../options.js";

export const kAlpha = defineMethod("k-alpha", {
  ...leap,
  ...adaptiveStep,
  family: "explicit leap",
  summary: "Leaps over a chosen number of firings of the fastest reaction",
  paper: "Gillespie 2001",
  options: { ...stepControlOptions, midpoint },
  kernel: ({ midpoint = false, ...control }) => ({ ...stepControl(control), midpoint }),
  support: { cpu: leapSupport.cpu },
});
