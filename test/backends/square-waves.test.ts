// Rates and triggers that switch with the time, also at time 0 and at an output time.
import { describe, expect, test } from "vitest";
import { GpuRangeError } from "../../src/model/errors.js";
import { infer, parseModel } from "../../src/node/index.js";
import { backends, direct, ode, sample, tau, trace } from "../support/jobs.js";
import { expectWithinError, meanScore } from "../support/statistics.js";

const light = "function L(t) ceil(sin(pi*t/12)/2) end";
const lights = (terms: number) => Array(terms).fill("L(time)").join(" + ");

/** Each is 1 for so many hours by the times 12, 24 and 48. */
const waves: [string, number[]][] = [
  ["piecewise(1, sin(2*pi*time/24) > 0, 0)", [12, 12, 24]],
  ["piecewise(1, sin(2*pi*time/24) <= 0, 0)", [0, 12, 24]],
  ["piecewise(1, sin(2*pi*(time + 12)/24) > 0, 0)", [0, 12, 24]],
  ["piecewise(1, sin(2*pi*(time - 12)/24) < 0, 0)", [12, 12, 24]],
  ["piecewise(1, cos(2*pi*time/24) > 0, 0)", [6, 12, 24]],
  ["piecewise(1, cos(2*pi*time/24) < 1, 0)", [12, 24, 48]],
  ["piecewise(1, time % 24 < 12, 0)", [12, 12, 24]],
  ["floor(time/12) % 2", [0, 12, 24]],
  ["1 + floor(sin(pi*time/12)/2)", [12, 12, 24]],
  ["ceil(sin(pi*time/12))", [12, 12, 24]],
  ["-floor(sin(pi*time/12))", [0, 12, 24]],
  ["piecewise(1, exp(-time) < 1, 0)", [12, 24, 48]],
  ["piecewise(1, time^3 > 0, 0)", [12, 24, 48]],
  ["piecewise(1, sqrt(time) > 0, 0)", [12, 24, 48]],
  ["piecewise(1, max(time - 6, 0) > 0, 0)", [6, 18, 42]],
  [`(${lights(4)})/4`, [12, 12, 24]],
  [`(${lights(12)})/12`, [12, 12, 24]],
];
const times = [12, 24, 48];
const observe = waves.map((_, at) => `X${at}`);
const model = [light, ...waves.map(([wave], at) => `=> X${at}; 10*(${wave}); X${at} = 0`)].join(
  "\n",
);
const means = times.flatMap((_, time) => waves.map(([, hours]) => 10 * hours[time]));

test("the rate equations follow square waves", async () => {
  const amounts = await trace(model, { kernel: ode, times, observe });
  expect(amounts).toEqual(means.map((mean) => expect.closeTo(mean, 4)));
});

describe.each(backends)("on the %s", (backend) => {
  test.each([direct, tau(2)])("$name follows square waves", (kernel) =>
    expectWithinError(100, async (run) => {
      const cells = await sample(model, { ...run, backend, kernel, times, observe });
      return cells.map((counts, cell) => meanScore(counts, means[cell]));
    }),
  );

  test.each([
    ["5*(1 - tanh(500*cos(pi*time/12)))", 120],
    ["5*(sin(pi*time/12) + abs(sin(pi*time/12)))", 240 / Math.PI],
    [`5*(1 + cos(pi*time/12)/(abs(cos(pi*time/12)) + ${backend === "cpu" ? 1e-300 : 1e-9}))`, 120],
  ])("the terms of %s cancel for half of the day", (law, mean) =>
    expectWithinError(200, async (run) => {
      const [counts] = await sample(`=> X; ${law}; X = 0`, { ...run, backend, times: [24] });
      return [meanScore(counts, mean)];
    }),
  );

  test("a condition that only rounding decides is given up early", async () => {
    const noisy = "=> X; piecewise(1, sin(time)^2 + cos(time)^2 >= 1, 0); X = 0";
    await expect(trace(noisy, { backend, times, maxSteps: 1e9 })).rejects.toThrow("switched 4096");
  });

  test.each(["sin(1e9*time) > 0", "(1e9*time) % 2 < 1", "sin(1/time) > 0"])(
    "%s ends at the step limit",
    async (wave) => {
      const running = trace(`=> X; piecewise(1, ${wave}, 0); X = 0`, {
        backend,
        times,
        maxSteps: 50,
      });
      await expect(running).rejects.toThrow("switched 51 times");
    },
  );

  test("a trigger fires once in each period, from time 0 on", async () => {
    const triggers = [
      "sin(2*pi*time/24) > 0",
      "sin(2*pi*(time + 12)/24) > 0",
      "sin(2*pi*(time - 12)/24) < 0",
      `${lights(12)} > 0`,
    ];
    const events = triggers.map(
      (each, at) => `X${at} -> ; 0; X${at} = 0; at (${each}): X${at} = X${at} + 1`,
    );
    const request = { backend, times: [0, 12, 24], observe: observe.slice(0, 4) };
    const counts = await trace([light, ...events].join("\n"), request);
    expect(counts).toEqual([1, 0, 1, 1, 1, 1, 1, 1, 2, 1, 2, 2]);
  });
});

describe("in a fit, a path with more switches than the step limit", () => {
  const model = parseModel("-> X; piecewise(10, sin(2*pi*time/P) > 0, 0); X = 0; P = 1");
  const options = {
    ...{ data: { times: [2], columns: { X: [10] } }, prior: { P: "loguniform(0.02,2)" } },
    ...{ threshold: 3, samples: 50, maxSteps: 50, seed: 1, threads: 1 },
  };

  test("is cut, and counts as a miss", async () => {
    const { samples, warnings } = await infer(model, { ...options, backend: "cpu" });
    // By time 2 the rate has switched 4/P times.
    for (const { values } of samples) expect(4 / values[0]).toBeLessThan(52);
    expect(warnings.map(({ code }) => code)).toContain("cut-paths");
  });

  test("is declined by WebGPU, so that auto can move to the CPU", () =>
    expect(infer(model, { ...options, backend: "gpu" })).rejects.toThrow(GpuRangeError));
});
