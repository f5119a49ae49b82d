// Puts together the WebGPU kernel of an antithetic pair.
import shader from "../../../../shaders/methods/coupled/antithetic.wgsl";
import poisson from "../../../../shaders/numerics/poisson.wgsl";
import type { GpuMethod } from "../../../backends/webgpu/method.js";
import { dataFunction } from "../../../backends/webgpu/printer/formulas/function-writer.js";
import { notOnGpu } from "../../../backends/webgpu/refusals.js";

/** Each reaction's process is written out in registers, twice. */
const MOST_REACTIONS = 64;

/** Rounding must stay small beside a standard error that is about so much smaller, in its square. */
const VARIANCE_REDUCTION = 16;

export const antithetic: GpuMethod<"antithetic"> = ({ blocks }, { network: { order } }) => {
  if (blocks.length === 0 || blocks.length > MOST_REACTIONS) {
    throw notOnGpu(`antithetic paths of ${blocks.length} reactions`);
  }
  const shapes = order.map((source) => blocks[source % blocks.length]);
  const lengths = shapes.map(({ length }) => length);
  const depths = shapes.map(({ depth }) => depth);
  const labels = order.map((source, reaction) => ({
    reaction,
    original: source % blocks.length,
    isMirror: Number(source >= blocks.length),
  }));
  return {
    shaders: [poisson, shader],
    settings: { labels, varianceReduction: VARIANCE_REDUCTION },
    generate: (context) =>
      dataFunction("blockLengthsOf", lengths, context) +
      dataFunction("blockDepthsOf", depths, context),
    effort: 12,
  };
};
