// Puts together the WebGPU kernel of `langevin`.
import langevinShader from "../../../../shaders/methods/leaping/langevin.wgsl";
import { assemble, onGrid, realCounts } from "../../../backends/webgpu/leaping/parts.js";
import type { GpuMethod } from "../../../backends/webgpu/method.js";

export const langevin: GpuMethod<"langevin"> = ({ grid, midpoint }, { network }) =>
  assemble(6, onGrid(network, grid), realCounts(network), {
    shaders: [langevinShader],
    settings: { isMidpoint: midpoint },
  });
