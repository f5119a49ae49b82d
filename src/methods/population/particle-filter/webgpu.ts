// Puts together the WebGPU kernel of the particles of a filter.
import { assemble } from "../../../backends/webgpu/leaping/parts.js";
import type { GpuMethod } from "../../../backends/webgpu/method.js";
import { listFunction } from "../../../backends/webgpu/printer/formulas/function-writer.js";
import { REAL_COUNT } from "../../../compiler/precision/bounds.js";
import type { Kernel } from "../../kernels.js";

/** As in shaders/methods/population/particle-filter/common.wgsl. */
export const ABSENT = 2 ** 110;

/** The particles' kernel: that of their method, recording the observables in f32. */
export const particleFilter: GpuMethod<"particle-filter"> = (
  { method },
  { job, network, recipeOf },
) => {
  const own = recipeOf(method as Kernel);
  const values = job.network.observables.map(({ value }) => network.signals.rewrite(value));
  const form = { otherwise: ABSENT, amounts: own.hasRealCounts ? REAL_COUNT : undefined };
  const words = values.map((_, at) => `bitcast<i32>(values[${at}])`);
  const channels = [
    `fn channelsOf(state: Path) -> array<i32, ${words.length}> {`,
    `  let values = observedOf(state${own.hasRealCounts ? ", amountsOf(path)" : ""});`,
    `  return array(${words.join(", ")});\n}\n`,
  ];
  return assemble(own.effort, own, {
    outputs: values,
    readout: { words: words.length, values: (reals) => Float64Array.from(reals) },
    generate: (context) => listFunction("observedOf", values, context, form) + channels.join("\n"),
  });
};
