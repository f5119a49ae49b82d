// Puts together the WebGPU kernel of `direct`.
import general from "../../../../shaders/methods/exact/direct-general.wgsl";
import plain from "../../../../shaders/methods/exact/direct.wgsl";
import choose from "../../../../shaders/path/choose.wgsl";
import delays from "../../../../shaders/path/delays.wgsl";
import type { GpuMethod } from "../../../backends/webgpu/method.js";
import {
  delayCode,
  propensityBoundCode,
} from "../../../backends/webgpu/printer/model/network-code.js";

export const direct: GpuMethod<"direct"> = (_, { traits: { hasVaryingRates, hasDelays } }) => {
  if (!hasVaryingRates && !hasDelays) return { shaders: [choose, plain], effort: 1 };
  return {
    shaders: [choose, general, ...(hasDelays ? [delays] : [])],
    generate: (context) => propensityBoundCode(context) + (hasDelays ? delayCode(context) : ""),
    effort: 8,
  };
};
