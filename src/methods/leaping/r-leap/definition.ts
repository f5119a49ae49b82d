// Defines `r-leap`, which leaps over a number of firings of all reactions together.
import type { MethodDefinition } from "../../definition.js";
import { adaptiveStep, leap } from "../family.js";
import { stepControl, stepControlOptions, theta } from "../options.js";
import type { StepControl } from "../step-control.js";

export interface RLeapKernel extends StepControl {
  name: "r-leap";
  theta: number;
}

const options = { ...stepControlOptions, theta };

export const rLeap: MethodDefinition<typeof options, RLeapKernel> = {
  ...leap,
  ...adaptiveStep,
  family: "explicit leap",
  name: "r-leap",
  summary: "Leaps over a chosen number of firings in all, and is exact where that is one",
  paper: "Auger, Chatelain and Koumoutsakos 2006",
  options,
  kernel: ({ theta, ...control }) => ({
    name: "r-leap",
    ...stepControl(control, ["species", "propensity", "total"]),
    theta,
  }),
};
