import { OptionError } from "../../model/errors.js";
import type { LeapGrid, PathKernel } from "../kernels.js";
import { DOWNSHIFTED_LEAPS } from "./grid.js";
import { defineMethod } from "../definition.js";
import { flag, oneOf, positive } from "../../options/kinds.js";
import { epsilon, fixedGrid, fixedStepOptions, leap, onCpu, theta } from "./options.js";
import type { Settings } from "../../options/table.js";

const stiff = { ...leap, family: "stiff leap" } as const;

const implicitOptions = {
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
): (settings: Settings<typeof implicitOptions>, until: number) => PathKernel {
  return ({ unrounded, downshift, ...fixed }, until) => {
    const grid: LeapGrid = { ...fixedGrid(fixed, until), ...(downshift && { downshift }) };
    if (downshift && downshift >= grid.step) {
      throw new OptionError(`--downshift must be shorter than the step, which is ${grid.step}.`);
    }
    return { name: "implicit-tau", grid, weight, rounded: !unrounded };
  };
}

const groupOptions = {
  ...fixedStepOptions,
  order: {
    placeholder: "NAME",
    help: "parallel, or sequential: each group of reactions starts from what the last one left",
    kind: oneOf(["parallel", "sequential"]),
    fallback: "parallel" as const,
  },
};

export const stiffLeaps = [
  defineMethod({
    ...stiff,
    name: "implicit-tau",
    summary: "Is stable at any step, but damps the noise of fast species; for large counts",
    paper: "Rathinam, Petzold, Cao and Gillespie 2003",
    options: implicitOptions,
    dampsNoise: true,
    kernel: implicitKernel(1),
  }),
  defineMethod({
    ...stiff,
    name: "trapezoidal-tau",
    summary: "Is stable and keeps fast noise, but rings after a sudden change; for large counts",
    paper: "Cao and Petzold 2005",
    options: implicitOptions,
    kernel: implicitKernel(0.5),
  }),
  defineMethod({
    ...stiff,
    name: "remm-tau",
    summary: "Relaxes each reversible pair on its own; for fast pairs of few molecules",
    paper: "Rathinam and El Samad 2007",
    options: groupOptions,
    kernel: ({ order, ...fixed }, until) => ({
      name: "remm-tau",
      grid: fixedGrid(fixed, until),
      order,
    }),
  }),
  defineMethod({
    ...stiff,
    name: "integral-tau",
    summary: "Draws whole firings whose means are implicit Euler's; for small and large counts",
    paper: "Yang, Rathinam and Shen 2011",
    dampsNoise: true,
    options: groupOptions,
    kernel: ({ order, ...fixed }, until) => ({
      name: "integral-tau",
      grid: fixedGrid(fixed, until),
      order,
    }),
  }),
  defineMethod({
    ...stiff,
    name: "implicit-s-leap",
    summary: "Chooses each leap, and takes it implicitly where fast pairs are in balance",
    paper: "Lipková, Arampatzis, Chatelain, Menze and Koumoutsakos 2019",
    options: { epsilon, theta },
    dampsNoise: true,
    support: onCpu,
    kernel: ({ epsilon, theta }) => ({ name: "implicit-s-leap", epsilon, theta }),
  }),
] as const;
