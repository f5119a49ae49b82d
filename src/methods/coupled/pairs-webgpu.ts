import choose from "../../../shaders/path/choose.wgsl";
import controlShader from "../../../shaders/leaping/control.wgsl";
import coupling from "../../../shaders/leaping/coupling.wgsl";
import pace from "../../../shaders/leaping/pace.wgsl";
import levelsShader from "../../../shaders/methods/coupled/adaptive-levels.wgsl";
import exactPairShader from "../../../shaders/methods/coupled/exact-pair.wgsl";
import fixedStep from "../../../shaders/leaping/fixed-step.wgsl";
import leapPairShader from "../../../shaders/methods/coupled/leap-pair.wgsl";
import poisson from "../../../shaders/numerics/poisson.wgsl";
import type { KernelNamed } from "../kernels.js";
import type { DeviceNetwork } from "../../compiler/device-network.js";
import { dataFunction } from "../../backends/webgpu/printer/value-lists.js";
import { assemble, firings, type RecipePart } from "../../backends/webgpu/leaping/parts.js";
import { speciesLength } from "../../backends/webgpu/leaping/step-rules.js";
import type { GpuMethod } from "../../backends/webgpu/method.js";

export const leapPair: GpuMethod<KernelNamed<"leap-pair">> = {
  refuses: ["hasDelays", "hasStateEvents"],
  recipe: ({ grid, refinement }) => ({
    shaders: [poisson, fixedStep, coupling, leapPairShader],
    settings: { refinement },
    grid: { ...grid, subdivision: grid.subdivision * refinement },
    paired: true,
    effort: 20,
  }),
};

/** A small network's burst is short enough to be unrolled, which saves a fifth of its time. */
function besideExactPath({ reactions }: DeviceNetwork, isControlled: boolean): RecipePart {
  const burst = reactions.length <= 8 ? 4 : 16;
  return { shaders: [choose, exactPairShader], settings: { isControlled, burst }, paired: true };
}

export const exactPair: GpuMethod<KernelNamed<"exact-pair">> = {
  refuses: ["hasDelays", "hasStateEvents", "hasVaryingRates"],
  recipe: ({ grid }, _, __, network) => assemble(2, besideExactPath(network, false), { grid }),
};

/** The controls are data, so that all levels share one kernel. */
function controlled(network: DeviceNetwork, ...controls: number[]): RecipePart {
  return assemble(0, firings(network), speciesLength(network), {
    shaders: [pace, controlShader],
    generate: ({ vocabulary }) => dataFunction("controlsOf", controls, vocabulary),
  });
}

export const adaptiveLeap: GpuMethod<KernelNamed<"adaptive-leap">> = {
  refuses: exactPair.refuses,
  recipe: ({ control }, _, __, network) =>
    assemble(12, controlled(network, control), { shaders: [levelsShader] }),
};

export const adaptivePair: GpuMethod<KernelNamed<"adaptive-pair">> = {
  refuses: exactPair.refuses,
  recipe: ({ control, fineControl }, _, __, network) =>
    assemble(24, controlled(network, fineControl, control), {
      shaders: [coupling, levelsShader],
      paired: true,
    }),
};

export const adaptiveExactPair: GpuMethod<KernelNamed<"adaptive-exact-pair">> = {
  refuses: exactPair.refuses,
  recipe: ({ control }, _, __, network) =>
    assemble(3, controlled(network, control), besideExactPath(network, true)),
};
