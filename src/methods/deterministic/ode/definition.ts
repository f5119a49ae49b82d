// Defines `ode`, the reaction rate equations.
import type { Tolerances } from "../../../numerics/ode/system.js";
import type { MethodDefinition } from "../../definition.js";
import { toleranceOptions, withoutSampling } from "../family.js";

export interface OdeKernel extends Tolerances {
  name: "ode";
}

export const ode: MethodDefinition<typeof toleranceOptions, OdeKernel> = {
  ...withoutSampling,
  name: "ode",
  summary: "Solves the rate equations with adaptive steps, stiff ones too; it has no noise",
  paper: "Kurtz 1972",
  bias: "rate-equations",
  amounts: "real",
  options: toleranceOptions,
  kernel: (tolerances) => ({ name: "ode", ...tolerances }),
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
};
