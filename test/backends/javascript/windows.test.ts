// Exact paths whose bounds, triggers, delays and rate rules last through many firings.
import { describe, expect, test } from "vitest";
import { Driver } from "../../../src/backends/javascript/driver.js";
import { methodOf } from "../../../src/backends/javascript/methods.js";
import { TrajectoryDriver } from "../../../src/backends/javascript/path/trajectory-driver.js";
import { emptyTallies } from "../../../src/backends/summary.js";
import { direct, jobOf, sample, trace } from "../../support/jobs.js";
import {
  binomialLaw,
  expectWithinError,
  lawScore,
  meanScore,
  poissonLaw,
} from "../../support/statistics.js";

/** Too many reactions to be unrolled. */
const ballast = `\nIdle = 0\n${"Idle => ; Idle\n".repeat(65)}`;

const loops = [
  { title: "the unrolled loop", kernel: direct, padding: "" },
  { title: "the general loop", kernel: direct, padding: ballast },
  { title: "rejection", kernel: { name: "rejection" } as const, padding: "" },
];

/** Fast firings that change A and B, and leave A + B at 10. */
const churn = "A => B; 20*A; B => A; 20*B; A = 10; B = 0";

/** The hazard of each molecule of X, and its integral up to time 2. */
const hazards: [string, number][] = [
  ["0.5*(1 + cos(2*pi*time))", 1],
  ["max(0, sin(2*pi*time))", 2 / Math.PI],
  ["500*exp(-((time - 1.3)/0.001)^2)", Math.sqrt(Math.PI) / 2],
  ["1/(A + B - 9 + time)", Math.log(3)],
  ["1/(1 + ((A + B)/(10 + 10*time))^-2)", Math.atan(3) - Math.PI / 4],
  ["abs(A + B - 10*time)/10", 1],
  ["exp(-time*(A + B)/10)", -Math.expm1(-2)],
  ["sin(time*(A + B)/10)^2", 1 - Math.sin(4) / 4],
  ["u", -Math.expm1(-2)],
  ["piecewise((A + B)/10, u > 0.5, 0.1)", Math.LN2 + 0.1 * (2 - Math.LN2)],
];

describe.each(loops)("$title", ({ kernel, padding }) => {
  test.each(hazards)("molecules that decay at %s are binomial", (hazard, integral) =>
    expectWithinError(150, async (run) => {
      const rule = hazard.includes("u") ? "u' = -u; u = 1" : "";
      const model = `X => ; X*(${hazard}); X = 200; ${churn}; ${rule}${padding}`;
      const [counts] = await sample(model, { ...run, kernel, times: [2], observe: ["X"] });
      return [
        lawScore(counts, binomialLaw(200, Math.exp(-integral))),
        meanScore(counts, 200 * Math.exp(-integral)),
      ];
    }),
  );

  test("a window that began with nothing to fire sees a narrow pulse later", () =>
    expectWithinError(1000, async (run) => {
      const model = `Off => On; 20*Off; => X; On*4000*exp(-((time - 7.3)/0.001)^2)
        Off = 1; On = 0; X = 0${padding}`;
      const [counts] = await sample(model, { ...run, kernel, times: [100], observe: ["X"] });
      return lawScore(counts, poissonLaw(4 * Math.sqrt(Math.PI)));
    }));

  test("a varying law that a firing makes negative is an error", async () => {
    const model = `=> X; 5; bad: => Y; (2 - X)*(2 + sin(time)); X = 0; Y = 0${padding}`;
    await expect(trace(model, { kernel, times: [9] })).rejects.toThrow(/"bad" has propensity -/);
  });

  test("the third delayed arrival of a seasonal source triggers an event, which stops the source", () =>
    expectWithinError(1000, async (run) => {
      const model = `make: => X; k*2*time; make.delay = 0.25; X = 0; k = 1; when = 0; ${churn}
        at (X >= 3): k = 0, when = time${padding}`;
      const observe = ["(when - 0.25)^2", "X - 3 - (when^2 - (when - 0.25)^2)"];
      const [hazard, surplus] = await sample(model, { ...run, kernel, times: [6], observe });
      // The integrated rate at the third firing is gamma, and those still on their way are Poisson.
      return [meanScore(hazard, 3), meanScore(surplus, 0)];
    }));

  test("a trigger on a count and on a rate rule fires when the later of the two holds", () =>
    expectWithinError(500, async (run) => {
      const model = `=> X; 1; X = 0; u' = 1; u = 0; when = 0; at (X > 0 && u > 1): when = time`;
      const request = { ...run, kernel, times: [30], observe: ["when"] };
      const [when] = await sample(model + padding, request);
      expect(Math.min(...when)).toBeCloseTo(1, 9);
      return meanScore(when, 1 + Math.exp(-1));
    }));
});

describe("a rate rule that reads counts which change fast", () => {
  const pulse = "3000*exp(-((time - 1.3)/0.0001)^2)";
  const area = 0.3 * Math.sqrt(Math.PI);

  /** The rule, and at time 2 its solution and the integral of that. */
  test.each([
    ["A + B - u", -10 * Math.expm1(-2), 10 + 10 * Math.exp(-2)],
    ["30*(A + B - u)", 10, 20 - 1 / 3],
    ["1e6*(A + B - u)", 10, 20],
    ["(A + B)*cos(40*time)^2", 10 + Math.sin(160) / 16, 10 + (1 - Math.cos(160)) / 1280],
    [`A + B + ${pulse}`, 20 + area, 20 + 0.7 * area],
    ["piecewise(A + B, u < 5, 1)", 6.5, 1.25 + 8.625],
  ])("follows u' = %s", (rule, last, integral) =>
    expectWithinError(100, async (run) => {
      const model = `${churn}; u' = ${rule}; u = 0; => X; 5*u; X = 0`;
      const [values, counts] = await sample(model, { ...run, times: [2], observe: ["u", "X"] });
      for (const value of values) expect(value / last).toBeCloseTo(1, 5);
      return meanScore(counts, 5 * integral);
    }),
  );

  test("leaves births Poisson at the outputs that it passes", () =>
    expectWithinError(1000, async (run) => {
      const model = `${churn}; u' = A + B - u; u = 0; => X; 20*u; X = 0`;
      const times = [0.2, 0.201, 0.5, 1, 1.003, 2];
      const entries = await sample(model, { ...run, times, observe: ["X"] });
      return times.map((time, at) =>
        lawScore(entries[at], poissonLaw(200 * (time + Math.expm1(-time)))),
      );
    }));

  test("locates its crossings, and goes on from what the events assign", async () => {
    const model = `${churn}; u' = A + B - u; u = 0; n = 0; when = 0
      at (u > 5): u = 0, n = n + 1, when = time`;
    const [counts, moments] = await sample(model, { times: [3], observe: ["n", "when"], paths: 9 });
    expect(new Set(counts)).toEqual(new Set([4]));
    for (const when of moments) expect(when).toBeCloseTo(4 * Math.LN2, 6);
  });

  test.each(["", "; die.delay = 0.1; die.consuming = true"])(
    "feeds back on the firings, whose number less their integrated rate has mean 0%s",
    (delay) =>
      expectWithinError(1000, async (run) => {
        const model = `=> X + Born; 100*u; die: X => Dead; 4*X; X = 0; Born = 0; Dead = 0${delay}
          u' = 3*(20/(10 + X + Dead/50) - u); u = 0.1; w' = 100*u; w = 0`;
        const observe = ["Born - w", "(Born - w)^2 - w"];
        const entries = await sample(model, { ...run, times: [0.5, 4], observe });
        return entries.map((values) => meanScore(values, 0));
      }),
  );

  test("has the mean of its linear equations when a gene switches it on and off", () =>
    expectWithinError(2000, async (run) => {
      const model = `Off => On; 50*Off; On => Off; 50*On; Off = 1; On = 0
        u' = 10*On; u = 0; => X; 20*u; X = 0`;
      const [u, counts] = await sample(model, { ...run, times: [1], observe: ["u", "X"] });
      return [meanScore(u, 4.95), meanScore(counts, 100 * (0.5 - 0.01 + 0.0001))];
    }));
});

test("a remembered Hill law is computed again when an event or the parameters change it", () =>
  expectWithinError(400, async (run) => {
    const model = `=> X; 50/(1 + (P/K)^2.5); P => ; 0*P; X = 0; P = 4; K = 4; at (time > 1): K = 1`;
    const [counts] = await sample(model, { ...run, times: [2], observe: ["X"] });
    return lawScore(counts, poissonLaw(25 + 50 / 33));
  }));

test("a remembered law tells apart counts that share a row", () =>
  expectWithinError(400, async (run) => {
    const model = `=> X; P^0.5; P => ; 0*P; X = 0; P = 1; at (time > 1): P = 4097`;
    const [counts] = await sample(model, { ...run, times: [2], observe: ["X"] });
    return lawScore(counts, poissonLaw(1 + Math.sqrt(4097)));
  }));

describe.each([
  ["plain reactions", "=> X; 30; X => ; X; X = 0"],
  ["a season", "=> X; 30*(1 + sin(time)); X => ; X; X = 0"],
  ["a delay and a trigger", "go: => X; 30; go.delay = 0.5; X = 0; at (X > 9): X = 0"],
  ["doses at output times", "X => ; X; X = 9; at (time % 1 == 0): X = X + 20"],
  ["a rule that reads a count", "=> X; 300*u; X => ; X; X = 0; u' = 100/(50 + X) - u; u = 1"],
])("with %s", (_, model) => {
  const times = Array.from({ length: 41 }, (_, at) => at / 8);
  const request = { times, observe: ["X", "X + time"], paths: 3 };

  // The loop computes short observables itself, and long ones by a call. A stop would shift the
  // steps of a rate rule, and with them the random numbers.
  test.each(model.includes("u'") ? [] : [1, 300])(
    "outputs of %i terms, recorded in passing, are those of a path that stops at each",
    async (terms) => {
      const sum = Array.from({ length: terms }, (_, at) => `${at + 1}*X`).join(" + ");
      const options = { times, observe: [sum, "X + time"] };
      const job = jobOf(model, options);
      const trajectory = new TrajectoryDriver(job, methodOf(job.kernel), emptyTallies());
      trajectory.random.reset(job.seed, job.stream, 0);
      trajectory.start(0);
      const out = new Float64Array(2);
      const stopping = times.flatMap((time) => {
        while (!trajectory.approach(time));
        trajectory.observe(out);
        return [...out];
      });
      expect(await trace(model, options)).toEqual(stopping);
    },
  );

  test("pauses and earlier paths change no number", () => {
    const job = jobOf(model, { ...request, times: times.map((time) => 20 * time) });
    const [whole, paused] = [new Driver(job), new Driver(job)];
    whole.begin(0, 12);
    const [{ values }] = whole.work(Infinity).samples;
    paused.begin(4, 8);
    let [summary, pauses] = [paused.work(0), 0];
    for (; !summary; pauses++) summary = paused.work(0);
    expect(pauses).toBeGreaterThan(0);
    expect(summary.samples[0].values).toEqual(values.slice(4 * 82));
  });
});
