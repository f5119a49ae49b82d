import { describe, expect, test } from "vitest";
import { supportOf } from "../../src/methods/kernels.js";
import { binomialLaw, expectWithinError, lawScore } from "../support/statistics.js";
import {
  backends,
  exactKernels,
  exactRunners,
  ode,
  on,
  sample,
  tau,
  trace,
} from "../support/jobs.js";

/** A title, events on x and y (which start at 0), and x at the times 0, 1, 2, 3 and 4. */
const cases: [string, string, number[]][] = [
  ["an event on an output time comes before the output", "at (time >= 2): x = 1", [0, 0, 1, 1, 1]],
  ["an equality on time fires", "at (time == 1.5): x = time", [0, 0, 1.5, 1.5, 1.5]],
  ["a strict inequality fires at its time", "at (time > 1.25): x = time", [0, 0, 1.25, 1.25, 1.25]],
  ["a trigger that starts true does not fire", "at (time >= 0): x = 1", [0, 0, 0, 0, 0]],
  ["unless its initial value is false", "at (time >= 0), t0 = false: x = 1", [1, 1, 1, 1, 1]],
  ["a periodic trigger fires each time", "at (sin(2*pi*time) > 0.5): x = x + 1", [0, 1, 2, 3, 4]],
  [
    "an event may move its own trigger",
    "at (time >= y + 0.75): y = time, x = x + 1",
    [0, 1, 2, 4, 5],
  ],
  ["a delayed event keeps its values", "at 2 after (time >= 0.5): x = time", [0, 0, 0, 0.5, 0.5]],
  [
    "or takes them when it is executed",
    "at 2 after (time >= 0.5), fromTrigger = false: x = time",
    [0, 0, 0, 2.5, 2.5],
  ],
  [
    "a persistent event outlasts its trigger",
    "at 2 after (time > 0.5 && time < 1): x = 1",
    [0, 0, 0, 1, 1],
  ],
  [
    "any other is dropped",
    "at 2 after (time > 0.5 && time < 1), persistent = false: x = 1",
    [0, 0, 0, 0, 0],
  ],
  [
    "several executions of one event may wait",
    "at 2.5 after (sin(2*pi*time) > 0.5): x = x + 1 + y\nat (time > 0.5): y = 5",
    [0, 0, 0, 1, 6],
  ],
  [
    "the higher priority goes first",
    `at (time >= 1), priority = 1, fromTrigger = false: x = 10*x
     at (time >= 1), priority = 2, fromTrigger = false: x = x + 3`,
    [0, 30, 30, 30, 30],
  ],
  ["events cascade", "at (time >= 1): y = 1\nat (y > 0): x = time", [0, 1, 1, 1, 1]],
  [
    "assignments are simultaneous",
    "at (time >= 1): y = 7\nat (time >= 2): y = x, x = y",
    [0, 0, 7, 7, 7],
  ],
];

const runners = [
  ...exactRunners,
  ...on("cpu", tau(0.4), ode),
  ...on("gpu", tau(0.4)),
  ...on("wasm", tau(0.4)),
];

describe.each(runners)("$title, with nothing able to fire", (runner) => {
  const run = (events: string) =>
    trace(`S -> ; S; S = 0; x = 0; y = 0\n${events}`, {
      ...runner,
      times: [0, 1, 2, 3, 4],
      observe: ["x"],
    });

  test.each(cases)("%s", async (_, events, expected) => {
    const honours = supportOf(runner.kernel)[runner.backend].includes("scheduled-events");
    if (!honours && /after|priority/.test(events)) {
      await expect(run(events)).rejects.toThrow(/delay or priority|delayed or prioritised/);
    } else {
      expect(await run(events)).toEqual(expected);
    }
  });

  test("an endless cascade is an error", async () => {
    const events = "at (time >= 1): x = 1\nat (x > 0): x = -1\nat (x < 0): x = 1";
    await expect(run(events)).rejects.toThrow(/keep triggering each other at time 1/);
  });
});

describe.each(exactRunners)("$title", (runner) => {
  test("an event on the state fires with the reaction that triggers it", () =>
    expectWithinError(3000, async (run) => {
      const model = "-> X; 2; X = 0; hit = 0; seen = 0\nat (X >= 3): hit = time, seen = X";
      const observe = ["seen", "floor(2*hit)"];
      const [seen, halves] = await sample(model, { ...run, ...runner, times: [20], observe });
      expect(new Set(seen)).toEqual(new Set([3]));
      const beyond = (k: number) => Math.exp(-k) * (1 + k + (k * k) / 2);
      return lawScore(halves, (k) => beyond(k) - beyond(k + 1));
    }));

  test("reactions take up what an event has set", () =>
    expectWithinError(2000, async (run) => {
      const model = "X -> ; k*X; X = 0; k = 5\nat (time >= 2): X = 30, k = 1";
      const [counts] = await sample(model, { ...run, ...runner, times: [3] });
      return lawScore(counts, binomialLaw(30, Math.exp(-1)));
    }));
});

describe.each(exactKernels)("$name on the CPU alone", (kernel) => {
  test("an event on a rate rule is located", async () => {
    const model = "v' = v; v = 1; -> X; 5; X = 0; at_ = 0\nat (v > 2): v = 1, at_ = time";
    const [last] = await trace(model, { kernel, times: [3], observe: ["at_"] });
    expect(last).toBeCloseTo(4 * Math.LN2, 6);
  });
});

test.each(["cpu", "wasm"])("on %s, equal priorities are equally likely to go first", (backend) =>
  expectWithinError(3000, async (run) => {
    const events = [0, 1, 2].map((value) => `at (time >= 1), priority = 1: x = ${value}`);
    const [last] = await sample(`x = 9\n${events.join("\n")}`, { ...run, backend, times: [1] });
    return lawScore(last, (k) => Number(k < 3) / 3);
  }),
);

test.each(backends)("an event that sets a count below 0 is an error on the %s", async (backend) => {
  const model = "X -> ; X; X = 0\ntake: at (time > 1): X = X - 1";
  await expect(trace(model, { backend, times: [2] })).rejects.toThrow(
    /"take" assigns a negative count/,
  );
});
