// Puts together the WebGPU kernel of a pair of fixed-step paths.
import coupling from "../../../../shaders/leaping/coupling.wgsl";
import fixedStep from "../../../../shaders/leaping/fixed-step.wgsl";
import leapPairShader from "../../../../shaders/methods/coupled/leap-pair.wgsl";
import poisson from "../../../../shaders/numerics/poisson.wgsl";
import type { GpuMethod } from "../../../backends/webgpu/method.js";

export const leapPair: GpuMethod<"leap-pair"> = ({ grid, refinement }) => ({
  shaders: [poisson, fixedStep, coupling, leapPairShader],
  settings: { refinement },
  grid: { ...grid, subdivision: grid.subdivision * refinement },
  paired: true,
  effort: 20,
});
