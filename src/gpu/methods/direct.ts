import choose from "../../../shaders/choose.wgsl";
import delays from "../../../shaders/delays.wgsl";
import general from "../../../shaders/methods/direct-general.wgsl";
import plain from "../../../shaders/methods/direct.wgsl";
import type { KernelNamed } from "../../methods/kernels.js";
import { ceilingCode, delayCode } from "../compile/network-code.js";
import { notOnGpu } from "../refusals.js";
import type { GpuMethod } from "./method.js";

export const direct: GpuMethod<KernelNamed<"direct">> = {
  refuses: [],
  recipe({ delayAlgorithm = "rejection" }, { hasVaryingRates, hasDelays }) {
    if (!hasVaryingRates && !hasDelays) return { shaders: [choose, plain], effort: 1 };
    if (hasDelays && delayAlgorithm !== "rejection") {
      throw notOnGpu(`the delay algorithm "${delayAlgorithm}", only "rejection"`);
    }
    return {
      shaders: [choose, general, ...(hasDelays ? [delays] : [])],
      generate: ({ network, vocabulary, tickLength }) =>
        ceilingCode(network, vocabulary) +
        (hasDelays ? delayCode(network, vocabulary.constants, tickLength) : ""),
      effort: 8,
    };
  },
};
