import choose from "../../../shaders/choose.wgsl";
import exactPairShader from "../../../shaders/methods/exact-pair.wgsl";
import fixedStep from "../../../shaders/methods/fixed-step.wgsl";
import leapPairShader from "../../../shaders/methods/leap-pair.wgsl";
import poisson from "../../../shaders/poisson.wgsl";
import type { KernelNamed } from "../../methods/kernels.js";
import type { GpuMethod } from "./method.js";

export const leapPair: GpuMethod<KernelNamed<"leap-pair">> = {
  refuses: ["hasDelays", "hasStateEvents"],
  recipe: ({ grid, refinement }) => ({
    shaders: [poisson, fixedStep, leapPairShader],
    settings: { refinement },
    grid: { ...grid, subdivision: grid.subdivision * refinement },
    paired: true,
    effort: 20,
  }),
};

export const exactPair: GpuMethod<KernelNamed<"exact-pair">> = {
  refuses: ["hasDelays", "hasStateEvents", "hasVaryingRates"],
  recipe: ({ grid }) => ({ shaders: [choose, exactPairShader], grid, paired: true, effort: 2 }),
};
