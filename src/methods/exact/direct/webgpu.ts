// Puts together the WebGPU kernel of `direct`.
import general from "../../../../shaders/methods/exact/direct-general.wgsl";
import byTournament from "../../../../shaders/methods/exact/direct-tournament.wgsl";
import plain from "../../../../shaders/methods/exact/direct.wgsl";
import choose from "../../../../shaders/path/choose.wgsl";
import delays from "../../../../shaders/path/delays.wgsl";
import timers from "../../../../shaders/path/timers.wgsl";
import tournament from "../../../../shaders/path/tournament.wgsl";
import { assemble } from "../../../backends/webgpu/leaping/parts.js";
import type { GpuMethod, Recipe, RecipeContext } from "../../../backends/webgpu/method.js";
import {
  delayCode,
  propensityBoundCode,
} from "../../../backends/webgpu/printer/model/network-code.js";
import { thresholdCode, timerSettings } from "../../../backends/webgpu/printer/model/timer-code.js";
import { drawCode } from "../../../backends/webgpu/printer/model/tournament-code.js";
import type { ShaderTable } from "../../../backends/webgpu/printer/text/shader-text.js";
import type { Float32Network } from "../../../compiler/float32/network.js";
import { nodesOf } from "../../../model/expression.js";
import { fixedChanges } from "../../../model/effects.js";
import { ratesFitRegisters } from "../../../backends/webgpu/printer/registers.js";

/** Unrolling a burst saves up to a tenth of its time. With longer laws it costs too much to compile. */
const MOST_UNROLLED_NODES = 80;

/** Each reaction's change of each species, less that of the next reaction. */
function changeSteps({ reactions }: Float32Network): ShaderTable {
  const changes = reactions.map((reaction) => fixedChanges(reaction, "start"));
  return changes.flatMap((own, reaction) => {
    const steps = new Map(own.map(({ species, amount }) => [species, amount]));
    for (const { species, amount } of changes[reaction + 1] ?? [])
      steps.set(species, (steps.get(species) ?? 0) - amount);
    return [...steps].flatMap(([species, amount]) => (amount ? { reaction, species, amount } : []));
  });
}

/** A kernel with extra accounts needs every rate in every step, and has too long a step to unroll. */
export function directRecipe({ job, network, traits }: RecipeContext, hasAccounts = false): Recipe {
  const { hasVaryingRates, hasDelays, hasTimers, hasBursts } = traits;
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
  if (hasAccounts || hasBursts || ratesFitRegisters(job, false)) {
    const laws = nodesOf(network.reactions.map(({ propensity }) => propensity));
    const isUnrolled =
      laws.length <= MOST_UNROLLED_NODES && !traits.hasStateEvents && !hasAccounts && !hasBursts;
    const settings = { changeSteps: changeSteps(network), isUnrolled, burst: 8 };
    return { shaders: [choose, plain], settings, effort: 1 };
  }
  return {
    shaders: [tournament, byTournament],
    generate: drawCode,
    savesRegisters: true,
    effort: 1,
  };
}

export const direct: GpuMethod<"direct"> = (_, context) => directRecipe(context);
