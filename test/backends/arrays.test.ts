import { describe, expect, test } from "vitest";
import { array } from "../../src/methods/population/array/definition.js";
import { mergeSummaries } from "../../src/backends/summary.js";
import { backendNamed, backendsOf, gene, gridOf, jobOf, runJob, sample } from "../support/jobs.js";
import { expectWithinError, meanOf, meanScore } from "../support/statistics.js";

const arrayOf = (step: number, chains: number, rest = {}) => ({
  name: "array",
  leap: "tau",
  grid: gridOf(step),
  chains,
  pointSet: "sobol",
  sort: { name: "horizon" },
  ...rest,
});

/** Its laws are linear, so the mean of a leap chain is that of Euler's method. */
const chain = "-> A; 200\nA -> B; A\nB -> ; 0.5*B\nA = 100; B = 50";

function eulerMeans(steps: number, step: number): number[] {
  let [a, b] = [100, 50];
  for (let at = 0; at < steps; at++) [a, b] = [a + step * (200 - a), b + step * (a - 0.5 * b)];
  return [a, b];
}

const sdOf = (values: number[]) => Math.sqrt(meanOf(values.map((x) => (x - meanOf(values)) ** 2)));

describe.each(backendsOf(array))("on the %s", (backend) => {
  test.each([
    { sort: { name: "look-ahead" } },
    { sort: { name: "regression" } },
    { sort: { name: "batch", species: [1, 0] } },
    { sort: { name: "hilbert" }, pointSet: "lattice" },
    { sort: { name: "none" }, pointSet: "lattice-baker" },
    { leap: "langevin" },
  ])("%j has the chain's means, with little variance", (rest) =>
    expectWithinError(40, async ({ paths, seed }) => {
      const kernel = arrayOf(0.25, 512, rest);
      const cells = await sample(chain, { kernel, times: [0, 0.5, 2], backend, paths, seed });
      // The mean of 512 plain paths has an sd of 0.6.
      expect(sdOf(cells[5])).toBeLessThan(0.2);
      const expected = [0, 2, 8].flatMap((steps) => eulerMeans(steps, 0.25));
      return cells.map((values, cell) => meanScore(values, expected[cell]));
    }),
  );

  test("timed events act on each chain's own state, and leaps are cut at them", () =>
    expectWithinError(40, async ({ paths, seed }) => {
      const text = `-> X; k*(1 + time)\nX = 0; k = 40; kept = 0
        at time > 0.3: X = 2*X, k = 80, kept = X^2`;
      const request = { kernel: arrayOf(0.25, 256), observe: ["X", "kept"], times: [0.5] };
      const [counts, kept] = await sample(text, { ...request, backend, paths, seed });
      const before = 40 * (0.25 + 0.05 * 1.25);
      return [
        meanScore(counts, 2 * before + 80 * 1.3 * 0.2),
        meanScore(kept, before ** 2 + before),
      ];
    }));

  test("a few hundred reactions each get a coordinate of their own", () =>
    expectWithinError(60, async ({ paths, seed }) => {
      const text = Array.from({ length: 200 }, (_, at) => `-> X; ${(at + 1) / 100}`).join("\n");
      const request = { kernel: arrayOf(0.5, 32), observe: ["X", "(X - 201)^2"], times: [1] };
      const cells = await sample(`${text}\nX = 0`, { ...request, backend, paths, seed });
      return cells.map((values) => meanScore(values, 201));
    }));

  test("an array's numbers do not depend on its batch", async () => {
    const job = jobOf(gene, { kernel: arrayOf(0.125, 128), times: [0.5, 1], record: "moments" });
    const device = await backendNamed(backend);
    const part = (first: number, count: number) => device.run({ job, first, count }, {});
    const whole = await part(0, 5);
    expect(mergeSummaries([await part(3, 2), await part(0, 3)])).toEqual(whole);
    expect(whole.tallies.steps).toBe(5 * 128 * 8);
  });

  test("resets are counted, and the step limit is for one chain", async () => {
    const request = { kernel: arrayOf(1, 64), times: [2], maxSteps: 2 };
    const job = jobOf("S -> ; 50*S\nS = 5", request);
    expect((await runJob(job, 2, backend)).tallies).toMatchObject({ steps: 256, clamped: 128 });
    await expect(runJob({ ...job, maxSteps: 1 }, 2, backend)).rejects.toThrow(/--max-steps/);
  });

  test("a fault of one chain in thousands is reported", async () => {
    const text = "-> X; 1\nspoilt: -> Y; 4.5 - X\nX = 0; Y = 0";
    const job = jobOf(text, { kernel: arrayOf(0.25, 8192), times: [1] });
    await expect(runJob(job, 4, backend)).rejects.toThrow(/"spoilt" has propensity -/);
  });

  test("an event that depends on the state is refused", async () => {
    const job = jobOf("-> X; 1\nX = 0\nat X > 3: X = 0", { kernel: arrayOf(1, 8), times: [2] });
    await expect(runJob(job, 2, backend)).rejects.toThrow(/state/);
  });
});

test("the device makes no round trip between leaps", async () => {
  const { traffic } = await backendNamed("gpu");
  const before = traffic.roundTrips;
  await runJob(jobOf(gene, { kernel: arrayOf(1 / 60, 128), times: [1] }), 4, "gpu");
  expect(traffic.roundTrips - before).toBe(1);
});
