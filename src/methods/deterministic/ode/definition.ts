// Defines `ode`, the reaction rate equations.
import { defineMethod } from "../../define.js";
import { toleranceOptions, withoutSampling } from "../family.js";

export const ode = defineMethod("ode", {
  ...withoutSampling,
  summary: "Solves the rate equations with adaptive steps, stiff ones too; it has no noise",
  paper: "Kurtz 1972",
  bias: "rate-equations",
  amounts: "real",
  options: toleranceOptions,
  kernel: (tolerances) => tolerances,
  support: {
    cpu: [
      "timed-events",
      "state-events",
      "scheduled-events",
      "time-dependent-rates",
      "rate-rules",
      "state-switches",
    ],
  },
  fewerSteps: () => "raise --relative-tolerance",
  tooManySteps: (limit) => `The solver took more than ${limit} steps`,
});
