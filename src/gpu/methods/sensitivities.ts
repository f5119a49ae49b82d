import choose from "../../../shaders/choose.wgsl";
import likelihoodRatioShader from "../../../shaders/sensitivity/likelihood-ratio.wgsl";
import pathwiseShader from "../../../shaders/sensitivity/pathwise.wgsl";
import sharedNoiseShader from "../../../shaders/sensitivity/shared-noise.wgsl";
import slopesShader from "../../../shaders/sensitivity/slopes.wgsl";
import type { KernelNamed } from "../../methods/kernels.js";
import { type Direction, rateSlopesOf } from "../../methods/sensitivity-kernels.js";
import type { DeviceNetwork } from "../compile/device-network.js";
import { listFunction } from "../compile/value-lists.js";
import { assemble, type Part } from "../leaping/parts.js";
import { notOnGpu } from "../refusals.js";
import type { GpuMethod } from "./method.js";

/** The sums that one lane may keep. */
const MOST_SUMS = 1000;

/** The shader takes a value this large as undefined. */
const OR_UNDEFINED = { otherwise: 2 ** 110 };

export const sharedNoise: GpuMethod<KernelNamed<"shared-noise">> = {
  refuses: ["hasDelays", "hasVaryingRates"],
  recipe({ streams }, _, __, { order }) {
    const half = order.length / 2;
    const members = order
      .filter((source) => source < half)
      .flatMap((source) => [source, source + half])
      .map((source) => ({
        reaction: order.indexOf(source),
        group: streams === "one" ? Number(source >= half) : source,
      }));
    const groupCount = streams === "one" ? 2 : Math.max(2, order.length);
    return { shaders: [sharedNoiseShader], settings: { members, groupCount }, effort: 4 };
  },
};

/** Slopes are taken before the parts of a law that depend on time become signals. */
function withSlopes({ source, order, signals }: DeviceNetwork, directions: Direction[]): Part {
  const rates = order.map((reaction) => source.reactions[reaction].propensity);
  const slopes = rateSlopesOf(rates, directions);
  const values = slopes.map(({ value }) => signals.rewrite(value));
  const firstKept = source.variables.filter(({ isKept }) => !isKept).length;
  if (slopes.length + source.variables.length > MOST_SUMS) throw notOnGpu("so many derivatives");
  return {
    shaders: [choose, slopesShader],
    settings: {
      rateSlopes: slopes.map(({ direction, reaction }, slope) => ({ direction, reaction, slope })),
      slopeCount: Math.max(1, slopes.length),
      firstKept,
    },
    generate: ({ vocabulary }) => listFunction("rateSlopesOf", values, vocabulary, OR_UNDEFINED),
  };
}

export const likelihoodRatio: GpuMethod<KernelNamed<"likelihood-ratio">> = {
  refuses: ["hasDelays", "hasSmoothSignals"],
  recipe: ({ directions }, _, __, network) =>
    assemble(3, withSlopes(network, directions), { shaders: [likelihoodRatioShader] }),
};

export const pathwise: GpuMethod<KernelNamed<"pathwise">> = {
  refuses: ["hasDelays", "hasSmoothSignals", "hasEvents"],
  recipe({ directions, integrands }, _, __, network) {
    const directionCount = directions.length;
    if (directionCount * network.reactions.length > MOST_SUMS)
      throw notOnGpu("so many derivatives");
    return assemble(3 * directionCount, withSlopes(network, directions), {
      shaders: [pathwiseShader],
      settings: { directionCount, integrandCount: integrands.length },
      generate: ({ vocabulary }) =>
        listFunction("integrandsOf", integrands, vocabulary, OR_UNDEFINED),
    });
  },
};
