import { describe, expect, test } from "vitest";
import { estimate, parseModel, simulate } from "../../src/node/index.js";
import { backends, direct, gridOf, sample, tau } from "../support/jobs.js";
import { expectWithinError, meanScore, score } from "../support/statistics.js";

const pulses = `V -> S; 0.2*V; S = 100; V = 0; p = 0.5; next = 1
  at (time >= next): V = V + p*S, S = (1 - p)*S, next = next + 1`;

/** Reactions that never fire make counts of the species. */
const counted = (...names: string[]) => names.map((name) => `${name} -> ; 0*${name}`).join("; ");

const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

/** Each has one event at time 1. `sums` hold on every path, and `means` on average. */
const splits = {
  "a split in three equal ways": {
    model: `${counted("S", "A", "B")}; S = 11; A = 0; B = 0
      at time >= 1: A = A + S/2, B = B + S/2, S = 0`,
    sums: { "A + B": 11, S: 0 },
    means: { A: 5.5 },
  },
  "shares that only the values make add up": {
    model: `${counted("S", "A", "B")}; S = 7; A = 1; B = 0; f = 0.2; g = 0.3; h = 0.5
      at time >= 1: A = A + f*S, B = B + g*S, S = h*S`,
    sums: { "S + A + B": 8 },
    means: { A: 2.4, B: 2.1, S: 3.5 },
  },
  "monomers that pair up": {
    model: `${counted("M", "D")}; M = 9; D = 1; p = 0.3
      at time >= 1: M = (1 - p)*M, D = D + p*M/2`,
    sums: { "M + 2*D": 11 },
    means: { D: 2.35 },
  },
  "dimers that become trimers": {
    model: `3 D -> 2 T; 0; D = 23; T = 0; at time >= 1: T = T + 0.2*D, D = 0.7*D`,
    sums: { "2*D + 3*T": 46 },
    means: { T: 4.6 },
  },
  "two sums that share a species": {
    model: `${counted("A", "B", "C", "E")}; A = 0; B = 2; C = 5; E = 3
      at time >= 1: A = A + 0.3*C, E = 0.5*E, B = B + 0.3*C, C = 0.7*C`,
    sums: { "A + C": 5, "B + C": 7 },
    means: { C: 3.5, E: 1.5 },
  },
  "two sums apart": {
    model: `${counted("A", "B", "C", "D")}; A = 5; B = 0; C = 9; D = 0
      at time >= 1: A = 0.9*A, C = 0.25*C, B = B + 0.1*A, D = D + 0.75*C`,
    sums: { "A + B": 5, "C + D": 9 },
    means: { B: 0.5, D: 6.75 },
  },
  "a class that no reaction changes": {
    model: `${counted("S")}; S = 7; species V = 0; at time >= 1: V = V + 0.3*S, S = 0.7*S`,
    sums: { "S + V": 7 },
    means: { V: 2.1 },
  },
  "a fixed transfer beside a timer": {
    model: `${counted("S")}; S = 7; species V = 0; next = 1
      at time >= next: next = next + 2.5, V = V + 2.5, S = S - 2.5`,
    sums: { "S + V": 7, next: 3.5 },
    means: { V: 2.5 },
  },
  "a yield, which is no conserved sum": {
    model: `${counted("S", "V")}; S = 7; V = 0; at time >= 1: V = V + 0.1*S, S = 0`,
    sums: { S: 0 },
    means: { V: 0.7 },
  },
  "concentrations in two compartments": {
    model: `compartment c = 2, d = 8; species S in c = 3.5, V in d = 0; ${counted("S", "V")}
      at time >= 1: V = V + 0.3*S*c/d, S = 0.7*S`,
    sums: { "S + V": 7 },
    means: { V: 2.1 },
  },
  "large counts": {
    model: `${counted("S", "A", "B")}; S = 900001; A = 0; B = 0
      at time >= 1: A = A + S/3, B = B + 2*S/3, S = 0`,
    sums: { "A + B": 900001, S: 0 },
    means: {},
  },
};

describe.each(backends)("on the %s", (backend) => {
  test.each([
    { method: "auto" },
    { method: "tau", step: 0.25 },
    { method: "auto", moleculesPerUnit: 4 },
  ])("pulses of vaccination keep the population, with %o", async (options) => {
    const run = { times: [50], observe: ["S+V"], paths: 64, seed: 1, backend };
    const result = await simulate(parseModel(pulses), { ...run, ...options } as never);
    expect(result.observables[0]).toMatchObject({ mean: [100], sd: [0] });
    expect(codesOf(result)).toContain("rounded-event-counts");
  });

  // Each model costs WebGPU a shader, so it takes every other one.
  const own = Object.entries(splits).filter((_, at) => backend === "cpu" || at % 2 === 0);
  test.each(own)("%s", (_, { model, sums, means }) =>
    expectWithinError(1000, async (run) => {
      const observe = [...Object.keys(sums), ...Object.keys(means)];
      const cells = await sample(model, { times: [2], observe, backend, ...run });
      for (const sum of Object.values(sums)) expect(new Set(cells.shift())).toEqual(new Set([sum]));
      return [0, ...Object.values(means).map((mean, at) => meanScore(cells[at], mean))];
    }),
  );

  test("small doses add up, each rounded afresh", () =>
    expectWithinError(1000, async (run) => {
      const model = `${counted("X")}; X = 0; n = 1; at time >= n: X = X + 0.25, n = n + 1`;
      const [values] = await sample(model, { times: [16.5], backend, ...run });
      return [
        meanScore(values, 4),
        meanScore(
          values.map((x) => (x - 4) ** 2),
          3,
        ),
      ];
    }));

  test("a monomer that has no partner stays as it is", async () => {
    const model = `2 M -> D; 0; M = 1; D = 0; at time >= 1: D = D + 0.45*M, M = 0.1*M`;
    const [values] = await sample(model, { times: [2], observe: ["M"], paths: 64, backend });
    expect(new Set(values)).toEqual(new Set([1]));
  });

  test("a value that is whole but for rounding error gets no warning", async () => {
    const model = parseModel(`${counted("X")}; X = 100; p = 0.9; at time >= 1: X = (1 - p)*X`);
    const result = await simulate(model, { times: [2], paths: 64, seed: 1, backend });
    expect(result.observables[0]).toMatchObject({ mean: [10], sd: [0] });
    expect(codesOf(result)).toEqual([]);
  });

  test("coupled paths round alike", async () => {
    const kernel = { name: "leap-pair", grid: gridOf(0.5), refinement: 2 } as const;
    const model = `${counted("X")}; X = 5; at time >= 1: X = X/2`;
    const [gaps] = await sample(model, { times: [2], kernel, paths: 64, backend });
    expect(new Set(gaps)).toEqual(new Set([0]));
  });

  test.runIf(backend !== "wasm")("the chains of an array round apart", async () => {
    const model = parseModel(`${counted("X")}; -> Y; 1; X = 5; Y = 0; at time >= 1: X = X/2`);
    const options = { estimator: "array-rqmc", step: 0.5, paths: 4096, seed: 1 } as const;
    const result = await estimate(model, { until: 2, observe: ["X"], backend, ...options });
    const [{ value, standardError }] = result.estimates;
    expect(Math.abs(score(value, 2.5, standardError))).toBeLessThan(4);
    expect(standardError).toBeLessThan(0.02);
    expect(codesOf(result)).toContain("rounded-event-counts");
  });

  test.runIf(backend !== "wasm")("real counts are not rounded", async () => {
    const run = { times: [20], observe: ["S+V"], paths: 16, seed: 1, backend };
    const model = parseModel(pulses.replace("S = 100", "S = 1000"));
    const result = await simulate(model, { ...run, method: "langevin", step: 0.25 });
    expect(result.observables[0].mean[0]).toBeCloseTo(1000, 2);
    expect(codesOf(result)).not.toContain("rounded-event-counts");
  });
});

test.each([direct, tau(0.5)])("a delayed event keeps its sum under $name", async (kernel) => {
  const model = `${counted("S", "V")}; S = 7; V = 0; at 0.5 after time >= 1: V = V + S/2, S = S/2`;
  const [values] = await sample(model, { times: [2], observe: ["S + V"], paths: 64, kernel });
  expect(new Set(values)).toEqual(new Set([7]));
});
