// Puts together the WebGPU kernel of `implicit-tau`.
import implicitShader from "../../../../shaders/methods/leaping/implicit-tau.wgsl";
import { assemble, onGrid, realCounts } from "../../../backends/webgpu/leaping/parts.js";
import { byNewton } from "../../../backends/webgpu/leaping/stiff-parts.js";
import type { GpuMethod } from "../../../backends/webgpu/method.js";

export const implicitTau: GpuMethod<"implicit-tau"> = ({ grid, weight, rounded }, { network }) =>
  assemble(100, onGrid(network, grid), byNewton(network), rounded ? {} : realCounts(network), {
    shaders: [implicitShader],
    settings: { weight },
  });
