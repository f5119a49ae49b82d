// Puts together the WebGPU kernel of weighted paths.
import shader from "../../../../shaders/methods/weighted/importance-sampling.wgsl";
import choose from "../../../../shaders/path/choose.wgsl";
import type { GpuMethod, OwnReadout } from "../../../backends/webgpu/method.js";
import {
  dataFunction,
  listFunction,
} from "../../../backends/webgpu/printer/formulas/function-writer.js";

const OR_ZERO = { otherwise: 0 };

/** A lane records its observable and the logarithm of its weight. */
const weighing: OwnReadout = {
  words: 2,
  values: (reals) =>
    Float64Array.from({ length: reals.length / 2 }, (_, at) =>
      reals[2 * at] === 0 ? 0 : reals[2 * at] * Math.exp(reals[2 * at + 1]),
    ),
};

export const weighted: GpuMethod<"weighted"> = (kernel, { job, network }) => {
  const { isDouble, biases: binned, margin } = kernel;
  const { observables } = job.network;
  const { order, signals } = network;
  // The weight must be that of the biases as the device has them.
  const biases = order.map((source) => Math.fround(binned[source][0]));
  const excesses = biases.map((bias) => bias - 1);
  const margins = margin ? [signals.rewrite(margin)] : [];
  const reached = signals.rewrite(observables[0].value);
  return {
    shaders: [choose, shader],
    settings: {
      isDouble,
      isTuning: margin !== undefined,
      order: order.map((source, reaction) => ({ source, reaction })),
    },
    generate: (context) =>
      dataFunction("biasesOf", biases, context) +
      dataFunction("logBiasesOf", biases.map(Math.log), context) +
      dataFunction("excessesOf", excesses, context) +
      listFunction("reachedOf", [reached], context, OR_ZERO) +
      listFunction("marginOf", margins, context, OR_ZERO),
    readout: margin
      ? { words: observables.length, values: (reals) => Float64Array.from(reals) }
      : weighing,
    outputs: [reached],
    effort: 3,
  };
};
