// A small network's leaps and pairs are written out as code, and a large one's run from tables.
import { expect, test } from "vitest";
import { gridOf, sample, tau } from "../../support/jobs.js";
import { expectWithinError, sameLawScore } from "../../support/statistics.js";

const small = `-> A; 900; 2 A -> B; 0.01*A*(A - 1); B -> 2 A; B; B -> ; 3*B/(1 + A/100)
  A = 0; B = 500; Z = 0`;
/** These never fire, and take no random numbers. */
const large = [small, ...Array.from({ length: 250 }, (_, at) => `Z -> A; ${at + 1}*Z`)].join("\n");
const request = { times: [0.3, 1], observe: ["A", "B"], seed: 1 };

test("leaps give the same numbers either way", async () => {
  const leaps = { ...request, kernel: tau(0.01), paths: 20 };
  expect(await sample(large, leaps)).toEqual(await sample(small, leaps));
});

test("an exact pair has the same law either way", () =>
  expectWithinError(500, async (run) => {
    const pairs = {
      ...request,
      ...run,
      kernel: { name: "exact-pair", grid: gridOf(0.05) } as const,
    };
    const [written, tabled] = [await sample(small, pairs), await sample(large, pairs)];
    return written.map((values, entry) => sameLawScore(values, tabled[entry]));
  }));

test("an exact pair names a rate that turns negative", async () => {
  const kernel = { name: "exact-pair", grid: gridOf(1) } as const;
  const failure = sample("grow: -> X; 2.5 - X; X = 0", {
    kernel,
    times: [1000],
    paths: 1,
    seed: 1,
  });
  await expect(failure).rejects.toThrow(/"grow" has propensity/);
});
