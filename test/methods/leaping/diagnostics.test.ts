import { expect, test } from "vitest";
import { estimate, OptionError, parseModel, simulate } from "../../../src/node/index.js";
import { binomial, multinomial } from "../../../src/numerics/distributions/binomial.js";
import { RandomStream } from "../../../src/numerics/random/stream.js";
import { binomialLaw, expectWithinError, lawScore, score } from "../../support/statistics.js";

const backends = ["cpu", "gpu"] as const;
const decay = parseModel("X -> ; k*X; X = 100000; k = 1");
const pair = parseModel("A => B; 100*A; B => A; 100*B; A = 2000; B = 2000");
const quick = { times: [1], seed: 1, backend: "cpu", paths: 400 } as const;
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

test("half the step moves the mean by what the two grids' closed forms differ", () =>
  expectWithinError(400, async (run) => {
    const options = { ...quick, ...run, method: "tau", steps: 10, checkBias: true };
    const results = [await simulate(decay, options), await estimate(decay, options)];
    for (const result of results) expect(codesOf(result)).toEqual(["biased-step"]);
    return results.map(({ biasCheck: [{ shift, standardError }] }) =>
      score(shift, 1e5 * (0.95 ** 20 - 0.9 ** 10), standardError),
    );
  }));

test("a leap without bias sets off no warning, at any of many times", async () => {
  const options = { ...quick, times: undefined, until: 1, method: "tau", steps: 100 };
  const result = await simulate(parseModel("-> X; 500; X = 0"), { ...options, checkBias: true });
  expect(result.biasCheck).toHaveLength(101);
  expect(codesOf(result)).toEqual([]);
});

test("an adaptive method is checked with half its ε, and an exact one is refused", async () => {
  const { biasCheck, run } = await simulate(decay, { ...quick, method: "s-leap", checkBias: true });
  expect(biasCheck[0].shift).toBeGreaterThan(0);
  expect(run.steps / 400).toBeCloseTo(34 + 67, -1);
  await expect(simulate(decay, { ...quick, checkBias: true })).rejects.toThrow(OptionError);
});

test.each([
  ["tau", 0.0125, true],
  ["tau", 0.008, false],
  ["langevin", 0.0125, true],
  ["hybrid-tau", 0.0125, true],
  ["trapezoidal-tau", 0.0125, false],
])("%s with step %d is said to be unstable: %s", async (method, step, isUnstable) => {
  const result = await simulate(pair, { ...quick, times: [0.2], paths: 4, method, step });
  expect(codesOf(result).includes("unstable-step")).toBe(isUnstable);
});

test("adaptive leaps that outgrow the time scale of a steady state are said to inflate its noise", async () => {
  const steady = parseModel("-> X; 4e6; X -> ; X; X = 4e6");
  const options = { ...quick, times: [100], method: "adaptive-tau" };
  const long = await simulate(steady, options);
  expect(long.observables[0].sd[0]).toBeGreaterThan(10 * Math.sqrt(4e6));
  expect(long.warnings).toMatchObject([
    { code: "inflated-noise", message: expect.stringContaining("--step 0.1,") },
  ]);
  expect(codesOf(await simulate(decay, options))).not.toContain("inflated-noise");
});

test("a step that only an event makes unstable is found out", async () => {
  const model = parseModel("-> X; 50; X -> ; k*X; X = 50; k = 1\nat (time > 0.5): k = 90");
  const { warnings } = await simulate(model, { ...quick, method: "tau", steps: 20 });
  expect(warnings[0].message).toMatch(/unstable.* 4.5 times/);
});

test.each(backends)("the %s counts rejected, bounded and exact steps", async (backend) => {
  const scarce = parseModel("X -> ; X; X -> Y; X; X = 30; Y = 0");
  const run = (options) => simulate(scarce, { ...quick, backend, ...options });
  const rejecting = await run({ method: "d-leap", steps: 1 });
  expect(rejecting.run.rejected).toBeGreaterThan(390);
  expect(codesOf(rejecting)).toContain("repaired-leaps");
  expect((await run({ method: "remm-tau", steps: 1 })).run.bounded).toBeGreaterThan(300);
  const exact = await run({ method: "adaptive-tau" });
  expect(exact.run.exactSteps).toBe(exact.run.steps);
  expect(codesOf(exact)).toEqual(["seldom-leaped"]);
});

test.each(backends)("on the %s, downshifting restores the noise that is damped", (backend) =>
  expectWithinError(1000, async (run) => {
    const options = {
      ...quick,
      ...run,
      backend,
      method: "implicit-tau",
      steps: 4,
      unrounded: true,
    };
    const damped = await simulate(pair, options);
    const restored = await simulate(pair, { ...options, downshift: 5e-4 });
    expect([codesOf(damped), codesOf(restored)]).toEqual([["damped-noise"], []]);
    // An implicit step keeps 2 / (2 + λτ) of the variance, which is 1000.
    return [
      [damped, 50],
      [restored, 0.1],
    ].map(([{ observables }, relaxation]) => {
      const sd = Math.sqrt(2000 / (2 + relaxation));
      return score(observables[0].sd[0], sd, sd / Math.sqrt(2 * run.paths));
    });
  }),
);

test("a Hill law's steepness shortens the leaps", async () => {
  const stepsAt = async (n: number) => {
    const model = parseModel(`X -> ; X; -> Y; 1e-3/(1 + (X/100)^n); X = 1e6; Y = 0; n = ${n}`);
    return (await simulate(model, { ...quick, paths: 1, method: "adaptive-tau" })).run.steps;
  };
  expect([await stepsAt(1), await stepsAt(4)]).toEqual([34, 134]);
});

test("an implicit step without a solution is an error", async () => {
  const explosive = parseModel("2 X -> 3 X; X*X; X = 100");
  for (const backend of backends) {
    const failure = simulate(explosive, { ...quick, backend, method: "integral-tau", steps: 1 });
    await expect(failure).rejects.toThrow(/smaller step/);
  }
});

test.each([
  [5, 0.3],
  [200, 0.9],
  [1000, 0.4],
  [1e9, 1e-6],
  [29, 0.5],
  [900, 0.015],
  [2047, 0.3],
  [5000, 0.004],
])("the CPU's binomial of %d trials at %d has its law", (trials, chance) =>
  expectWithinError(20_000, ({ paths, seed }) => {
    const random = new RandomStream().reset(seed, 0, 0);
    const shares = new Float64Array(3);
    const split = () => {
      multinomial(random, trials, Float64Array.of(1 - chance, 0, chance), shares);
      return shares[1] === 0 ? shares[2] : NaN;
    };
    return [() => binomial(random, trials, chance), split].map((draw) =>
      lawScore(Array.from({ length: paths }, draw), binomialLaw(trials, chance)),
    );
  }),
);
