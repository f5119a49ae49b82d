import { expect, test } from "vitest";
import { Pace } from "../../../src/backends/webgpu/device/pace.js";

const program = { recipe: { effort: 1 }, network: { reactions: [0], source: { species: [0] } } };

/** A graphics card: a step takes as long for one lane as for all that it has room for. */
const secondsOf = (budget: number, lanes: number) => 5e-6 * budget * Math.max(1, lanes / 2 ** 15);

/** The longest of some dispatches, in each of which `share` of the lanes go on. */
function longestOf(pace: Pace, count: number, share: number) {
  let [budget, lanes, longest] = [pace.firstBudget(count), count, 0];
  for (let dispatch = 0; dispatch < 8; dispatch++) {
    const seconds = secondsOf(budget, lanes);
    const last = { budget, lanes, isFull: lanes === count, steps: budget * lanes, seconds };
    lanes = Math.ceil(lanes * share);
    budget = pace.nextBudget(last, lanes);
    longest = Math.max(longest, seconds);
  }
  return longest;
}

test("few lanes on a wide device keep clear of a watchdog", () => {
  expect(longestOf(new Pace(program as never), 1, 1)).toBeLessThan(0.5);
  expect(longestOf(new Pace(program as never), 2 ** 15, 1 / 16)).toBeLessThan(0.5);

  const pace = new Pace(program as never);
  longestOf(pace, 2 ** 20, 1);
  expect(longestOf(pace, 256, 1)).toBeLessThan(0.5);
});

test("a slow round trip does not shrink the budget of lanes that spend it on outputs", () => {
  const pace = new Pace(program as never);
  const last = { budget: 64, lanes: 256, isFull: true, steps: 100, seconds: 0.1 };
  expect(pace.nextBudget(last, 256)).toBeGreaterThan(64);
});
