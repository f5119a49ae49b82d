import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { estimate, merge, parseModel, probability } from "../../../src/node/index.js";
import { poissonLaw } from "../../support/statistics.js";
import { arrivals, codesOf, decay } from "../models.js";

const fsp = { estimator: "fsp", seed: 1, threads: 1 } as const;

function poissonTail(mean: number, least: number): number {
  const terms = Array.from({ length: 200 }, (_, at) => poissonLaw(mean)(least + at));
  return terms.reduce((sum, term) => sum + term);
}

/** `slack` is the share by which the reference itself may be off. */
function expectHeld(result, expected: number[], slack = 1e-12): void {
  expect(result).toMatchObject({ estimator: "fsp", bias: "none", converged: true, warnings: [] });
  expect(result.estimates).toHaveLength(expected.length);
  result.estimates.forEach(({ lower, upper, standardError }, at) => {
    expect(standardError).toBe(0);
    expect(lower).toBeLessThanOrEqual(expected[at] * (1 + slack));
    expect(upper).toBeGreaterThanOrEqual(expected[at] * (1 - slack));
  });
}

describe("estimate", () => {
  test.each([0.1, 1e-6, "1%", "0.0001%"] as const)("meets a tolerance of %s", async (tolerance) => {
    const observe = ["X", "X^2", "X >= 40"];
    const result = await estimate(arrivals, { ...fsp, times: [0, 0.5, 1], observe, tolerance });
    const expected = [0, 5, 10, 0, 30, 110, 0, poissonTail(5, 40), poissonTail(10, 40)];
    expectHeld(result, expected);
    result.estimates.forEach(({ value, upper }) => {
      const allowed = Number(tolerance) || (parseFloat(`${tolerance}`) / 100) * value;
      expect(upper - value).toBeLessThanOrEqual(allowed);
    });
  });

  test("with --paths it is far nearer than they would be", async () => {
    const result = await estimate(decay, { ...fsp, until: 1, paths: 1e8 });
    expectHeld(result, [100 / Math.E]);
    expect(result.estimates[0].upper - result.estimates[0].lower).toBeLessThan(1e-4);
  });

  test.each([
    ["a rare jump", "G -> 1000000000 M; 1e-12*G; -> M; 3; G = 1; M = 0", "M", 3.001],
    ["a far tail", "-> M; 3; M = 0", "1e15*max(0, M - 29)*(M < 31)", 1e15 * poissonLaw(3)(30)],
    ["a heavy tail", "M -> 2 M; 4*M; M = 1", "M^2", 2 * Math.exp(8) - Math.exp(4)],
  ])("finds the part of a mean that lies in %s", async (_, text, formula, mean) => {
    const options = { ...fsp, until: 1, observe: [formula], tolerance: "0.01%" } as const;
    expectHeld(await estimate(parseModel(text), options), [mean]);
  });

  test("mutants that outgrow the limits are refused, whatever the tolerance", async () => {
    const model = parseModel("W -> 2 W; W; W -> W + M; 1e-4*W; M -> 2 M; 3*M; W = 1; M = 0");
    const options = { ...fsp, until: 3, observe: ["M"], tolerance: 0.1, maxSteps: 1e7 };
    await expect(estimate(model, options)).rejects.toThrow(/cannot be solved to a known error/);
  });

  test.each([
    [{ backend: "wasm" }, /does not run on WebAssembly/],
    [{ backend: "gpu" }, /does not run on the GPU/],
    [{ method: "tau", steps: 4 }, /does not work with --method tau/],
    [{ set: { k: "uniform(1,2)" } }, /its own draw/],
    [{ maxStates: 5 }, /over 5 states/],
    [{ estimator: "monte-carlo", maxStates: 5 }, /--max-states/],
  ])("refuses %j", async (options, message) => {
    const given = { ...fsp, until: 1, tolerance: 1, ...options };
    await expect(estimate(decay, given)).rejects.toThrow(message);
    await expect(probability(decay, { ...given, reach: "S < 9" })).rejects.toThrow(message);
  });

  test("works with a checkpoint, and in shards", async () => {
    const checkpoint = mkdtempSync(join(tmpdir(), "manyleap-"));
    onTestFinished(() => rmSync(checkpoint, { recursive: true }));
    const run = (more) => estimate(decay, { ...fsp, until: 1, paths: 100, ...more });
    const { estimates } = await run({});
    expect((await run({ checkpoint })).estimates).toEqual(estimates);
    const stages = [];
    const onProgress = ({ stage }) => stages.push(stage);
    expect((await run({ checkpoint, onProgress })).estimates).toEqual(estimates);
    expect(stages).not.toContain("master equation");
    const shards = [await run({ shard: "0/2" }), await run({ shard: "1/2" })];
    expect((await merge(shards)).estimates).toEqual(estimates);
  });

  describe("auto", () => {
    const options = { until: 1, seed: 1, threads: 1, backend: "cpu" } as const;

    test("takes it where it is cheaper", async () => {
      const result = await estimate(decay, { ...options, tolerance: 1e-3 });
      expectHeld(result, [100 / Math.E]);
      expect(result.gain).toBeGreaterThan(100);
    });

    test.each([{ backend: "wasm" }, { method: "direct" }])(
      "leaves it out with %j",
      async (more) => {
        const given = { ...options, tolerance: 1e-3, budget: 1e6, ...more };
        expect((await estimate(decay, given)).estimator).not.toBe("fsp");
      },
    );

    test("spends little on it for a hundred species", async () => {
      const species = Array.from({ length: 100 }, (_, at) => `X${at}`);
      const text = species.map((name, at) => `${name} -> X${(at + 1) % 100}; ${name}; ${name} = 3`);
      const given = { ...options, observe: ["X0"], tolerance: 0.02 };
      const model = parseModel(text.join("\n"));
      const [tried, plain] = await Promise.all(
        ["auto", "rejection"].map((method) => estimate(model, { ...given, method })),
      );
      expect(tried.estimator).not.toBe("fsp");
      expect(tried.run.steps).toBeLessThan(1.05 * plain.run.steps);
    });
  });
});

describe("probability", () => {
  test.each([
    ["S + I -> 2 I; 3*S*I/30; I -> S; I; S = 10; I = 20", "I == 0", 20, 1.14115e-4],
    ["Off -> On; 1e-5*Off; -> X; 5 + 50*On; Off = 1; On = 0; X = 0", "X >= 20", 1, 7.345e-6],
  ])("the default is right for %s", async (text, reach, until, chance) => {
    const result = await probability(parseModel(text), { until, reach, tolerance: "10%", seed: 1 });
    expectHeld(result, [chance], 1e-4);
    expect(result.run.steps).toBeLessThan(1e6);
  });

  test.each([
    ["-> X; 10; X = 0", "X == 9", [poissonTail(5, 9), poissonTail(10, 9)]],
    ["-> X; 10; X = 0", "X >= 45", [poissonTail(5, 45), poissonTail(10, 45)]],
    ["-> X; 10; X = 0", "X < 1", [1, 1]],
    [
      "-> X; 10; X = 0; at time > 0.5: X = 0",
      "X >= 8",
      [poissonTail(5, 8), 1 - (1 - poissonTail(5, 8)) ** 2],
    ],
    ["-> X; 10; X = 0; at time > 0.75: X = X + 8", "X >= 8", [poissonTail(5, 8), 1]],
  ])("in %s, %s stays reached", async (text, reach, chances) => {
    const result = await probability(parseModel(text), { ...fsp, times: [0.5, 1], reach });
    expectHeld(result, chances);
    expect(Number.isFinite(result.effectiveSampleSize)).toBe(true);
  });

  test("what cannot be told from 0 does not meet a relative tolerance", async () => {
    const model = parseModel("-> X; 1; X = 0");
    const result = await probability(model, { ...fsp, until: 1, reach: "X >= 200" });
    expect(result.estimates[0]).toMatchObject({ value: 0, lower: 0 });
    expect(result.estimates[0].upper).toBeGreaterThan(0);
    expect(codesOf(result)).toEqual(["not-converged"]);
  });

  test("a condition that reads the time is refused", async () => {
    const options = { ...fsp, until: 1, reach: "X > 3 && time < 0.5" };
    await expect(probability(arrivals, options)).rejects.toThrow(/reads the time/);
  });

  test("no biases are tuned where plain paths cost less than that", async () => {
    const options = { until: 1, reach: "X >= 20", tolerance: "30%", method: "direct" } as const;
    const result = await probability(arrivals, { ...options, seed: 1, backend: "cpu" });
    expect(result).toMatchObject({ estimator: "monte-carlo", converged: true });
  });
});
