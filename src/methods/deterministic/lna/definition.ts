// Defines `lna`, the linear noise approximation.
import type { Tolerances } from "../../../numerics/ode/system.js";
import type { MethodDefinition } from "../../definition.js";
import { toleranceOptions, withoutSampling } from "../family.js";

export interface LnaKernel extends Tolerances {
  name: "lna";
}

export const lna: MethodDefinition<typeof toleranceOptions, LnaKernel> = {
  ...withoutSampling,
  name: "lna",
  summary: "Adds normal noise to the rate equations; sound at large counts with a single mode",
  paper: "van Kampen 1961",
  bias: "linear-noise",
  amounts: "real",
  options: toleranceOptions,
  kernel: (tolerances) => ({ name: "lna", ...tolerances }),
  support: { cpu: ["timed-events", "time-dependent-rates"] },
  reportsOnly: "moments",
  fewerSteps: () => "raise --relative-tolerance",
};
