// Defines `tau`, explicit tau-leaping with a fixed step.
import { defineMethod } from "../../define.js";
import { explicitFixedStep, leap, leapSupport } from "../family.js";
import { fixedGrid, fixedStepOptions } from "../options.js";

export const tau = defineMethod("tau", {
  ...leap,
  ...explicitFixedStep,
  family: "explicit leap",
  summary: "Fires Poisson numbers of every reaction in fixed steps; suits large counts",
  paper: "Gillespie 2001",
  options: fixedStepOptions,
  kernel: (settings, until) => ({ grid: fixedGrid(settings, until) }),
  support: {
    cpu: [...leapSupport.cpu, "drawn-events", "bursts"],
    gpu: [...leapSupport.gpu, "drawn-events"],
    wasm: [...leapSupport.gpu, "drawn-events"],
  },
  runsFromTables: true,
  arrayStep: ({ grid }) => ({ leap: "tau", grid }),
});
