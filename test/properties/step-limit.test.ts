import { expect, test } from "vitest";
import { vectorBackends } from "../support/jobs.js";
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

const runners = vectorBackends.flatMap((backend) =>
  samplingVariants
    .filter(({ method }) => backend in method.support)
    .map((variant) => ({ variant, backend })),
);

// Each model costs WebGPU a shader.
test.each(runners)("$variant.title does so on $backend", ({ variant, backend }) =>
  forModels(
    variant,
    { counts: [0, 0, 1, 2], edges: true, rateRules: false, count: backend === "gpu" ? 1 : 25 },
    async (model) => {
      const { observables } = await run(model, variant, { backend, maxSteps: 20_000 });
      for (const { mean } of observables) expect(mean[0]).toBeGreaterThan(-1e-6);
    },
  ),
);
