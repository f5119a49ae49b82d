// Puts together the WebGPU kernel of `tau`.
import tauShader from "../../../../shaders/methods/leaping/tau.wgsl";
import { assemble, onGrid } from "../../../backends/webgpu/leaping/parts.js";
import type { GpuMethod } from "../../../backends/webgpu/method.js";

export const tau: GpuMethod<"tau"> = ({ grid }, { network }) =>
  assemble(10, onGrid(network, grid), { shaders: [tauShader] });
