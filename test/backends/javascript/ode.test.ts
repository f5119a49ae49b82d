import { expect, test } from "vitest";
import { jobOf, ode, runJob, trace } from "../../support/jobs.js";

function expectClose(values: number[], expected: number[], share: number): void {
  expect(values).toHaveLength(expected.length);
  values.forEach((value, at) => expect(Math.abs(value / expected[at] - 1)).toBeLessThan(share));
}

test("logistic growth follows its closed form between steps too", async () => {
  const times = Array.from({ length: 50 }, (_, at) => at / 5);
  const values = await trace("-> X; X*(1 - X); X = 0.01", { kernel: ode, times });
  expectClose(
    values,
    times.map((time) => 1 / (1 + 99 * Math.exp(-time))),
    1e-7,
  );
});

test("Robertson's stiff system takes few steps", async () => {
  const model = `A => B; 0.04*A; 2 B => B + C; 3e7*B^2; B + C => A + C; 1e4*B*C
    A = 1; B = 0; C = 0`;
  const request = { kernel: ode, times: [40, 1e11], observe: ["A", "C"], maxSteps: 5000 };
  const [a, c, lateA, lateC] = await trace(model, request);
  expectClose([a, c, lateC], [0.7158270687, 0.2841637457, 1], 1e-7);
  expectClose([lateA], [2.08334015e-8], 1e-3);
});

test("a stiff system follows its slow solution through events", async () => {
  const model = `x' = -1e7*(x - a*cos(time)) - a*sin(time); x = 1; a = 1
    at (time > 3): a = 2`;
  const request = { kernel: ode, times: [2, 6], observe: ["x"], maxSteps: 5000 };
  expectClose(await trace(model, request), [Math.cos(2), 2 * Math.cos(6)], 1e-7);
});

test("a bouncing ball lands at the right times", async () => {
  const model = `h' = v; v' = -2; h = 1; v = 0; landed = 0
    at (h < 0): v = -v/2, landed = time`;
  const request = { kernel: ode, times: [1.5, 2.25, 2.6], observe: ["landed"] };
  expectClose(await trace(model, request), [1, 2, 2.5], 1e-9);
});

test.each([
  ["piecewise(1000, time > 3 && time < 3.001, 0)", 1],
  ["1000*exp(-((time - 7.3)/0.001)^2)", Math.sqrt(Math.PI)],
])("the pulse %s is not stepped over", async (rate, area) => {
  expectClose(await trace(`-> X; ${rate}; X = 0`, { kernel: ode, times: [100] }), [area], 1e-6);
});

test("a tighter tolerance buys a smaller error with more steps", async () => {
  const solve = async (relativeTolerance: number) => {
    const kernel = { name: "ode", relativeTolerance, absoluteTolerance: 1e-14 } as const;
    const job = jobOf("x' = y; y' = -x; x = 0; y = 1", { kernel, times: [20], observe: ["x"] });
    const { samples, tallies } = await runJob(job, 1);
    return { error: Math.abs(samples[0].values[0] - Math.sin(20)), steps: tallies.steps };
  };
  const [loose, tight] = [await solve(1e-5), await solve(1e-10)];
  expect(tight.error).toBeLessThan(loose.error / 1e4);
  expect(tight.steps).toBeGreaterThan(5 * loose.steps);
});

test("a solution that blows up is an error that gives the time", async () => {
  const failure = trace("x' = x^2; x = 1", { kernel: ode, times: [2] });
  await expect(failure).rejects.toThrow(/cannot be followed past time 1\b/);
});
