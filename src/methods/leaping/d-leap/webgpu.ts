// Puts together the WebGPU kernel of `d-leap`.
import dLeapShader from "../../../../shaders/methods/leaping/d-leap.wgsl";
import delays from "../../../../shaders/path/delays.wgsl";
import { adaptively, assemble, type RecipePart } from "../../../backends/webgpu/leaping/parts.js";
import { speciesRule } from "../../../backends/webgpu/leaping/step-rules.js";
import type { GpuMethod } from "../../../backends/webgpu/method.js";
import { delayCode } from "../../../backends/webgpu/printer/model/network-code.js";
import { delayedReactions } from "../../../compiler/float32/network.js";
import { fixedChanges } from "../../../model/effects.js";
import { FEW_FIRINGS } from "../step-control.js";

const queues: RecipePart = { shaders: [delays], generate: delayCode };

export const dLeap: GpuMethod<"d-leap"> = (
  { epsilon, step },
  { traits: { hasDelays }, network },
) => {
  const completions = delayedReactions(network).flatMap((reaction, queue) =>
    fixedChanges(reaction, "finish").map((change) => ({ queue, ...change })),
  );
  return assemble(40, adaptively(network, epsilon), speciesRule(network), hasDelays ? queues : {}, {
    shaders: [dLeapShader],
    settings: {
      completions,
      fewFirings: FEW_FIRINGS,
      isFixed: step !== undefined,
      step: step ?? 0,
    },
  });
};
