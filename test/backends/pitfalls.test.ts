// With fewer paths, and two methods on the GPU. The conformance run tries them all in full.
import { describe, expect, test } from "vitest";
import { parseModel, simulate } from "../../src/node/index.js";
import { backends } from "../support/jobs.js";
import { exactVariants, leapVariants } from "../support/methods.js";
import { canTry, scoresOf, stepsOf } from "../support/pitfall-trial.js";
import { namedChain, pitfalls } from "../support/pitfalls.js";
import { expectWithinError } from "../support/statistics.js";

const variants = [...exactVariants, ...leapVariants];
const runners = [
  ...variants.map((variant) => ({ variant, backend: "cpu" }) as const),
  ...variants
    .filter(({ title }) => ["direct", "tau"].includes(title))
    .map((variant) => ({ variant, backend: "gpu" }) as const),
  ...variants.map((variant) => ({ variant, backend: "wasm" }) as const),
].filter(({ variant, backend }) => backend in variant.method.support);

describe.each(runners)("$variant.title on the $backend", (runner) => {
  const trials = pitfalls.map((pitfall) => ({ ...runner, pitfall })).filter(canTry);
  const steps = runner.variant.title === "direct" ? 2e6 : 4e4;
  test.each(trials)("$pitfall.title", (trial) =>
    expectWithinError(Math.max(200, Math.ceil(steps / stepsOf(trial))), (run) =>
      scoresOf(trial, run),
    ),
  );
});

describe.each(backends)("on the %s", (backend) => {
  const run = async (name: string) => {
    const options = { backend, method: "direct", times: [1], paths: 50, seed: 1 };
    return (await simulate(parseModel(namedChain(name)), options)).observables;
  };

  test.each(["loop", "f32", "constructor", "__proto__"])("%s is a name like any", async (name) => {
    expect(await run(name)).toEqual(await run("Sa"));
  });

  test.each(["pi", "in", "gamma", "time"])("%s is never the built-in value", async (name) => {
    const outcome = await run(name).catch((error) => error.name);
    expect([await run("Sa"), "ModelError", "SourceError"]).toContainEqual(outcome);
  });
});

test("a count far from whole is refused", async () => {
  const failure = simulate(parseModel("X -> ; X; X = 0.3"), { until: 1 });
  await expect(failure).rejects.toThrow(/--molecules-per-unit/);
});
