// Puts together the WebGPU kernel of `direct`.
import general from "../../../../shaders/methods/exact/direct-general.wgsl";
import byTournament from "../../../../shaders/methods/exact/direct-tournament.wgsl";
import plain from "../../../../shaders/methods/exact/direct.wgsl";
import choose from "../../../../shaders/path/choose.wgsl";
import delays from "../../../../shaders/path/delays.wgsl";
import tournament from "../../../../shaders/path/tournament.wgsl";
import type { GpuMethod } from "../../../backends/webgpu/method.js";
import {
  delayCode,
  propensityBoundCode,
} from "../../../backends/webgpu/printer/model/network-code.js";
import { drawCode } from "../../../backends/webgpu/printer/model/tournament-code.js";
import { ratesFitRegisters } from "../../../backends/webgpu/printer/registers.js";

export const direct: GpuMethod<"direct"> = (_, { job, traits: { hasVaryingRates, hasDelays } }) => {
  if (!hasVaryingRates && !hasDelays) {
    if (ratesFitRegisters(job, false)) return { shaders: [choose, plain], effort: 1 };
    return {
      shaders: [tournament, byTournament],
      generate: drawCode,
      savesRegisters: true,
      effort: 1,
    };
  }
  return {
    shaders: [choose, general, ...(hasDelays ? [delays] : [])],
    generate: (context) => propensityBoundCode(context) + (hasDelays ? delayCode(context) : ""),
    effort: 8,
  };
};
