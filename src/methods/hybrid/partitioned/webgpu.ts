// Puts together the WebGPU kernel of `partitioned`.
import partitionedShader from "../../../../shaders/methods/hybrid/partitioned.wgsl";
import { adaptively, assemble } from "../../../backends/webgpu/leaping/parts.js";
import { propensityRule, speciesRule } from "../../../backends/webgpu/leaping/step-rules.js";
import type { GpuMethod } from "../../../backends/webgpu/method.js";

/** Caps a threshold at a value that f32 holds, and that no count and no leap's mean reaches. */
export const withinF32 = (value = Infinity): number => Math.min(value, 2 ** 60);

export const partitioned: GpuMethod<"partitioned"> = (
  { epsilon, rule, thresholds },
  { network },
) => {
  const selector =
    rule === "species" ? speciesRule(network, true) : propensityRule(network, "derivative");
  const [poissonFrom, normalFrom, steadyFrom] = [0, 1, 2].map((at) => withinF32(thresholds[at]));
  return assemble(30, adaptively(network, epsilon), selector, {
    shaders: [partitionedShader],
    settings: { poissonFrom, normalFrom, steadyFrom },
  });
};
