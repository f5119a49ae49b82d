import { expect, test } from "vitest";
import {
  check,
  estimate,
  parseModel,
  probability,
  sensitivity,
  simulate,
  sweep,
} from "../../src/node/index.js";

const decay = "X => ; k*X; X = 0; k = 0.1";
const doses = `${decay}; next = 0; dose: at (time >= next): X = X + 100, next = next + 24`;

const missedIn = ({ warnings }): string[] =>
  warnings.filter(({ code }) => code === "event-true-at-start").map(({ message }) => message);

const onCpu = { backend: "cpu", threads: 1, seed: 1, until: 1, paths: 300 } as const;

test.each(
  Object.entries({
    check: (model) => check(model, {}),
    simulate: (model) => simulate(model, onCpu),
    ode: (model) => simulate(model, { method: "ode", until: 1 }),
    sweep: (model) => sweep(model, { ...onCpu, vary: { k: [1, 2] } }),
    estimate: (model) => estimate(model, { ...onCpu, observe: ["X"] }),
    sensitivity: (model) => sensitivity(model, { ...onCpu, observe: ["X"], parameter: ["k"] }),
    probability: (model) => probability(model, { ...onCpu, reach: "time > 0.5 || X > 3" }),
  }),
)("%s names t0=false for a dose that is never given", async (_, study) => {
  expect(missedIn(await study(parseModel(doses)))).toEqual([
    expect.stringMatching(/"dose".*never fires.*t0=false/),
  ]);
});

test("a sweep goes by its points", async () => {
  const at = async (own: number, next: number[]) =>
    missedIn(
      await sweep(parseModel(doses.replace("next = 0", `next = ${own}`)), {
        ...onCpu,
        vary: { next },
      }),
    );
  expect(await at(12, [6, 0])).toHaveLength(1);
  expect(await at(0, [6, 12])).toEqual([]);
});

test.each([
  ["at time >= 0: X = 100", "never fires"],
  ["at time >= 0 && time < 5: X = 100", "never fires"],
  ["n = 0; at time >= 24*n && n < 5: X = X + 100, n = n + 1", "never fires"],
  ["last = -24; at (time - last)/24 >= 1: X = X + 100, last = time", "never fires"],
  ["at X < 10: X = X + 100", "never fires"],
  ["at 2 after time >= 0: X = 0", "never fires"],
  ["at time == 0: X = 100", "does not fire then"],
  ["light = 0; at time % 24 < 12: light = 1; at time % 24 >= 12: light = 0", "does not fire then"],
])("%s: it %s", async (events, words) => {
  expect(missedIn(await check(parseModel(`${decay}; ${events}`), {}))).toEqual([
    expect.stringContaining(words),
  ]);
});

test.each([
  "next = 0; at (time >= next), t0=false: X = X + 100, next = next + 24",
  "next = 0; at (time > next): X = X + 100, next = next + 24",
  "next = 24; at (time >= next): X = X + 100, next = next + 24",
  "light = 1; at time % 24 < 12: light = 1; at time % 24 >= 12: light = 0",
  "=> X; 20*on; on = 1; at X > 80: on = 0; at X < 20: on = 1",
  "=> X; 1; extinctions = 0; at X < 1: extinctions = extinctions + 1",
  "cured = 0; at time >= 5: X = 100; at X < 1: cured = 1",
])("%s is taken as meant", async (events) => {
  expect(missedIn(await check(parseModel(`${decay}; ${events}`), {}))).toEqual([]);
});
