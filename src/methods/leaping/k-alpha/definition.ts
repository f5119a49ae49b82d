// Defines `k-alpha`, which leaps over a number of firings of the fastest reaction.
import type { MethodDefinition } from "../../definition.js";
import { adaptiveStep, leap, leapSupport } from "../family.js";
import { midpoint, stepControl, stepControlOptions } from "../options.js";
import type { StepControl } from "../step-control.js";

export interface KAlphaKernel extends StepControl {
  name: "k-alpha";
  midpoint: boolean;
}

const options = { ...stepControlOptions, midpoint };

export const kAlpha: MethodDefinition<typeof options, KAlphaKernel> = {
  ...leap,
  ...adaptiveStep,
  family: "explicit leap",
  name: "k-alpha",
  summary: "Leaps over a chosen number of firings of the fastest reaction",
  paper: "Gillespie 2001",
  options,
  kernel: ({ midpoint = false, ...control }) => ({
    name: "k-alpha",
    ...stepControl(control),
    midpoint,
  }),
  support: { cpu: leapSupport.cpu },
};
