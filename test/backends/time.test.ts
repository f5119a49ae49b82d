import { describe, expect, test } from "vitest";
import { binomialLaw, expectWithinError, lawScore, poissonLaw } from "../support/statistics.js";
import { exactKernels, exactRunners, sample, trace } from "../support/jobs.js";

/** A rate of births, a time, and the rate's integral up to then. */
const births: [string, number, number][] = [
  ["3*time^2", 2, 8],
  ["piecewise(5000, time > 3.3 && time < 3.301, 0)", 10, 5],
  ["4000*exp(-((time - 7.3)/0.001)^2)", 100, 4 * Math.sqrt(Math.PI)],
  ["floor(time)", 4.5, 8],
  ["piecewise(2, sin(time) > 0.5, 0)", 4 * Math.PI, (8 * Math.PI) / 3],
  ["max(0, 2 - time)", 5, 2],
  ["4*(time % 1)", 2.5, 4.5],
];

describe.each(exactRunners)("$title", (runner) => {
  test.each(births)("births at rate %s are Poisson", (rate, time, mean) =>
    expectWithinError(1000, async (run) => {
      const [counts] = await sample(`-> X; ${rate}; X = 0`, { ...run, ...runner, times: [time] });
      return lawScore(counts, poissonLaw(mean));
    }),
  );

  test("periodic immigration with death is Poisson", () =>
    expectWithinError(2000, async (run) => {
      const model = "-> X; 2*(1 + sin(2*time)); X -> ; X; X = 0";
      const decay = Math.exp(-10);
      const mean = 2 - 2 * decay + 0.4 * (Math.sin(20) - 2 * Math.cos(20) + 2 * decay);
      const [counts] = await sample(model, { ...run, ...runner, times: [10] });
      return lawScore(counts, poissonLaw(mean));
    }));

  test("a pair in a growing volume is unbound at time 3 with chance 1/2", () =>
    expectWithinError(5000, async (run) => {
      const model = "A + B => C; 0.5*A*B/V; V := 1 + time; A = 1; B = 1; C = 0";
      const [counts] = await sample(model, { ...run, ...runner, times: [3], observe: ["A"] });
      return lawScore(counts, binomialLaw(1, 0.5));
    }));

  test("a law that time makes negative is an error", async () => {
    const failure = trace("birth: -> X; 1 - time; X = 0", { ...runner, times: [2] });
    await expect(failure).rejects.toThrow(/"birth" has propensity -.* at time 1/);
  });
});

describe.each(exactKernels)("$name on the CPU alone", (kernel) => {
  test("a switch whose time depends on the state moves with it", () =>
    expectWithinError(2000, async (run) => {
      const model = "-> X; piecewise(1000, time > X + 0.5, 0); X = 0; -> Y; X; Y = 0";
      const cells = await sample(model, { ...run, kernel, times: [3], observe: ["X", "Y"] });
      expect(new Set(cells[0])).toEqual(new Set([3]));
      return lawScore(cells[1], poissonLaw(4.497));
    }));

  test("a rate rule drives a propensity", () =>
    expectWithinError(500, async (run) => {
      const model = "u' = -u; u = 6; -> X; u; X = 0";
      const [counts] = await sample(model, { ...run, kernel, times: [2], observe: ["X"] });
      return lawScore(counts, poissonLaw(-6 * Math.expm1(-2)));
    }));

  test("a rate rule follows the counts", () =>
    expectWithinError(1000, async (run) => {
      const model = "age' = A; age = 0; A -> ; A; A = 1";
      const observe = ["floor(2*age)"];
      const [halves] = await sample(model, { ...run, kernel, times: [40], observe });
      return lawScore(halves, (k) => Math.exp(-k / 2) * -Math.expm1(-0.5));
    }));
});

test("a law that has no bound is an error, not an endless run", async () => {
  const model = "wild: -> X; 1 + 0*time + exp(1000 + time)/exp(999 + time); X = 0";
  await expect(trace(model, { times: [1] })).rejects.toThrow(/"wild"/);
});

test.each([
  ["a switch whose time depends on the state", "-> X; piecewise(9, time > X + 0.5, 0); X = 0"],
  ["a rate rule that reads a count", "u' = -X; u = 6; -> X; u; X = 0"],
])("the GPU refuses %s", async (_, model) => {
  await expect(trace(model, { times: [1], backend: "gpu" })).rejects.toThrow(/--backend cpu/);
});
