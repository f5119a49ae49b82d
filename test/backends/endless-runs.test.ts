import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { estimate, parseModel, sensitivity, simulate } from "../../src/node/index.js";
import { gene } from "../support/jobs.js";
import { exactVariants, leapVariants, optionsOf } from "../support/methods.js";
import { expectWithinError, score } from "../support/statistics.js";

const variants = [...exactVariants, ...leapVariants];

const onCpu = { backend: "cpu", threads: 1, seed: 1, maxSteps: 10_000 } as const;

const by = (variant) => ({
  ...onCpu,
  method: variant.method.name,
  ...optionsOf(variant, { step: 0.05, epsilon: 0.03 }),
});

describe("a propensity of -0", () => {
  test("partitioned leaping on the gene model", () =>
    expectWithinError(200, async (size) => {
      const options = { ...onCpu, times: [0.2], observe: ["M"], method: "partitioned" } as const;
      const [{ mean, standardError }] = (await simulate(parseModel(gene), { ...options, ...size }))
        .observables;
      return score(mean[0], -250 * Math.expm1(-0.02), standardError[0]);
    }));

  /** In each the only reaction has a rate of -0, from the start or after one firing. */
  const models = ["P*(P - 1); P = 0", "P*(P - 1); P = 2", "P*(P - 1)*(2 + sin(time)); P = 2"].map(
    (rest) => parseModel(`k = 0.5; 2 P => D; k*${rest}; D = 0`),
  );

  test.each(variants.filter(({ hasRealCounts }) => !hasRealCounts))("$title", async (variant) => {
    // In a longer step, an implicit leap that happens to draw two firings has no solution.
    const options = { ...by(variant), ...optionsOf(variant, { step: 0.01, epsilon: 0.03 }) };
    for (const model of models) {
      const { observables } = await simulate(model, { ...options, times: [40], paths: 4 });
      expect(observables[0].mean).toEqual([0]);
    }
  });

  const shared = { ...onCpu, until: 40, paths: 256 };

  test.each(["antithetic", "multilevel"])("an estimate by %s", async (estimator) => {
    const { estimates } = await estimate(models[0], {
      ...shared,
      observe: ["P"],
      estimator,
    } as never);
    expect(estimates[0].value).toBeCloseTo(0, 9);
  });

  test.each(["coupled", "common-path", "common-numbers", "coupled-implicit"])(
    "a sensitivity by %s",
    async (estimator) => {
      const options = { ...shared, observe: ["P"], parameter: ["k"], estimator } as never;
      expect((await sensitivity(models[1], options)).estimates[0].value).toBeCloseTo(0, 9);
    },
  );
});

test.each(["cpu", "gpu"])(
  "implicit leaps on the %s settle on a law that is steep near 0",
  async (backend) => {
    const model = parseModel("S => P; 2000*S/(1 + S); S = 100; P = 0");
    for (const method of [
      { method: "integral-tau" },
      { method: "integral-tau", order: "sequential" },
    ]) {
      const options = { ...method, step: 0.1, times: [1], backend, paths: 16, seed: 1 } as never;
      expect((await simulate(model, options)).observables[1].mean).toEqual([100]);
    }
  },
);

describe("turns that take no step count against the limit", () => {
  test.each([
    [
      "events with a tiny delay",
      "direct",
      "x = 0; at 1e-9 after x < 0.5, t0 = false: x = 1; at x > 0.5: x = 0",
    ],
    [
      "candidates that are thinned",
      "direct",
      "=> X; 1e9*exp(-1e6*sin(1e13*time)^2 - 50) + 1e9*abs(sin(1e13*time) - sin(1e13*time)); X = 0",
    ],
    [
      "a rate that is never steady",
      "adaptive-tau",
      "=> X; 1e9*abs(sin(1e13*time) - sin(1e13*time)); X = 0",
    ],
  ])("%s", async (_, method, text) => {
    const running = simulate(parseModel(text), { ...onCpu, method, times: [1], paths: 1 } as never);
    await expect(running).rejects.toThrow(/stopped more than 10000 times without a step/);
  });
});

describe("the advice at the step limit helps", () => {
  const busy = "=> X; 1e6; X => ; 100*X; X = 100";
  const delayed = "=> X; 1e4; make: => Y; 1e4; make.delay = 0.1; X = 1e4; Y = 0";
  const growing = "X => 2 X; 5*X; X = 1e6";
  const epidemic = readFileSync("examples/epidemic.ant", "utf8");
  const leap = { method: "adaptive-tau" };

  /** The options, the model, the limit, the advice, and the options that follow it. */
  test.each([
    [{ method: "direct" }, growing, 1000, "use a leaping method", leap],
    [{ method: "direct", backend: "gpu" }, growing, 1000, "use a leaping method", leap],
    [{ method: "direct" }, delayed, 1000, "leap with --method d-leap", { method: "d-leap" }],
    [leap, growing, 100, "raise --epsilon", { epsilon: 0.3 }],
    [{ method: "partitioned" }, growing, 100, "raise --epsilon", { epsilon: 0.3 }],
    [{ method: "d-leap", step: 0.001 }, growing, 100, "take a longer --step", { step: 0.1 }],
    [
      { method: "hybrid-tau", step: 0.001 },
      growing,
      100,
      "take a longer --step and a lower --band",
      { step: 0.1 },
    ],
    [{ method: "ode" }, growing, 20, "raise --relative-tolerance", { relativeTolerance: 1e-3 }],
    [{ method: "lna" }, growing, 40, "raise --relative-tolerance", { relativeTolerance: 1e-3 }],
    [
      { method: "fsp", times: [100] },
      epidemic,
      1e5,
      "draw paths with --method direct",
      { method: "direct" },
    ],
  ])("%j", async (options, text, maxSteps, advice, followed) => {
    const run = (more) =>
      simulate(parseModel(text), { ...onCpu, times: [1], paths: 2, maxSteps, ...options, ...more });
    await expect(run({})).rejects.toThrow(`Raise --max-steps, shorten the horizon, or ${advice}.`);
    await run(followed);
  });

  test("no leap is advised beside a rate rule", async () => {
    const running = simulate(parseModel(`${busy}; v' = 1; v = 0`), {
      ...onCpu,
      times: [1],
      maxSteps: 100,
    });
    await expect(running).rejects.toThrow("Raise --max-steps, or shorten the horizon.");
  });
});
