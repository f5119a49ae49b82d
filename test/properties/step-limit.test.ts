import { expect, test } from "vitest";
import { computedVariants, forModels, run, samplingVariants } from "./runs.js";

test.each([...samplingVariants, ...computedVariants])(
  "$title ends within its step limit, from few molecules or none",
  (variant) => {
    // Between whole counts some of the edges' laws are negative.
    const edges = variant.method.amounts === "whole";
    const [count, maxSteps] = variant.title === "fsp" ? [8, 1e9] : [25, 20_000];
    return forModels(variant, { counts: [0, 0, 1, 2], edges, count }, async (model) => {
      const { observables } = await run(model, variant, { maxSteps });
      for (const { mean } of observables) expect(mean[0]).toBeGreaterThan(-1e-6);
    });
  },
);

// Each model costs a shader.
test.each(samplingVariants.filter(({ method }) => method.support.gpu))(
  "$title does so on WebGPU",
  (variant) =>
    forModels(
      variant,
      { counts: [0, 0, 1, 2], edges: true, rateRules: false, count: 1 },
      async (model) => {
        const { observables } = await run(model, variant, { backend: "gpu", maxSteps: 20_000 });
        for (const { mean } of observables) expect(mean[0]).toBeGreaterThan(-1e-6);
      },
    ),
);
