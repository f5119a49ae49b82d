// Defines `lna`, the linear noise approximation.
import { defineMethod } from "../../define.js";
import { toleranceOptions, withoutSampling } from "../family.js";

export const lna = defineMethod("lna", {
  ...withoutSampling,
  summary: "Adds normal noise to the rate equations; sound at large counts with a single mode",
  paper: "van Kampen 1961",
  bias: "linear-noise",
  amounts: "real",
  options: toleranceOptions,
  kernel: (tolerances) => tolerances,
  support: { cpu: ["timed-events", "time-dependent-rates"] },
  reportsOnly: "moments",
  fewerSteps: () => "raise --relative-tolerance",
});
