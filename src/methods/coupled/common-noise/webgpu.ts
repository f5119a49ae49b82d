// Puts together the WebGPU kernel of two paths on common random numbers.
import sharedNoiseShader from "../../../../shaders/methods/coupled/common-noise.wgsl";
import type { GpuMethod } from "../../../backends/webgpu/method.js";

/** About how far pairing lowers the variance below that of plain paths, and so the room for rounding. */
const VARIANCE_REDUCTION = 128;

export const sharedNoise: GpuMethod<"shared-noise"> = ({ streams }, { network: { order } }) => {
  const half = order.length / 2;
  const members = order
    .filter((source) => source < half)
    .flatMap((source) => [source, source + half])
    .map((source) => ({
      reaction: order.indexOf(source),
      group: streams === "one" ? Number(source >= half) : source,
    }));
  const groupCount = streams === "one" ? 2 : Math.max(2, order.length);
  return {
    shaders: [sharedNoiseShader],
    settings: { members, groupCount, varianceReduction: VARIANCE_REDUCTION },
    effort: 4,
  };
};
