// Puts together the WebGPU kernel of `s-leap`.
import sLeapShader from "../../../../shaders/methods/leaping/s-leap.wgsl";
import { adaptively, assemble, splitting } from "../../../backends/webgpu/leaping/parts.js";
import { speciesRule } from "../../../backends/webgpu/leaping/step-rules.js";
import type { GpuMethod } from "../../../backends/webgpu/method.js";

export const sLeap: GpuMethod<"s-leap"> = ({ epsilon, theta }, { network }) =>
  assemble(25, adaptively(network, epsilon), speciesRule(network), splitting(network, theta), {
    shaders: [sLeapShader],
  });
