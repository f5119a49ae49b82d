// A formula that 32 bits cannot follow gives the right answer in 32 bits, or does not run there.
import { describe, expect, test } from "vitest";
import { supportOf } from "../../src/methods/kernels.js";
import { GpuRangeError } from "../../src/model/errors.js";
import { estimate, parseModel, sensitivity, simulate, sweep } from "../../src/node/index.js";
import { gridOf, sample, tau, trace, vectorBackends } from "../support/jobs.js";
import { expectWithinError, meanScore, score } from "../support/statistics.js";

const infection = "-> C; N*(1-exp(-I/N)); I -> ; I; N = 1e8; C = 0";
const CASES = -100 * Math.expm1(-4);

/** The mean of N (1 - exp(-I/N)) falls short of that of I by about I²/2N. */
const casesAt = (size: number) => CASES - (CASES + (9900 * -Math.expm1(-8)) / 2) / (2 * size);

describe.each(vectorBackends)("on %s", (backend) => {
  /** WebAssembly leaves triggers in doubt, assignments and observables to the host, which has 64 bits. */
  const declinesOrGives = (running: Promise<unknown>, right: unknown) =>
    backend === "gpu"
      ? expect(running).rejects.toThrow(GpuRangeError)
      : expect(running).resolves.toEqual(right);

  test("a law keeps its digits at a state that only an event brings", () =>
    expectWithinError(4000, async (run) => {
      const model = parseModel(`${infection}; I = 0; at time >= 1: I = 100`);
      const options = { ...run, backend, until: 5, observe: ["C"], estimator: "monte-carlo" };
      const [{ value, standardError }] = (await estimate(model, options)).estimates;
      return score(value, casesAt(1e8), standardError);
    }));

  test("and at every point of a sweep", () =>
    expectWithinError(2000, async (run) => {
      const vary = { N: [1e4, 1e8, 1e10] };
      const options = { ...run, backend, times: [4], observe: ["C"], vary };
      const { points } = await sweep(parseModel(`${infection}; I = 100`), options);
      return points.map(({ parameters, observables: [{ mean, sd }] }) =>
        score(mean[0], casesAt(parameters.N), sd[0] / Math.sqrt(run.paths)),
      );
    }));

  test("and for every drawn value", () =>
    expectWithinError(2000, async (run) => {
      const set = { N: "loguniform(1e7,1e11)" };
      const options = { ...run, backend, times: [4], observe: ["C"], set };
      const [{ mean, sd }] = (await simulate(parseModel(`${infection}; I = 100`), options))
        .observables;
      return score(mean[0], CASES, sd[0] / Math.sqrt(run.paths));
    }));

  describe.each([
    "0.5*((E + A + K) - sqrt((E + A + K)^2 - 4*E*A))",
    "(E + A + K - ((E + A + K)*(E + A + K) - 4*E*A)^0.5)/2",
  ])("the law of tight binding, %s,", (law) => {
    test.each([10, 1e6])("runs with E = %d, also where A is 0", (E) =>
      expectWithinError(20_000, async (run) => {
        const model = `-> X; ${law}; A -> ; A; X = 0; A = 4; K = 0.5; E = ${E}`;
        const [counts] = await sample(model, { ...run, backend, times: [30], observe: ["X"] });
        const rate = (A: number) => (E + A + 0.5 - Math.sqrt((E + A + 0.5) ** 2 - 4 * E * A)) / 2;
        // A stays at each count for a mean time of 1/A.
        return meanScore(counts, rate(4) / 4 + rate(3) / 3 + rate(2) / 2 + rate(1));
      }),
    );
  });

  /** No rewriting helps this law, which is 50 while A is 100. */
  const cancelling = (size: number) =>
    `r: -> X; N*N*(1 - cos(A/N))/100; A -> ; 0*A; X = 0; N = ${size}`;

  describe("a law that cancels is declined", () => {
    const grid = gridOf(0.25);
    test.each(
      [
        { name: "direct" },
        { name: "tau", grid },
        { name: "langevin", grid, midpoint: false },
        { name: "implicit-tau", grid, weight: 1, rounded: true },
        { name: "adaptive-tau", epsilon: 0.03, rule: "species", critical: 10 },
        { name: "exact-pair", grid },
      ].filter((kernel) => backend in supportOf(kernel)),
    )("by $name, also after an event", async (kernel) => {
      const model = `${cancelling(1e6)}; A = 0; at time >= 0.5: A = 100`;
      const running = sample(model, { backend, kernel, times: [1], paths: 64 });
      await expect(running).rejects.toThrow(/loses too many digits .* reaction "r"/);
    });

    test.runIf(backend === "gpu").each(["array-rqmc", "antithetic"])(
      "by the estimator %s",
      async (estimator) => {
        const step = estimator === "antithetic" ? {} : { method: "tau", step: 0.25 };
        const options = { backend, until: 1, observe: ["X"], paths: 8192, estimator, ...step };
        const running = estimate(parseModel(`${cancelling(1e6)}; A = 100`), options);
        await expect(running).rejects.toThrow(GpuRangeError);
      },
    );

    test("by a run whose interval is too tight for it, and by no other", async () => {
      const model = `${cancelling(2000)}; A = 100`;
      const request = { backend, kernel: tau(1), times: [1], observe: ["X"] };
      await expectWithinError(256, async (run) => {
        const [counts] = await sample(model, { ...request, ...run });
        return meanScore(counts, 4e4 * (1 - Math.cos(0.05)));
      });
      await expect(sample(model, { ...request, paths: 100_000 })).rejects.toThrow(GpuRangeError);
    });
  });

  test.runIf(backend === "gpu")(
    "a derivative that cancels is declined, though its law does not",
    async () => {
      const options = { backend, until: 1, observe: ["C"], parameter: ["N"], paths: 1000 };
      const model = parseModel(`${infection}; I = 100`);
      const running = sensitivity(model, { ...options, estimator: "likelihood-ratio" });
      await expect(running).rejects.toThrow(GpuRangeError);
    },
  );

  describe("at a threshold", () => {
    const counting = "X -> ; 0*X; Y -> ; 0*Y; Z -> ; 0*Z; Z = 0";
    const valueOfZ = async (text: string) =>
      (await trace(`${counting}\n${text}`, { backend, times: [2], observe: ["Z"] }))[0];

    test("one molecule in a hundred million decides a trigger", async () => {
      const model = (count: number) =>
        `X = 0; Y = 0; N = 1e9; at time >= 1: X = ${count}; at X/N > 0.1: Z = 1`;
      expect(await valueOfZ(model(100_000_000))).toBe(0);
      expect(await valueOfZ(model(100_000_001))).toBe(1);
    });

    test("a tie of ordinary numbers is no reason to decline", async () => {
      const model = "X = 30; Y = 270; at (time >= 1 && X/(X + Y) >= 0.1): Z = floor(0.3*X) + Y % 7";
      expect(await valueOfZ(model)).toBe(13);
    });

    test.each([
      ["a trigger", "X = 30001; Y = 30001; at (time >= 1 && X*Y > 900060000): Z = 1", 1],
      ["a floor", "X = 1000; Y = 0; p = 0.99999999; at time >= 1: Z = floor(p*X)", 999],
      ["a remainder", "X = 100000001; Y = 0; at time >= 1: Z = X % 2", 1],
      ["a difference", "X = 30001; Y = 30001; at time >= 1: Z = X*Y - 900060000", 1],
    ])("%s that f32 cannot decide is declined, or decided in f64", (_, model, right) =>
      declinesOrGives(valueOfZ(model), right),
    );
  });

  describe("a variable", () => {
    const ticking = "-> X; 20; X = 0";

    test("that is set to a constant is observed as that constant", async () => {
      const model = `${ticking}; v = 0.1; at X >= 1: v = 0.4`;
      expect(await trace(model, { backend, times: [2], observe: ["v", "v > 0.4"] })).toEqual([
        0.4, 0,
      ]);
    });

    test("that counts events is exact", async () => {
      const model = `${ticking}; n = 0; at X > n: n = n + 1`;
      const [gaps] = await sample(model, { backend, times: [50], observe: ["X - n"], paths: 256 });
      expect(new Set(gaps)).toEqual(new Set([0]));
    });

    const adding = `${ticking}; n = 0; v = 1e8; at X >= 1: X = 0, v = v + 1, n = n + 1`;

    test("that loses what events add is declined in an observable, or kept in f64", () =>
      declinesOrGives(trace(adding, { backend, times: [1], observe: ["v - n"] }), [1e8]));

    test("that loses what events add is declined in a law", async () => {
      const model = `${adding}\n-> Y; v - 1e8; Y = 0`;
      const running = sample(model, { backend, times: [1], observe: ["Y"], paths: 64 });
      await expect(running).rejects.toThrow(GpuRangeError);
    });
  });
});
