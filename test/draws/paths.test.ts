// Models with draws, against closed forms.
import { describe, expect, test } from "vitest";
import { catalogue } from "../../src/methods/index.js";
import { defineModel, parseModel, simulate } from "../../src/node/index.js";
import {
  binomialLaw,
  expectWithinError,
  lawScore,
  meanScore,
  poissonLaw,
  varianceScore,
} from "../support/statistics.js";
import {
  backends,
  bursty,
  delayed,
  dividing,
  finalValues,
  finishedBy,
  negativeBinomialLaw,
} from "./support.js";

/** The model's P has this law at the time. */
const expectLaw = (text: string, until: number, law: (count: number) => number, options: object) =>
  expectWithinError(4000, async (run) => {
    const [values] = await finalValues(text, { ...run, ...options, until, observe: ["P"] });
    return lawScore(values, law);
  });

describe.each(backends)("on %s", (backend) => {
  test("geometric bursts give the negative binomial", () =>
    expectLaw(bursty, 15, negativeBinomialLaw(8, 2), { backend, points: 16 }));

  test("binomial partition leaves Poisson(1) just after a division", () =>
    expectLaw(dividing, 20, poissonLaw(1), { backend }));

  test("a gamma delay gives the law of M/G/∞", () =>
    expectLaw(delayed, 2.5, poissonLaw(finishedBy(2.5)), { backend }));

  test("a delayed burst thins that queue", () =>
    expectLaw(
      `${delayed.replace("-> P", "-> n P")}; n := bernoulli(0.4)`,
      2.5,
      poissonLaw(0.4 * finishedBy(2.5)),
      { backend },
    ));

  test("a burst reads the state before its firing, and a trigger sees what it adds", () =>
    expectWithinError(2000, async (run) => {
      const text = `A -> n P + n Q; 50*A; n := binomial(10 * A, 0.3); A = 1; P = 0; Q = 0; seen = 0
        at (P >= 1): seen = P`;
      const [P, Q, seen] = await finalValues(text, {
        ...run,
        backend,
        until: 1,
        observe: ["P", "Q", "seen"],
      });
      expect([Q, seen]).toEqual([P, P]);
      return lawScore(P, binomialLaw(10, 0.3));
    }));

  test("a rule is drawn once for an event, and afresh for the next", () =>
    expectWithinError(2000, async (run) => {
      const text = `S -> ; 0*S; V -> ; 0*V; S = 40; V = 0; moved := binomial(S, 0.25)
        at (time >= 1): S = S - moved, V = V + moved
        at (time >= 2): S = S - moved, V = V + moved`;
      const [S, total] = await finalValues(text, {
        ...run,
        backend,
        until: 3,
        observe: ["S", "S + V"],
      });
      expect(new Set(total)).toEqual(new Set([40]));
      return lawScore(S, binomialLaw(40, 0.75 ** 2));
    }));

  test("a drawn initial count is thinned to a Poisson count", () =>
    expectLaw(`P -> ; P; P = poisson(6)`, 1, poissonLaw(6 / Math.E), { backend }));

  test("operands outside a distribution's domain, and a burst that is not whole, are errors", async () => {
    const run = (text: string) =>
      simulate(parseModel(text), { backend, until: 5, paths: 16, seed: 1 });
    await expect(run(`-> P; 9; P = 0\nE: at (P >= 2): P = binomial(P, 0.6 * P)`)).rejects.toThrow(
      /Event "E" draws .* p from 0 to 1/,
    );
    await expect(run(`make: -> n P; 9; n := exponential(1); P = 0`)).rejects.toThrow(
      /"make" has drawn .* whole number/,
    );
  });
});

describe.each(["cpu", "wasm"] as const)("events that wait, on %s", (backend) => {
  test("each triggering keeps its own drawn delay", () =>
    expectWithinError(2000, async (run) => {
      const text = `-> A; 5; A = 0; P = 0; count = 0; gap = 0; wait := gamma(2, 0.5)
        at wait after (A > count), fromTrigger = false: P = P + 1, gap = max(gap, wait - 2.5)
        at (A > count): count = A`;
      const [P, gap] = await finalValues(text, {
        ...{ ...run, backend, until: 2.5, observe: ["P", "gap"] },
      });
      // A delay of another triggering could be longer than the horizon.
      expect(Math.max(...gap)).toBe(0);
      return lawScore(P, poissonLaw(finishedBy(2.5)));
    }));

  test("a drawn priority decides the order", () =>
    expectLaw(
      `P = 0
      at (time >= 1), priority = uniform(0, 1): P = 0
      at (time >= 1), priority = 0.3: P = 1`,
      2,
      binomialLaw(1, 0.7),
      { backend },
    ));
});

test.each([
  ["geometric(0.2)", 4, 36],
  ["1 + poisson(3)", 4, 19],
  ["2 * binomial(4, 0.5)", 4, 20],
])("tau has the moments of its own scheme with bursts of %s", (size, mean, square) =>
  expectWithinError(4000, async (run) => {
    const [rate, step] = [20, 0.1];
    const text = `-> n P; ${rate}; n := ${size}; P -> ; P; P = 80`;
    const [values] = await finalValues(text, {
      ...run,
      method: "tau",
      step,
      until: 8,
      observe: ["P"],
    });
    return [
      meanScore(values, rate * mean),
      varianceScore(values, (rate * (square + mean)) / (2 - step)),
    ];
  }),
);

test.each(catalogue.filter(({ family }) => family === "exact").map(({ name }) => name))(
  "%s runs draws in events",
  (method) => expectLaw(dividing, 3, poissonLaw(7 / 8), { method, backend: "cpu" }),
);

test.each(backends)("tau runs draws in events on %s", (backend) =>
  expectLaw(dividing, 3, poissonLaw(7 / 8), { method: "tau", step: 0.25, backend }),
);

test("tau with a short step gives the negative binomial", () =>
  expectLaw(bursty, 10, negativeBinomialLaw(8, 2), { method: "tau", step: 0.01 }));

test("fsp gives the negative binomial within its bound", async () => {
  const options = { method: "fsp", times: [40], histogram: true, errorBound: 1e-10 } as const;
  const [{ histogram, mean }] = (await simulate(parseModel(bursty), options)).observables;
  const [{ values, counts }] = histogram;
  const law = negativeBinomialLaw(8, 2);
  expect(
    values.reduce((sum, value, at) => sum + Math.abs(counts[at] - law(value)), 0),
  ).toBeLessThan(1e-10);
  expect(mean[0]).toBeCloseTo(8, 7);
});

test("fsp follows bursts that read the state, and derives no count from a sum that they break", async () => {
  const model = parseModel(`A -> n P; A; n := binomial(A, 0.5); A = 3; P = 0`);
  const { observables } = await simulate(model, { method: "fsp", times: [40], observe: ["P"] });
  expect(observables[0].mean[0]).toBeCloseTo(3, 7);
  expect(observables[0].sd[0] ** 2).toBeCloseTo(1.5, 7);
});

test("a model in code draws as the same model in Antimony does", async () => {
  const inCode = defineModel({
    species: { P: "poisson(3)" },
    reactions: { make: { products: { P: "geometric(0.2)" }, rate: 2, delay: "gamma(2, 0.5)" } },
    events: { E: { when: "time >= 1", delay: "uniform(0, 1)", set: { P: "binomial(P, 0.5)" } } },
  });
  const inText =
    parseModel(`make: => n P; 2; n := geometric(0.2); make.delay = gamma(2, 0.5); P = poisson(3)
    E: at uniform(0, 1) after (time >= 1): P = binomial(P, 0.5)`);
  const options = { until: 3, points: 4, paths: 50, seed: 1, backend: "cpu" } as const;
  expect((await simulate(inCode, options)).observables).toEqual(
    (await simulate(inText, options)).observables,
  );
});

test("what is only observed changes no draw, and has its own", async () => {
  const text = `P -> ; k*P; P = poisson(20); k = uniform(0, 1); c = 7; unread = uniform(5, 6)`;
  const run = { until: 1, paths: 20, seed: 1, backend: "cpu" };
  const [alone] = await finalValues(text, { ...run, observe: ["P"] });
  const [unread, c, P] = await finalValues(text, { ...run, observe: ["unread", "c", "P"] });
  expect(P).toEqual(alone);
  expect(new Set(c)).toEqual(new Set([7]));
  expect(new Set(unread.filter((value) => value > 5 && value < 6)).size).toBe(20);
});
