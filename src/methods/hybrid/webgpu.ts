import hybridShader from "../../../shaders/methods/hybrid/hybrid.wgsl";
import partitionedShader from "../../../shaders/methods/hybrid/partitioned.wgsl";
import type { KernelNamed } from "../kernels.js";
import { DEFAULT_EPSILON } from "../leaping/kernels.js";
import { participantsOf } from "../../model/analysis/reaction-groups.js";
import { adaptively, assemble } from "../../backends/webgpu/leaping/parts.js";
import { propensityRule, speciesRule } from "../../backends/webgpu/leaping/step-rules.js";
import type { GpuMethod } from "../../backends/webgpu/method.js";

/** No count and no leap's mean gets this far, and f32 holds it. */
const withinReach = (value = Infinity): number => Math.min(value, 2 ** 60);

export const partitioned: GpuMethod<KernelNamed<"partitioned">> = {
  refuses: ["hasDelays"],
  recipe({ epsilon, rule, thresholds }, _, __, network) {
    const selector =
      rule === "species" ? speciesRule(network, true) : propensityRule(network, "slope");
    const [poissonFrom, normalFrom, steadyFrom] = [0, 1, 2].map((at) =>
      withinReach(thresholds[at]),
    );
    return assemble(30, adaptively(network, epsilon), selector, {
      shaders: [partitionedShader],
      settings: { poissonFrom, normalFrom, steadyFrom },
    });
  },
};

export const hybrid: GpuMethod<KernelNamed<"hybrid">> = {
  refuses: ["hasDelays"],
  recipe({ noise, band, step, mixedStep }, _, __, network) {
    const participants = network.reactions.flatMap((each, reaction) =>
      participantsOf(each).map((species) => ({ reaction, species })),
    );
    const [low, high] = [withinReach(2 * band[0]) / 2, withinReach(band[1])];
    return assemble(20, adaptively(network, DEFAULT_EPSILON), {
      shaders: [hybridShader],
      settings: { participants, isNormal: noise === "normal", low, high, step, mixedStep },
    });
  },
};
