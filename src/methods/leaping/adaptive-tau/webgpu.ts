// Puts together the WebGPU kernel of `adaptive-tau`.
import adaptiveTauShader from "../../../../shaders/methods/leaping/adaptive-tau.wgsl";
import { adaptively, assemble } from "../../../backends/webgpu/leaping/parts.js";
import { stepRule } from "../../../backends/webgpu/leaping/step-rules.js";
import type { GpuMethod } from "../../../backends/webgpu/method.js";
import { exactFallbackOf } from "../step-control.js";

export const adaptiveTau: GpuMethod<"adaptive-tau"> = (
  { epsilon, rule, critical },
  { network },
) => {
  const { leastFirings, steps } = exactFallbackOf(rule);
  return assemble(20, adaptively(network, epsilon), stepRule(network, rule), {
    shaders: [adaptiveTauShader],
    settings: { critical, leastFirings, exactSteps: steps },
  });
};
