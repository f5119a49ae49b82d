// Puts together the WebGPU kernel of `hybrid-tau` and `hybrid-langevin`.
import hybridShader from "../../../../shaders/methods/hybrid/hybrid.wgsl";
import { adaptively, assemble } from "../../../backends/webgpu/leaping/parts.js";
import type { GpuMethod } from "../../../backends/webgpu/method.js";
import { participantsOf } from "../../../model/analysis/kinetics/reaction-groups.js";
import { DEFAULT_EPSILON } from "../../leaping/step-control.js";
import { withinF32 } from "../partitioned/webgpu.js";

export const hybrid: GpuMethod<"hybrid"> = ({ noise, band, step, mixedStep }, { network }) => {
  const participants = network.reactions.flatMap((each, reaction) =>
    participantsOf(each).map((species) => ({ reaction, species })),
  );
  const [low, high] = [withinF32(2 * band[0]) / 2, withinF32(band[1])];
  return assemble(20, adaptively(network, DEFAULT_EPSILON), {
    shaders: [hybridShader],
    settings: { participants, isNormal: noise === "normal", low, high, step, mixedStep },
  });
};
