import { describe, expect, test } from "vitest";
import type { Kernel } from "../../src/methods/kernels.js";
import { RefusalError } from "../../src/model/errors.js";
import {
  expectWithinError,
  lawScore,
  meanScore,
  poissonLaw,
  varianceScore,
} from "../support/statistics.js";
import { backends, gene, gridOf, jobOf, runJob, sample, tau, trace } from "../support/jobs.js";

const leapPair = (step: number): Kernel => ({
  name: "leap-pair",
  grid: gridOf(step),
  refinement: 3,
});
const exactPair = (step: number): Kernel => ({ name: "exact-pair", grid: gridOf(step) });

describe.each(backends)("on the %s", (backend) => {
  test("tau freezes rates at each leap's start, and cuts leaps at outputs and switches", () =>
    expectWithinError(10_000, async (run) => {
      const model = "-> X; piecewise(10*time, time < 2.25, 0); X = 0";
      const cells = await sample(model, { ...run, backend, kernel: tau(1), times: [1.5, 4] });
      return [lawScore(cells[0], poissonLaw(5)), lawScore(cells[1], poissonLaw(17.5))];
    }));

  test("tau resets a negative count to 0, and counts how often", async () => {
    const job = jobOf("X -> ; 100*X; X = 5", { kernel: tau(1), times: [3] });
    const { samples, tallies } = await runJob(job, 10, backend);
    expect(samples.flatMap(({ values }) => [...values])).toEqual(Array(10).fill(0));
    expect(tallies).toMatchObject({ steps: 30, clamped: 10 });
  });

  test("an exploding count is an error", async () => {
    const failure = trace("X -> 2 X; X; X = 100", { backend, kernel: tau(1), times: [100] });
    await expect(failure).rejects.toThrow(
      backend === "cpu" ? /"X" passed 2\^53/ : /beyond the range/,
    );
  });

  // Anderson and Higham (2012), run again with more paths: mean, its error, variance, its error.
  test.each([
    ["tau at 1/9", tau(1 / 9), 50_000, [3187.07, 0.36, 1.0295e6, 500]],
    ["1/27 with 1/9", leapPair(1 / 9), 10_000, [350.2, 0.18, 16233, 40]],
    ["1/81 with 1/27", leapPair(1 / 27), 4000, [117.44, 0.13, 2680, 29]],
    ["1/243 with 1/81", leapPair(1 / 81), 3000, [39.4, 0.13, 644, 34]],
    ["exact with 1/243", exactPair(1 / 243), 300, [19.85, 0.16]],
  ])("the gene model's level of %s", (_, kernel, paths, [mean, meanError, variance, itsError]) =>
    expectWithinError(paths, async (run) => {
      const [values] = await sample(gene, { ...run, backend, kernel, times: [1], observe: ["D"] });
      const scores = [meanScore(values, mean, meanError)];
      return variance ? [...scores, varianceScore(values, variance, itsError)] : scores;
    }),
  );

  test.each([
    ["1/27 with 1/9", leapPair(1 / 9), 7.4, 0.05],
    ["exact with 1/243", exactPair(1 / 243), 0.8, 0.01],
  ])("the isomerisation's level of %s", (_, kernel, variance, itsError) =>
    expectWithinError(1000, async (run) => {
      const model = "A => B; A; B => A; B; A = 1000; B = 1000";
      const [values] = await sample(model, { ...run, backend, kernel, times: [1], observe: ["A"] });
      return [meanScore(values, 0), varianceScore(values, variance, itsError)];
    }),
  );

  // The rate only grows within a leap, so a difference counts the firings of the excess.
  const ramp = "-> X; k*time; X = 0; k = 6\nat (time >= 1.5): k = 0";

  test("a pair of leaps honours time and timed events", () =>
    expectWithinError(5000, async (run) => {
      const [gaps] = await sample(ramp, { ...run, backend, kernel: leapPair(1), times: [3] });
      return lawScore(gaps, poissonLaw(2.5));
    }));

  test("an exact path and its leaping partner both stop at a timed event", () =>
    expectWithinError(5000, async (run) => {
      const model = "A -> ; k*A; A = 1; k = 1; -> X; 4*k*(1 - A); X = 0\nat (time >= 0.5): k = 0";
      const request = { ...run, backend, kernel: exactPair(1), times: [3], observe: ["X"] };
      const [gaps] = await sample(model, request);
      return meanScore(gaps, 4 * (0.5 + Math.expm1(-0.5)));
    }));

  test("an exact pair follows a rate that varies, or refuses it", async () => {
    const request = { backend, kernel: exactPair(1), times: [3] };
    if (backend !== "cpu") return expect(trace(ramp, request)).rejects.toThrow(RefusalError);
    await expectWithinError(5000, async (run) =>
      lawScore((await sample(ramp, { ...run, ...request }))[0], poissonLaw(3.75)),
    );
  });

  test.each([leapPair(1), exactPair(1)])("$name refuses an event on the state", async (kernel) => {
    const failure = trace("-> X; 1; X = 0\nat (X > 3): X = 0", { backend, kernel, times: [1] });
    await expect(failure).rejects.toThrow(RefusalError);
  });
});
