// Puts together the WebGPU kernel of `r-leap`.
import rLeapShader from "../../../../shaders/methods/leaping/r-leap.wgsl";
import { adaptively, assemble, splitting } from "../../../backends/webgpu/leaping/parts.js";
import { stepRule } from "../../../backends/webgpu/leaping/step-rules.js";
import type { GpuMethod } from "../../../backends/webgpu/method.js";

export const rLeap: GpuMethod<"r-leap"> = ({ epsilon, rule, theta }, { network }) =>
  assemble(25, adaptively(network, epsilon), stepRule(network, rule), splitting(network, theta), {
    shaders: [rLeapShader],
  });
