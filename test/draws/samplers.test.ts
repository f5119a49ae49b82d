// Each distribution's law, on each backend, against its distribution function.
import { expect, test } from "vitest";
import { check, parseModel, simulate } from "../../src/node/index.js";
import { binomialLaw, expectWithinError, poissonLaw, score } from "../support/statistics.js";
import { backends, negativeBinomialLaw } from "./support.js";

type Cdf = (x: number) => number;

function integral(density: Cdf, from: number, to: number): number {
  const step = (to - from) / 20_000;
  let sum = 0;
  for (let at = 0; at < 20_000; at++) sum += density(from + (at + 0.5) * step);
  return sum * step;
}

const bell: Cdf = (z) => Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);
const phi: Cdf = (z) => 0.5 + integral(bell, 0, z);
const summed = (law: Cdf) => (x: number) =>
  Array.from({ length: Math.floor(x) + 1 }, (_, k) => law(k)).reduce((a, b) => a + b, 0);
const between = (cdf: Cdf, low: number, high: number) => (x: number) =>
  (cdf(x) - cdf(low)) / (cdf(high) - cdf(low));
const cauchy: Cdf = (x) => 0.5 + Math.atan((x - 1) / 2) / Math.PI;
const erlang: Cdf = (x) => 1 - (1 + x / 3) * Math.exp(-x / 3);

type Case = [formula: string, cdf: Cdf, points: number[]];

const continuous: Case[] = [
  ["normal(1, 2)", (x) => phi((x - 1) / 2), [-4, 0, 2, 6]],
  ["uniform(-1, 3)", (x) => (x + 1) / 4, [-0.9, 1, 2.5]],
  ["cauchy(1, 2)", cauchy, [-50, 0, 2, 100]],
  ["chisquare(1)", (x) => 2 * phi(Math.sqrt(x)) - 1, [0.001, 0.5, 5]],
  ["exponential(2)", (x) => 1 - Math.exp(-2 * x), [0.01, 0.5, 2.5]],
  ["gamma(2, 3)", erlang, [0.5, 5, 20]],
  [
    "laplace(1, 2)",
    (x) => (x < 1 ? Math.exp((x - 1) / 2) / 2 : 1 - Math.exp((1 - x) / 2) / 2),
    [-6, 0.5, 3],
  ],
  ["lognormal(1, 0.5)", (x) => phi((Math.log(x) - 1) / 0.5), [1, 3, 8]],
  ["rayleigh(2)", (x) => 1 - Math.exp((-x * x) / 8), [0.3, 2, 6]],
  ["truncatedNormal(0, 1, 0.5, inf)", between(phi, 0.5, 9), [0.6, 1, 2.5]],
];

const counts: Case[] = [
  ["bernoulli(0.3)", () => 0.7, [0]],
  ["binomial(10, 0.8)", summed(binomialLaw(10, 0.8)), [5, 7, 9]],
  ["binomial(400, 0.3)", summed(binomialLaw(400, 0.3)), [100, 120, 135]],
  ["poisson(1.5)", summed(poissonLaw(1.5)), [0, 2, 4]],
  ["geometric(0.2)", (k) => 1 - 0.8 ** (k + 1), [0, 3, 20]],
  ["negbinomial(6, 0.7)", summed(negativeBinomialLaw(6, 0.7)), [0, 4, 25]],
  ["poisson(4, 2, 5)", between(summed(poissonLaw(4)), 1, 5), [2, 4]],
];

/** Rejection would all but never end for these. */
const farTails: Case[] = [
  ["normal(0, 1, 8, inf)", (x) => integral(bell, 8, x) / integral(bell, 8, 12), [8.02, 8.1, 8.4]],
  ["gamma(2, 3, 60, 70)", between(erlang, 60, 70), [61, 65]],
  ["gamma(2, 3, 0, 0.01)", between(erlang, 0, 0.01), [0.003, 0.008]],
  ["cauchy(1, 2, -inf, -1e4)", (x) => cauchy(x) / cauchy(-1e4), [-1e5, -2e4]],
  ["geometric(0.5, 40, 43)", (k) => (1 - 0.5 ** (k - 39)) / (1 - 0.5 ** 4), [40, 42]],
];

function expectLaws(cases: Case[], options: object, where: "event" | "start", size = 20_000) {
  const assignments = cases.map(([formula], at) => `x${at} = ${formula}`);
  const starts = cases.map((_, at) => `x${at} = 0`).join("; ");
  const model = parseModel(
    where === "start" ? assignments.join("; ") : `${starts}\nat (time >= 0.5): ${assignments}`,
  );
  const observe = cases.flatMap(([, , points], at) => points.map((x) => `x${at} <= ${x}`));
  const chances = cases.flatMap(([, cdf, points]) => points.map(cdf));
  return expectWithinError(size, async (run) => {
    const { observables } = await simulate(model, { ...run, ...options, times: [1], observe });
    return chances.map((chance, at) =>
      score(observables[at].mean[0], chance, Math.sqrt((chance * (1 - chance)) / run.paths)),
    );
  });
}

test.each(backends)("continuous draws have their laws on %s", (backend) =>
  expectLaws(continuous, { backend }, "event"),
);

test.each(backends)("drawn counts have their laws on %s", (backend) =>
  expectLaws(counts, { backend }, "event"),
);

test("initial values have these laws too, under ode as well", async () => {
  await expectLaws([...continuous, ...counts], { backend: "cpu" }, "start", 4000);
  await expectLaws(continuous, { method: "ode" }, "start", 1000);
});

test("bounds far out in a tail are honoured, or else left to the CPU", async () => {
  await expectLaws(farTails, { backend: "cpu" }, "event", 2000);
  await expect(expectLaws(farTails.slice(0, 1), { backend: "gpu" }, "event", 64)).rejects.toThrow(
    /--backend cpu/,
  );
});

test("check lists each draw with its mean", async () => {
  const { draws, variables, reactions } = await check(
    parseModel(`k = lognormal(0, 0.5); P = 10; x = 0; burst: -> n P; k; n := geometric(0.2)
      burst.delay = gamma(4, 0.5, 0, inf)
      E: at (P > 20): P = binomial(P, 0.5), x = cauchy(0, 1) + normal(0, 1, 0, inf) + poisson(1, 1, inf)`),
  );
  expect(
    draws.map(({ place, name, distribution, mean }) => [place, name, distribution, mean]),
  ).toEqual([
    ["initial value", "k", "lognormal(0, 0.5)", expect.closeTo(Math.exp(0.125), 9)],
    ["delay", "burst", "gamma(4, 0.5, 0, Infinity)", expect.closeTo(2, 9)],
    ["stoichiometry", "burst", "geometric(0.2)", expect.closeTo(4, 9)],
    ["event", "E", "binomial(10, 0.5)", 5],
    ["event", "E", "cauchy(0, 1)", null],
    ["event", "E", "normal(0, 1, 0, Infinity)", expect.closeTo(Math.sqrt(2 / Math.PI), 9)],
    ["event", "E", "poisson(1, 1, Infinity)", expect.closeTo(1 / (1 - Math.exp(-1)), 9)],
  ]);
  expect(variables.map(({ name }) => name)).toEqual(["x"]);
  expect(reactions[0].equation).toBe("-> (drawn) P");
});
