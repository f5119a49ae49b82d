// Defines `tau`, explicit tau-leaping with a fixed step.
import type { MethodDefinition } from "../../definition.js";
import { explicitFixedStep, leap, leapSupport } from "../family.js";
import type { LeapGrid } from "../grid.js";
import { fixedGrid, fixedStepOptions } from "../options.js";

export interface TauKernel {
  name: "tau";
  grid: LeapGrid;
}

export const tau: MethodDefinition<typeof fixedStepOptions, TauKernel> = {
  ...leap,
  ...explicitFixedStep,
  family: "explicit leap",
  name: "tau",
  summary: "Fires Poisson numbers of every reaction in fixed steps; suits large counts",
  paper: "Gillespie 2001",
  options: fixedStepOptions,
  kernel: (settings, until) => ({ name: "tau", grid: fixedGrid(settings, until) }),
  support: { ...leapSupport, wasm: leapSupport.gpu },
  runsFromTables: true,
  arrayStep: ({ grid }) => ({ leap: "tau", grid }),
};
