// Every study that samples paths, on models with draws.
import { describe, expect, test } from "vitest";
import {
  estimate,
  infer,
  parseModel,
  probability,
  sensitivity,
  sweep,
} from "../../src/node/index.js";
import { expectWithinError, score } from "../support/statistics.js";
import { backends, bursty, delayed, dividing, finishedBy } from "./support.js";

const filled = 1 - Math.exp(-2);

/** P never falls, so it reaches a level if its value at the end does. */
const accumulating = `burst: -> n P; a; n := 1 + geometric(0.5); a = 1; P = 0`;

/** The chance that those bursts add up to `level` or more by time 1, by Panjer's recursion. */
function chanceOfReaching(level: number): number {
  const chances = [Math.exp(-1)];
  for (let total = 1; total < level; total++)
    chances.push(
      chances.reduce((sum, chance, at) => sum + (total - at) * 0.5 ** (total - at) * chance, 0) /
        total,
    );
  return 1 - chances.reduce((sum, chance) => sum + chance);
}

const scoreOf = ({ estimates }, expected: number) =>
  score(estimates.at(-1).value, expected, estimates.at(-1).standardError);

describe.each(backends)("on %s", (backend) => {
  test("a sweep varies what a burst and an initial value read", () =>
    expectWithinError(2000, async (run) => {
      const model = parseModel(bursty.replace("P = 0", "P = poisson(10 * p)"));
      const { points } = await sweep(model, {
        ...run,
        backend,
        times: [2],
        vary: { p: [0.2, 0.5] },
      });
      return [0.2, 0.5].map((p, at) => {
        const [{ mean, standardError }] = points[at].observables;
        return score(mean[0], (2 * filled * (1 - p)) / p + 10 * p * (1 - filled), standardError[0]);
      });
    }));

  test("martingale controls keep the mean", () =>
    expectWithinError(8000, async (run) => {
      const options = {
        ...run,
        backend,
        until: 2,
        observe: ["P"],
        estimator: "martingale",
      } as const;
      return scoreOf(await estimate(parseModel(bursty), options), 8 * filled);
    }));

  test("weighted paths find the chance of a rare sum of bursts", () =>
    expectWithinError(8000, async (run) => {
      const options = { ...run, backend, until: 1, reach: "P >= 16", bias: { burst: 4 } };
      return scoreOf(await probability(parseModel(accumulating), options), chanceOfReaching(16));
    }));

  test("a sensitivity follows a burst's size, an event's draw and an initial draw", () =>
    expectWithinError(2000, async (run) => {
      const by = async (text: string, parameter: string, delta: number) =>
        sensitivity(parseModel(text), {
          ...run,
          backend,
          until: 2,
          observe: ["P"],
          parameter: [parameter],
          delta,
        });
      const results = [
        await by(bursty, "p", 0.02),
        await by(dividing, "share", 0.05),
        await by(`P -> ; P; P = poisson(m); m = 5`, "m", 0.5),
      ];
      // Independent draws would give 10 or more for the first, times the root of the paths 200.
      expect(results[0].estimates[0].standardError * Math.sqrt(run.paths)).toBeLessThan(100);
      const expected = [(2 * filled * (1 / 0.22 - 1 / 0.18)) / 0.04, 2, 1 - filled];
      return results.map((result, at) => scoreOf(result, expected[at]));
    }));
});

test("the two paths of a sensitivity each draw their own delay", () =>
  expectWithinError(4000, async (run) => {
    const options = { ...run, backend: "cpu", until: 2, parameter: ["scale"], delta: 0.2 } as const;
    return scoreOf(
      await sensitivity(parseModel(delayed), options),
      (finishedBy(2, 0.7) - finishedBy(2, 0.3)) / 0.4,
    );
  }));

test("the master equation gives that rare chance too", async () => {
  const { estimates } = await probability(parseModel(accumulating), {
    until: 1,
    reach: "P >= 40",
    estimator: "fsp",
  });
  const [{ value, lower, upper }] = estimates.slice(-1);
  expect(value / chanceOfReaching(40)).toBeCloseTo(1, 2);
  expect([lower - 1e-15 <= chanceOfReaching(40), chanceOfReaching(40) <= upper + 1e-15]).toEqual([
    true,
    true,
  ]);
});

test("the exact likelihood lowers its cutoff for data that only a huge burst explains", () =>
  expectWithinError(400, async ({ paths, seed }) => {
    const data = { times: [1], columns: { P: [80] } };
    const options = {
      data,
      prior: { a: "uniform(0,0.01)" },
      sampler: "exact",
      samples: paths,
      seed,
    } as const;
    const [{ mean, standardError }] = (await infer(parseModel(accumulating), options)).posterior;
    // Every way to 80 in k bursts has the chance 2^-80, and there are C(79, k - 1) of them.
    const likelihood = (rate: number) => {
      let sum = 0;
      for (let k = 1, term = rate; k <= 80; term *= (rate * (80 - k)) / (k * ++k)) sum += term;
      return sum * Math.exp(-rate);
    };
    const rates = Array.from({ length: 1000 }, (_, at) => (at + 0.5) * 1e-5);
    const moment = (power: number) =>
      rates.reduce((sum, rate) => sum + rate ** power * likelihood(rate), 0);
    return score(mean, moment(1) / moment(0), standardError);
  }));

// Each P is Poisson(k) at time 1, so a count of 3 turns the prior gamma(2, 1) into gamma(5, 1/2).
const poissonCounts = {
  "a burst": `-> n P; 2*k; n := bernoulli(0.5); P = 0`,
  "an event": `-> P; 0; P = 0\nat (time >= 0.5): P = poisson(k)`,
  "an initial value": `P -> ; 0*P; P = poisson(k)`,
};

test.each([
  ["exact", "cpu", "a burst"],
  ["abc-rejection", "cpu", "an initial value"],
  ["abc-rejection", "wasm", "a burst"],
  ["particle-mcmc", "cpu", "an event"],
  ["particle-mcmc", "cpu", "an initial value"],
  ["particle-mcmc", "gpu", "a burst"],
] as const)("%s on %s finds a conjugate posterior through %s", (sampler, backend, where) =>
  expectWithinError(sampler === "particle-mcmc" ? 3200 : 400, async ({ paths, seed }) => {
    const own =
      sampler === "particle-mcmc"
        ? { noise: "gaussian(0.1)", chains: 16, burnIn: 30, particles: 16 }
        : sampler === "abc-rejection" && { threshold: 0 };
    const data = { times: [1], columns: { P: [3] } };
    const options = {
      ...own,
      data,
      prior: { k: "gamma(2,1)" },
      sampler,
      backend,
      samples: paths,
      seed,
    };
    const [{ mean, standardError }] = (await infer(parseModel(poissonCounts[where]), options))
      .posterior;
    return score(mean, 2.5, standardError);
  }),
);

describe("functions of a path beside draws", () => {
  // X falls from a drawn start at a drawn rate, which an event that never fires makes a variable.
  const fading = parseModel(
    "X -> ; a*k*X; X = poisson(30); k = uniform(0.5, 1.5); a = 1; at (time > 5): k = 0",
  );
  const survival = (a: number) => (Math.exp(-0.5 * a) - Math.exp(-1.5 * a)) / a;

  test.each(backends)("in an estimate on %s", (backend) =>
    expectWithinError(4000, async (run) => {
      const observe = ["peak(X)", "trough(X)"];
      const { estimates } = await estimate(fading, { ...run, backend, until: 1, observe });
      const expected = [30, 30 * survival(1)];
      return estimates.map(({ value, standardError }, at) =>
        score(value, expected[at], standardError),
      );
    }),
  );

  test("in both paths of a sensitivity", () =>
    expectWithinError(4000, async (run) => {
      const options = { ...run, until: 1, observe: "trough(X)", parameter: "a", delta: 0.2 };
      const [{ value, standardError }] = (await sensitivity(fading, options)).estimates;
      return [score(value, (30 * (survival(1.1) - survival(0.9))) / 0.2, standardError)];
    }));

  test("of a count that events and bursts change", () =>
    expectWithinError(4000, async (run) => {
      const model = parseModel(`${accumulating}; at (time >= 1): P = binomial(P, 0.25)`);
      const { estimates } = await estimate(model, { ...run, until: 1, observe: ["peak(P)", "P"] });
      return estimates.map(({ value, standardError }, at) =>
        score(value, [2, 0.5][at], standardError),
      );
    }));
});
