// Defines `hybrid-tau` and `hybrid-langevin`, which share one kernel.
import { participantsOf } from "../../../model/analysis/kinetics/reaction-groups.js";
import type { Network } from "../../../model/network.js";
import { positive, risingNumbers } from "../../../options/kinds.js";
import type { Settings } from "../../../options/table.js";
import type { MethodDefinition } from "../../definition.js";
import { leap } from "../../leaping/family.js";
import { asPublished, fixedGrid, fixedStepOptions } from "../../leaping/options.js";
import type { MayFallBack } from "../../leaping/step-control.js";

export interface HybridKernel extends MayFallBack {
  name: "hybrid";
  noise: "poisson" | "normal";
  /** The counts between which a species goes over from exact firings to leaps. */
  band: readonly number[];
  step: number;
  mixedStep: number;
}

const hybridOptions = {
  band: {
    placeholder: "LOW,HIGH",
    help: "a reaction is exact if a species of its own is at LOW, and leaps if all are at HIGH",
    kind: risingNumbers(2, "two rising numbers from 0, such as 20,40"),
    fallback: [20, 40],
  },
  ...fixedStepOptions,
  mixedStep: {
    placeholder: "H",
    help: "the longest step while some reactions are exact and some leap; default: the step",
    kind: positive,
  },
  asPublished,
};

function hybridKernel(
  noise: "poisson" | "normal",
): (settings: Settings<typeof hybridOptions>, until: number) => HybridKernel {
  return ({ band, mixedStep, asPublished, ...fixed }, until) => {
    const { step } = fixedGrid(fixed, until);
    return { name: "hybrid", noise, band, step, mixedStep: mixedStep ?? step, asPublished };
  };
}

function frozenTimes(
  kernel: HybridKernel,
  { reactions }: Network,
  counts: ArrayLike<number>,
): number[] {
  const [low, high] = kernel.band;
  const shareOf = (species: number): number =>
    Math.max(0, Math.min((counts[species] - low) / (high - low), 1));
  const shares = reactions.map((reaction) =>
    participantsOf(reaction).reduce((share, species) => share * shareOf(species), 1),
  );
  const step = shares.every((share) => share === 1) ? kernel.step : kernel.mixedStep;
  return shares.map((share) => share * step);
}

export const hybridTau: MethodDefinition<typeof hybridOptions, HybridKernel> = {
  ...leap,
  family: "mixed",
  name: "hybrid-tau",
  summary: "Blends exact firings of scarce species with fixed leaps of plentiful ones",
  paper: "Trigo Trindade and Zygalakis 2024",
  options: hybridOptions,
  kernel: hybridKernel("poisson"),
  kernelName: "hybrid",
  cost: "event",
  halved: (kernel) => ({ ...kernel, step: kernel.step / 2, mixedStep: kernel.mixedStep / 2 }),
  explicitStep: ({ step }) => step,
  frozenTimes,
  fewerSteps: () => "take a longer --step and a lower --band",
};

export const hybridLangevin: MethodDefinition<typeof hybridOptions, HybridKernel> = {
  ...hybridTau,
  name: "hybrid-langevin",
  summary: "Blends exact firings of scarce species with normal noise in plentiful ones",
  paper: "Duncan, Erban and Zygalakis 2016",
  bias: "diffusion",
  kernel: hybridKernel("normal"),
};
