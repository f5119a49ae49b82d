// Clocks (t' = 1) that events reset at times of each path's own.
import { expect, test } from "vitest";
import { RefusalError } from "../../../src/model/errors.js";
import { sample, trace } from "../../support/jobs.js";
import { expectWithinError, meanScore, sameLawScore } from "../../support/statistics.js";

const backend = "gpu";

/** Each firing counts itself in N, and resets the clock. */
const renewal = (law: string) =>
  `-> F + N; ${law}; F = 0; N = 0; age' = 1; age = 0; at F > 0: F = 0, age = 0`;

test("the age of a Poisson process is a truncated exponential", () =>
  expectWithinError(20_000, async (run) => {
    const [ages] = await sample(renewal("2"), { ...run, backend, times: [1], observe: ["age"] });
    return [meanScore(ages, -Math.expm1(-2) / 2)];
  }));

test("a hazard that rises with age gives the renewal function of Erlang waits", () =>
  expectWithinError(20_000, async (run) => {
    const request = { ...run, backend, times: [0.5, 3, 40], observe: ["N"] };
    const counts = await sample(renewal("9*age/(1 + 3*age)"), request);
    return request.times.map((t, at) => meanScore(counts[at], 1.5 * t + Math.expm1(-6 * t) / 4));
  }));

test("a dead time delays the second firing", () =>
  expectWithinError(20_000, async (run) => {
    const request = { ...run, backend, times: [1.3], observe: ["N >= 1", "N >= 2"] };
    const [once, twice] = await sample(renewal("piecewise(2, age > 0.4, 0)"), request);
    return [meanScore(once, -Math.expm1(-1.8)), meanScore(twice, 1 - 2 * Math.exp(-1))];
  }));

test.each([
  ["a hazard that overflows far ahead", renewal("1e-3*exp(9*age)"), [2, 30]],
  ["a timeout", `${renewal("1")}; Y = 0; at age >= 0.7: age = 0, Y = Y + 1`, [1, 5]],
  ["a threshold that counts set", `${renewal("1")}; Y = 0; at 2/N < age: Y = Y + 1`, [3, 6]],
  [
    "two clocks, a rate in time and a delay",
    `${renewal("age + 1 + sin(time)")}; late: -> Y; 4*(wait < 0.5); late.delay = 0.3; Y = 0
     wait' = 1; wait = 0.2; at N > 2: wait = -0.25; at time >= 2.5: wait = 0`,
    [2, 4],
  ],
])("%s has the CPU's law", (_, model, times) =>
  expectWithinError(2000, async (run) => {
    const request = { ...run, times, observe: ["N", model.includes("Y") ? "Y" : "N"] };
    const [ours, theirs] = [
      await sample(model, { ...request, backend }),
      await sample(model, request),
    ];
    return ours.map((values, entry) => sameLawScore(values, theirs[entry]));
  }),
);

test.each([">=", ">", "=="])(
  "a period that ends at an output, by %s, has fired there",
  async (sign) => {
    const model = `${renewal("0")}; Y = 0; at age ${sign} 0.1: age = 0, Y = Y + 1`;
    const request = { backend, times: [0.1, 0.3, 0.7, 100], observe: ["Y"] } as const;
    expect(await trace(model, request)).toEqual([1, 3, 7, 1000]);
  },
);

test("a threshold that is passed and not reset fires once", async () => {
  const model = `${renewal("0")}; Y = 0; at age > 0.7: Y = Y + 1; at time >= 0.7: N = 5`;
  const request = { backend, times: [0.6, 0.7, 0.8, 9], observe: ["Y"] } as const;
  expect(await trace(model, request)).toEqual([0, 1, 1, 1]);
});

test("a tiny period ends at the step limit", () =>
  expect(
    trace(`${renewal("0")}; at age >= 1e-9: age = 0`, { backend, times: [1], maxSteps: 1000 }),
  ).rejects.toThrow(/max-steps/));

test.each([
  ["compared within a formula", "at age*N > 2: N = 0", "N"],
  ["compared with the time", "at age > time/2: N = 0", "N"],
  ["rounded in a rate", "-> N; floor(age)", "N"],
  ["compared in an observable", "", "age > 0.7"],
  ["set to a formula of the state", "at N > 3: age = age/2", "N"],
])("a clock that is %s is refused", (_, rest, observed) =>
  expect(
    trace(`${renewal("1")}\n${rest}`, { backend, times: [1], observe: [observed] }),
  ).rejects.toThrow(RefusalError),
);
