// Puts together the WebGPU kernel of `direct`.
import general from "../../../../shaders/methods/exact/direct-general.wgsl";
import byTournament from "../../../../shaders/methods/exact/direct-tournament.wgsl";
import plain from "../../../../shaders/methods/exact/direct.wgsl";
import choose from "../../../../shaders/path/choose.wgsl";
import delays from "../../../../shaders/path/delays.wgsl";
import timers from "../../../../shaders/path/timers.wgsl";
import tournament from "../../../../shaders/path/tournament.wgsl";
import { assemble } from "../../../backends/webgpu/leaping/parts.js";
import type { GpuMethod } from "../../../backends/webgpu/method.js";
import {
  delayCode,
  propensityBoundCode,
} from "../../../backends/webgpu/printer/model/network-code.js";
import { thresholdCode, timerSettings } from "../../../backends/webgpu/printer/model/timer-code.js";
import { drawCode } from "../../../backends/webgpu/printer/model/tournament-code.js";
import { ratesFitRegisters } from "../../../backends/webgpu/printer/registers.js";

export const direct: GpuMethod<"direct"> = (_, { job, network, traits }) => {
  const { hasVaryingRates, hasDelays, hasTimers } = traits;
  if (hasVaryingRates || hasDelays || hasTimers) {
    return assemble(
      8,
      {
        shaders: [choose, general],
        generate: propensityBoundCode,
        settings: timerSettings(network),
      },
      hasDelays ? { shaders: [delays], generate: delayCode } : {},
      hasTimers ? { shaders: [timers], generate: thresholdCode } : {},
    );
  }
  if (ratesFitRegisters(job, false)) return { shaders: [choose, plain], effort: 1 };
  return {
    shaders: [tournament, byTournament],
    generate: drawCode,
    savesRegisters: true,
    effort: 1,
  };
};
