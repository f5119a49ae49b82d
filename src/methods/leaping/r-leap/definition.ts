// Defines `r-leap`, which leaps over a number of firings of all reactions together.
import { defineMethod } from "../../define.js";
import { adaptiveStep, leap } from "../family.js";
import { stepControl, stepControlOptions, theta } from "../options.js";

export const rLeap = defineMethod("r-leap", {
  ...leap,
  ...adaptiveStep,
  family: "explicit leap",
  summary: "Leaps over a chosen number of firings in all, and is exact where that is one",
  paper: "Auger, Chatelain and Koumoutsakos 2006",
  options: { ...stepControlOptions, theta },
  kernel: ({ theta, ...control }) => ({
    ...stepControl(control, ["species", "propensity", "total"]),
    theta,
  }),
});
