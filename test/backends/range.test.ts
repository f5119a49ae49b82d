// Where plain f32 would give a wrong answer, a 32-bit backend gives the right one or refuses.
import { describe, expect, test } from "vitest";
import { GpuRangeError } from "../../src/model/errors.js";
import { pooled, varianceOf } from "../../src/numerics/statistics/moments.js";
import { jobOf, runJob, sample, tau, trace, vectorBackends } from "../support/jobs.js";
import { binomialLaw, expectWithinError, lawScore, poissonLaw } from "../support/statistics.js";

describe.each(vectorBackends)("on %s", (backend) => {
  test("the clock does not stall late in a run", () =>
    expectWithinError(256, async (run) => {
      const model = "-> X; k; X = 0; k = 0\nat (time >= 1000): k = 1e5";
      const [counts] = await sample(model, { ...run, backend, times: [1000.5] });
      return lawScore(counts, poissonLaw(50_000));
    }));

  test("the clock does not drift over a million events", () =>
    expectWithinError(64, async (run) => {
      const [counts] = await sample("-> X; 1e6; X = 0", { ...run, backend, times: [1] });
      return (counts.reduce((sum, count) => sum + count - 1e6, 0) / Math.sqrt(run.paths)) * 1e-3;
    }));

  test("a reaction that the start does not show to be rare keeps its share", () =>
    expectWithinError(512, async (run) => {
      // Until the event, "-> B" looks the more common, so it is put last.
      const model = "-> A; a; -> B; 0.5; A = 0; B = 0; a = 1e-9\nat (time >= 1e-9): a = 1e5";
      const [counts] = await sample(model, { ...run, backend, times: [1], observe: ["B"] });
      return lawScore(counts, poissonLaw(0.5));
    }));

  test("a count above 2^24 notices single events", () =>
    expectWithinError(4096, async (run) => {
      const model = "X -> ; 3e-8*X; X = 100000001";
      const [counts] = await sample(model, { ...run, backend, times: [1] });
      const losses = counts.map((count) => 100_000_001 - count);
      return lawScore(losses, poissonLaw(3));
    }));

  test("a difference of two large counts is exact", () =>
    expectWithinError(4096, async (run) => {
      const model = "X -> ; X - 100000001; X = 100000004";
      const [left] = await sample(model, {
        ...run,
        backend,
        times: [1],
        observe: ["X - 100000001"],
      });
      return lawScore(left, binomialLaw(3, Math.exp(-1)));
    }));

  test.each([
    ["a count that starts too large", "X -> ; 1e-9*X; X = 3000000001", {}],
    ["a count that grows too large", "-> 1000 X; 1e4; X = 1070000000", {}],
    ["a leap that is too large", "-> X; 1e12; X = 0", { kernel: tau(1) }],
    ["a propensity beyond f32", "X -> ; 1e45*X; X = 3", {}],
  ])("%s is refused", async (_, model, rest) => {
    await expect(trace(model, { backend, times: [1], ...rest })).rejects.toThrow(GpuRangeError);
  });

  test.each([
    ["an even power of a negative base", "(A - 5)^2", 4],
    ["a power with a parameter, of a negative base", "(A - 5)^n", 4],
    ["0^0", "(A - 3)^(A - 3)", 1],
    ["a Hill term of large counts", "2*(1e5*A)^10/(3e5^10 + (1e5*A)^10)", 1],
    ["a guarded division by 0", "piecewise(1/(A - 3), A > 3, 2)", 2],
    ["a logarithm near 1", "300*ln(1 + (A - 2)/100)", 300 * Math.log(1.01)],
  ])("%s has its value", (_, law, mean) =>
    expectWithinError(4096, async (run) => {
      const model = `-> X; ${law}; A -> ; 0*A; A = 3; X = 0; n = 2`;
      const [counts] = await sample(model, { ...run, backend, times: [1], observe: ["X"] });
      return lawScore(counts, poissonLaw(mean));
    }),
  );

  test.each([
    ["0/0", "(A - 3)/(A - 3)", "NaN"],
    ["a division by 0", "1/(A - 3)", "Infinity"],
    ["the root of a negative number", "sqrt(2 - A)", "NaN"],
  ])("%s is an error that names the reaction", async (_, law, value) => {
    const failure = trace(`odd: -> X; ${law}; A -> ; 0*A; A = 3; X = 0`, { backend, times: [1] });
    await expect(failure).rejects.toThrow(`"odd" has propensity ${value}`);
  });

  test("sums are exact, also of large counts with a small spread", async () => {
    const job = jobOf("X -> ; 1e-8*X; X = 1000000001", { times: [1] });
    const { samples } = await runJob(job, 3000, backend);
    const losses = samples.flatMap(({ values }) => [...values].map((count) => 1e9 - count));
    const mean = losses.reduce((sum, loss) => sum + loss) / 3000;
    const variance = losses.reduce((sum, loss) => sum + (loss - mean) ** 2, 0) / 2999;

    const moments = pooled((await runJob({ ...job, record: "moments" }, 3000, backend)).moments);
    expect(1e9 - moments.mean[0]).toBeCloseTo(mean, 6);
    expect(varianceOf(moments, 0)).toBeCloseTo(variance, 6);
  });
});
