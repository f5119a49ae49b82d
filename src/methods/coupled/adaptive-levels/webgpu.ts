// Puts together the WebGPU kernel of each adaptive level.
import coupling from "../../../../shaders/leaping/coupling.wgsl";
import controlShader from "../../../../shaders/leaping/tau-selection/control.wgsl";
import inverseLength from "../../../../shaders/leaping/tau-selection/inverse-length.wgsl";
import levelsShader from "../../../../shaders/methods/coupled/adaptive-levels.wgsl";
import { assemble, firings, type RecipePart } from "../../../backends/webgpu/leaping/parts.js";
import { speciesLength } from "../../../backends/webgpu/leaping/step-rules.js";
import type { GpuMethod } from "../../../backends/webgpu/method.js";
import { dataFunction } from "../../../backends/webgpu/printer/formulas/function-writer.js";
import type { Float32Network } from "../../../compiler/float32/network.js";

/** The controls are data, so that all levels share one kernel. */
export function controlled(network: Float32Network, ...controls: number[]): RecipePart {
  return assemble(0, firings(network), speciesLength(network), {
    shaders: [inverseLength, controlShader],
    generate: (context) => dataFunction("controlsOf", controls, context),
  });
}

export const adaptiveLeap: GpuMethod<"adaptive-leap"> = ({ control }, { network }) =>
  assemble(12, controlled(network, control), { shaders: [levelsShader] });

export const adaptivePair: GpuMethod<"adaptive-pair"> = ({ control, fineControl }, { network }) =>
  assemble(24, controlled(network, fineControl, control), {
    shaders: [coupling, levelsShader],
    paired: true,
  });
