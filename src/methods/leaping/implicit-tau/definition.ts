// Defines `implicit-tau` and `trapezoidal-tau`, which share one kernel.
import { OptionError } from "../../../model/errors.js";
import { flag, positive } from "../../../options/kinds.js";
import type { Settings } from "../../../options/table.js";
import type { MethodDefinition } from "../../definition.js";
import { fixedStep, leap } from "../family.js";
import { DOWNSHIFTED_LEAPS, type LeapGrid } from "../grid.js";
import { fixedGrid, fixedStepOptions } from "../options.js";

export interface ImplicitTauKernel {
  name: "implicit-tau";
  grid: LeapGrid;
  /** The share of the rates at the leap's end: 1, or 1/2 for the trapezoidal rule. */
  weight: number;
  rounded: boolean;
}

const options = {
  ...fixedStepOptions,
  unrounded: { help: "keep real counts, in place of whole firings", kind: flag },
  downshift: {
    placeholder: "H",
    help: `take ${DOWNSHIFTED_LEAPS} leaps of this length before each output, to restore fast noise`,
    kind: positive,
  },
};

function implicitKernel(
  weight: number,
): (settings: Settings<typeof options>, until: number) => ImplicitTauKernel {
  return ({ unrounded, downshift, ...fixed }, until) => {
    const grid: LeapGrid = { ...fixedGrid(fixed, until), ...(downshift && { downshift }) };
    if (downshift && downshift >= grid.step) {
      throw new OptionError(`--downshift must be shorter than the step, which is ${grid.step}.`);
    }
    return { name: "implicit-tau", grid, weight, rounded: !unrounded };
  };
}

const implicitLeap = { ...leap, ...fixedStep, family: "stiff leap", options } as const;

export const implicitTau: MethodDefinition<typeof options, ImplicitTauKernel> = {
  ...implicitLeap,
  name: "implicit-tau",
  summary: "Is stable at any step, but damps the noise of fast species; for large counts",
  paper: "Rathinam, Petzold, Cao and Gillespie 2003",
  dampsNoise: true,
  kernel: implicitKernel(1),
};

export const trapezoidalTau: MethodDefinition<typeof options, ImplicitTauKernel> = {
  ...implicitLeap,
  name: "trapezoidal-tau",
  summary: "Is stable and keeps fast noise, but rings after a sudden change; for large counts",
  paper: "Cao and Petzold 2005",
  kernel: implicitKernel(0.5),
  kernelName: "implicit-tau",
  order: () => 2,
};
