import type { PathKernel } from "../kernels.js";
import { defineMethod } from "../definition.js";
import { flag, numberList, positive } from "../../options/kinds.js";
import {
  fixedGrid,
  fixedStepOptions,
  leap,
  stepControl,
  stepControlOptions,
} from "../leaping/options.js";
import type { Settings } from "../../options/table.js";

const mixed = { ...leap, family: "mixed" } as const;

function rising(length: number): (values: readonly number[]) => boolean {
  return (values) =>
    values.length === length &&
    values.every((value, at) => (at === 0 ? value >= 0 : value > values[at - 1]));
}

const hybridOptions = {
  band: {
    placeholder: "LOW,HIGH",
    help: "a reaction is exact if a species of its own is at LOW, and leaps if all are at HIGH",
    kind: numberList("two rising numbers from 0, such as 20,40", rising(2)),
    fallback: [20, 40],
  },
  ...fixedStepOptions,
  mixedStep: {
    placeholder: "H",
    help: "the longest step while some reactions are exact and some leap; default: the step",
    kind: positive,
  },
};

function hybridKernel(
  noise: "poisson" | "normal",
): (settings: Settings<typeof hybridOptions>, until: number) => PathKernel {
  return ({ band, mixedStep, ...fixed }, until) => {
    const { step } = fixedGrid(fixed, until);
    return { name: "hybrid", noise, band, step, mixedStep: mixedStep ?? step };
  };
}

export const mixedMethods = [
  defineMethod({
    ...mixed,
    name: "partitioned",
    summary: "Treats each reaction as exact, Poisson, normal or steady; for counts of many sizes",
    paper: "Harris and Clancy 2006",
    options: {
      ...stepControlOptions,
      thresholds: {
        placeholder: "LIST",
        help: "the mean firings in a step from which a reaction is Poisson, normal and steady",
        kind: numberList("three rising numbers from 0, such as 3,100,10000", rising(3)),
        fallback: [3, 100, 10_000],
      },
      keepNoise: { help: "treat no reaction as steady, however often it fires", kind: flag },
    },
    kernel: ({ thresholds, keepNoise, ...control }) => ({
      name: "partitioned",
      ...stepControl(control, ["species", "propensity"]),
      thresholds: keepNoise ? thresholds.slice(0, 2) : thresholds,
    }),
  }),
  defineMethod({
    ...mixed,
    name: "hybrid-tau",
    summary: "Blends exact firings of scarce species with fixed leaps of plentiful ones",
    paper: "Trigo Trindade and Zygalakis 2024",
    options: hybridOptions,
    kernel: hybridKernel("poisson"),
  }),
  defineMethod({
    ...mixed,
    name: "hybrid-langevin",
    summary: "Blends exact firings of scarce species with normal noise in plentiful ones",
    paper: "Duncan, Erban and Zygalakis 2016",
    bias: "diffusion",
    options: hybridOptions,
    kernel: hybridKernel("normal"),
  }),
] as const;
