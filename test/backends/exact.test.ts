import { describe, expect, test } from "vitest";
import { ModelError, RunError } from "../../src/model/errors.js";
import { binomialLaw, expectWithinError, lawScore, poissonLaw } from "../support/statistics.js";
import { exactRunners, gene, sample, trace } from "../support/jobs.js";

const immigration = (rate: number) => `-> X; ${rate}; X -> ; X; X = 0`;

describe.each(exactRunners)("$title", (runner) => {
  test("immigration and death are Poisson at every output", () =>
    expectWithinError(10_000, async (run) => {
      const times = [0.1, 1, 3];
      const cells = await sample(immigration(10), { ...run, ...runner, times });
      return times.map((time, at) => lawScore(cells[at], poissonLaw(-10 * Math.expm1(-time))));
    }));

  test("the same check sees a rate that is 2% off", async () => {
    const [counts] = await sample(immigration(10.2), { paths: 30_000, ...runner, times: [1] });
    expect(lawScore(counts, poissonLaw(-10 * Math.expm1(-1)))).toBeGreaterThan(4);
  });

  test("dimerisation has its stationary law", () =>
    expectWithinError(4000, async (run) => {
      const model = "2 P => D; 0.1*P*(P-1); D => 2 P; D; P = 20; D = 0";
      const weights = [1];
      for (let d = 0; d < 10; d++) {
        weights.push((weights[d] * 0.1 * (20 - 2 * d) * (19 - 2 * d)) / (d + 1));
      }
      const total = weights.reduce((sum, weight) => sum + weight);
      const [dimers] = await sample(model, { ...run, ...runner, times: [4], observe: ["D"] });
      return lawScore(dimers, (d) => weights[d] / total);
    }));

  test("a chain of 100 reactions, whose rates pass through 0, is binomial", () =>
    expectWithinError(600, async (run) => {
      const links = Array.from(
        { length: 100 },
        (_, i) => `S${i} => S${i + 1}; S${i}; S${i + 1} = 0`,
      );
      const model = `${links.join("\n")}\nS0 = 8`;
      const [counts] = await sample(model, { ...run, ...runner, times: [30], observe: ["S30"] });
      return lawScore(counts, binomialLaw(8, poissonLaw(30)(30)));
    }));

  test("waits far below the spacing of the time still add up", () =>
    expectWithinError(1000, async (run) => {
      const model = `A -> ; 1e9*A; A = 0; -> B; 1e8*A; B = 0; at (time >= 1e9): A = 1`;
      const [counts] = await sample(model, { ...run, ...runner, times: [2e9], observe: ["B"] });
      return lawScore(counts, (k) => 11 ** -k * (10 / 11));
    }));

  test("a model without reactions holds its state", async () => {
    expect(await trace("species X = 3", { ...runner, times: [0, 5] })).toEqual([3, 3]);
  });

  test("a propensity that turns negative names its reaction", async () => {
    const failure = trace("fill: -> X; 2.5 - X; X = 0", { ...runner, times: [1000] });
    await expect(failure).rejects.toThrow(ModelError);
    await expect(failure).rejects.toThrow(/"fill" has propensity -0.5 at time/);
  });

  test("a path stops at the step limit, and not before", async () => {
    const request = { ...runner, times: [1000] };
    expect(await trace("X -> ; X; X = 50", { ...request, maxSteps: 50 })).toEqual([0]);
    await expect(trace("X -> ; X; X = 50", { ...request, maxSteps: 49 })).rejects.toThrow(RunError);
  });
});

test("the unrolled and the general form of direct give the same paths", async () => {
  const request = { paths: 3, times: [0.25, 0.5], observe: ["M", "P", "D"] };
  const watched = gene.replace(/^end/m, "at (D < 0): D = 0\nend");
  expect(watched).not.toBe(gene);
  expect(await sample(watched, request)).toEqual(await sample(gene, request));
});

test("each unit starts from its own row", async () => {
  const parameterSets = Float64Array.of(0, 5, 1000, 7, 0, 9);
  const request = { paths: 6, times: [0, 1], parameterSets, replicatesPerSet: 2 };
  const [start, end] = await sample("X -> ; 2*k*X; X = 1; k = 1", request);
  expect(start).toEqual([5, 5, 7, 7, 9, 9]);
  expect(end).toEqual([5, 5, 0, 0, 9, 9]);
});
