// Puts together the WebGPU kernel of `midpoint-tau`.
import midpointShader from "../../../../shaders/methods/leaping/midpoint-tau.wgsl";
import { assemble, onGrid } from "../../../backends/webgpu/leaping/parts.js";
import type { GpuMethod } from "../../../backends/webgpu/method.js";

export const midpointTau: GpuMethod<"midpoint-tau"> = ({ grid }, { network }) =>
  assemble(12, onGrid(network, grid), { shaders: [midpointShader] });
