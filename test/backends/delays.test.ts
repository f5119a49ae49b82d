import { describe, expect, test } from "vitest";
import type { Kernel } from "../../src/methods/kernels.js";
import { RefusalError } from "../../src/model/errors.js";
import {
  binomialLaw,
  expectWithinError,
  lawScore,
  meanScore,
  poissonLaw,
  varianceScore,
} from "../support/statistics.js";
import { ode, on, sample, tau, trace } from "../support/jobs.js";

const kernels: Kernel[] = [
  { name: "direct", delayAlgorithm: "rejection" },
  { name: "direct", delayAlgorithm: "direct" },
  { name: "direct", delayAlgorithm: "next-reaction" },
  { name: "next-reaction" },
];
const runners = [...on("cpu", ...kernels), ...on("gpu", kernels[0]), ...on("wasm", kernels[0])];

// The two examples of Anderson (2007).
const binding = `
  bind: X1 + X2 -> X3; 0.001*X1*X2
  X3 -> ; 0.001*X3
  bind.delay = 0.1; bind.consuming = true
  X1 = 1000; X2 = 1000; X3 = 0`;
const transcription = `
  transcribe: TProt -> TProt + mRNA; 10*TProt
  mRNA -> ; mRNA; -> TProt; 15; TProt -> ; TProt
  transcribe.delay = 5
  mRNA = 0; TProt = 0`;

const immigration = "arrive: -> X; 200; arrive.delay = 1; X = 0";

describe.each(runners)("$title $kernel.delayAlgorithm", (runner) => {
  test("delayed binding has the means of its master equation", () =>
    expectWithinError(500, async (run) => {
      const [x1, x3] = await sample(binding, {
        ...run,
        ...runner,
        times: [1],
        observe: ["X1", "X3"],
      });
      return [meanScore(x1, 499.92), meanScore(x3, 473.5)];
    }));

  test("delayed transcription has its closed-form moments", () =>
    expectWithinError(100, async (run) => {
      const times = [5, 7, 30];
      const [early, rising, late] = await sample(transcription, {
        ...run,
        ...runner,
        times,
        observe: ["mRNA"],
      });
      expect(Math.max(...early)).toBe(0);
      const mean = 150 * (1 - 3 * Math.exp(-2));
      return [meanScore(rising, mean), meanScore(late, 150), varianceScore(late, 900)];
    }));

  test("a queue grows, and loses no firing", () =>
    expectWithinError(500, async (run) => {
      const [counts] = await sample(immigration, { ...run, ...runner, times: [2] });
      return lawScore(counts, poissonLaw(200));
    }));

  test("a pulse arrives while nothing can fire", () =>
    expectWithinError(2000, async (run) => {
      const model = `convert: A -> B; 10*A; B -> ; B; A = 20; B = 0
        convert.delay = 5; convert.consuming = true`;
      const [counts] = await sample(model, { ...run, ...runner, times: [6], observe: ["B"] });
      return lawScore(counts, binomialLaw(20, (10 / 9) * (Math.exp(-1) - Math.exp(-10))));
    }));

  test("a completion triggers an event at its own moment", async () => {
    const model = `go: A -> B; A; go.delay = 2; go.consuming = true; A = 1; B = 0; left = 0; came = 0
      at (A < 1): left = time
      at (B > 0): came = time`;
    const [gap] = await trace(model, { ...runner, times: [100], observe: ["came - left"] });
    expect(gap).toBeCloseTo(2, runner.backend === "cpu" ? 12 : 5);
  });
});

test.each([tau(0.1), ode])("$name refuses a delay", async (kernel) => {
  await expect(trace(immigration, { kernel, times: [1] })).rejects.toThrow(RefusalError);
});
