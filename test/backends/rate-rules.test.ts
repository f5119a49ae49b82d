// Rate rules that no path affects are solved once, and run as functions of the time.
import { describe, expect, test } from "vitest";
import { RefusalError } from "../../src/model/errors.js";
import { parseModel, sweep } from "../../src/node/index.js";
import { sample, trace, vectorBackends } from "../support/jobs.js";
import {
  binomialLaw,
  expectWithinError,
  lawScore,
  poissonLaw,
  score,
} from "../support/statistics.js";

describe.each(vectorBackends)("on %s", (backend) => {
  /** Rules for the rate u of some births, a time, and the integral of u up to then. */
  test.each([
    ["u' = -u; u = 6", 2, -6 * Math.expm1(-2)],
    ["u' = w; w' = 2 - u; u = 2; w = 1", 7, 15 - Math.cos(7)],
    ["u' = piecewise(2, time < 1, -1); u = 0", 3, 3],
    ["u' = 1e5*(3 + sin(time) - u); u = 3", 2, 7 - Math.cos(2)],
    ["u' = 1; u = 0; at (u >= 1): u = 0", 6.5, 3.125],
    ["u' = u; u = 1; at (time >= 1): u = 5", 2, 6 * (Math.E - 1)],
    ["v' = 1; v = 0; u := piecewise(4, v > 1.5, 0) + floor(v)", 3, 9],
  ])("births under %s are Poisson", (rules, time, mean) =>
    expectWithinError(20_000, async (run) => {
      const request = { ...run, backend, times: [0.3, time], observe: ["X"] };
      const [, counts] = await sample(`-> X; u; X = 0\n${rules}`, request);
      return lawScore(counts, poissonLaw(mean));
    }),
  );

  test("a cell divides when its volume has doubled, and its values are reported in 64 bits", async () => {
    const model =
      "V' = V; V = 1; X -> ; 0*X; X = 64; last = 0\nat (V >= 2): V = V/2, X = X/2, last = time";
    const [volume, count, last] = await trace(model, {
      backend,
      times: [3],
      observe: ["V", "X", "last"],
    });
    expect(count).toBe(4);
    expect(volume).toBeCloseTo(Math.exp(3) / 16, 6);
    expect(last).toBeCloseTo(4 * Math.LN2, 6);
  });

  test("a pair in a growing volume is unbound at time 3 with chance 1/2", () =>
    expectWithinError(20_000, async (run) => {
      const model = "A + B => C; 0.5*A*B/V; V' = 1; V = 1; A = 1; B = 1; C = 0";
      const [counts] = await sample(model, { ...run, backend, times: [3], observe: ["A"] });
      return lawScore(counts, binomialLaw(1, 0.5));
    }));

  test("each point of a sweep has its own solution", () =>
    expectWithinError(4000, async (run) => {
      const model = parseModel("-> X; u; X = 0; u' = -k*u; u = 6; k = 1");
      const { points } = await sweep(model, {
        ...run,
        backend,
        times: [2],
        observe: ["X"],
        vary: { k: [0.5, 2] },
      });
      return points.map(({ parameters: { k }, observables: [{ mean, standardError }] }) =>
        score(mean[0], (-6 * Math.expm1(-2 * k)) / k, standardError[0]),
      );
    }));

  test.each([
    ["reads a species", "u' = -X"],
    ["is reset by an event on the state", "u' = -u; at X > 2: u = 1"],
    ["switches on its own value", "u' = piecewise(1, u < 7, -1)"],
  ])("a rule that %s is refused", (_, rules) =>
    expect(trace(`-> X; 3; X = 0; u = 6\n${rules}`, { backend, times: [1] })).rejects.toThrow(
      RefusalError,
    ),
  );

  test("a solution that blows up is an error", () =>
    expect(trace("-> X; 1; X = 0; u' = u*u; u = 1", { backend, times: [2] })).rejects.toThrow(
      /past time 1/,
    ));
});

test("an event on the state can read a rule on the GPU, but not in WebAssembly", async () => {
  const model =
    "-> X; 3; X = 0; u = 6; u' = -u; seen = 6; when = 0; at X > 0: seen = u, when = time";
  const request = { times: [1], observe: ["seen", "when"], paths: 50 };
  const [seen, when] = await sample(model, { ...request, backend: "gpu" });
  seen.forEach((value, path) => expect(value).toBeCloseTo(6 * Math.exp(-when[path]), 4));
  await expect(sample(model, { ...request, backend: "wasm" })).rejects.toThrow(RefusalError);
});
