import delays from "../../../shaders/path/delays.wgsl";
import adaptiveTauShader from "../../../shaders/methods/leaping/adaptive-tau.wgsl";
import dLeapShader from "../../../shaders/methods/leaping/d-leap.wgsl";
import langevinShader from "../../../shaders/methods/leaping/langevin.wgsl";
import midpointShader from "../../../shaders/methods/leaping/midpoint-tau.wgsl";
import rLeapShader from "../../../shaders/methods/leaping/r-leap.wgsl";
import sLeapShader from "../../../shaders/methods/leaping/s-leap.wgsl";
import tauShader from "../../../shaders/methods/leaping/tau.wgsl";
import type { KernelNamed } from "../kernels.js";
import { exactFallbackOf, FEW_FIRINGS } from "./kernels.js";
import { delayCode, delayedReactions } from "../../backends/webgpu/printer/network-code.js";
import {
  adaptively,
  assemble,
  onGrid,
  type RecipePart,
  realCounts,
  splitting,
} from "../../backends/webgpu/leaping/parts.js";
import { speciesRule, stepRule } from "../../backends/webgpu/leaping/step-rules.js";
import type { GpuMethod } from "../../backends/webgpu/method.js";

export const tau: GpuMethod<KernelNamed<"tau">> = {
  refuses: ["hasDelays"],
  recipe: ({ grid }, _, __, network) =>
    assemble(10, onGrid(network, grid), { shaders: [tauShader] }),
};

export const midpointTau: GpuMethod<KernelNamed<"midpoint-tau">> = {
  refuses: ["hasDelays"],
  recipe: ({ grid }, _, __, network) =>
    assemble(12, onGrid(network, grid), { shaders: [midpointShader] }),
};

export const langevin: GpuMethod<KernelNamed<"langevin">> = {
  refuses: ["hasDelays"],
  recipe: ({ grid, midpoint }, _, __, network) =>
    assemble(6, onGrid(network, grid), realCounts(network), {
      shaders: [langevinShader],
      settings: { isMidpoint: midpoint },
    }),
};

export const adaptiveTau: GpuMethod<KernelNamed<"adaptive-tau">> = {
  refuses: ["hasDelays"],
  recipe({ epsilon, rule, critical }, _, __, network) {
    const { leastFirings, steps } = exactFallbackOf(rule);
    return assemble(20, adaptively(network, epsilon), stepRule(network, rule), {
      shaders: [adaptiveTauShader],
      settings: { critical, leastFirings, exactSteps: steps },
    });
  },
};

export const rLeap: GpuMethod<KernelNamed<"r-leap">> = {
  refuses: ["hasDelays"],
  recipe: ({ epsilon, rule, theta }, _, __, network) =>
    assemble(25, adaptively(network, epsilon), stepRule(network, rule), splitting(network, theta), {
      shaders: [rLeapShader],
    }),
};

export const sLeap: GpuMethod<KernelNamed<"s-leap">> = {
  refuses: ["hasDelays"],
  recipe: ({ epsilon, theta }, _, __, network) =>
    assemble(25, adaptively(network, epsilon), speciesRule(network), splitting(network, theta), {
      shaders: [sLeapShader],
    }),
};

const queues: RecipePart = {
  shaders: [delays],
  generate: ({ network, vocabulary, tickLength }) =>
    delayCode(network, vocabulary.constants, tickLength),
};

export const dLeap: GpuMethod<KernelNamed<"d-leap">> = {
  refuses: [],
  recipe({ epsilon, step }, { hasDelays }, __, network) {
    const completions = delayedReactions(network).flatMap(({ delay }, queue) =>
      delay.onFinish.map((change) => ({ queue, ...change })),
    );
    return assemble(
      40,
      adaptively(network, epsilon),
      speciesRule(network),
      hasDelays ? queues : {},
      {
        shaders: [dLeapShader],
        settings: {
          completions,
          fewFirings: FEW_FIRINGS,
          isFixed: step !== undefined,
          step: step ?? 0,
        },
      },
    );
  },
};
