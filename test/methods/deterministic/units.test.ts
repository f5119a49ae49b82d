import { describe, expect, test } from "vitest";
import { parseModel, simulate } from "../../../src/node/index.js";
import { expectWithinError, score } from "../../support/statistics.js";

async function solved(model: string, observe: string, until: number, options = {}) {
  const run = { method: "ode", times: [until], observe: [observe], maxSteps: 20_000 } as const;
  return (await simulate(parseModel(model), { ...run, ...options } as never)).observables[0];
}

test("a decay in a cell of a femtolitre", async () => {
  const model = "compartment cell = 1e-15; species A in cell = 1; A => ; cell*A";
  expect((await solved(model, "[A]", 10)).mean[0] / Math.exp(-10)).toBeCloseTo(1, 6);
});

const chain = Array.from({ length: 30 }, (_, at) => `X${at} => X${at + 1}; X${at}; X${at + 1} = 0`);

/** In each, `x` is measured in units of `u`. They give x / u at the time. */
const cases: Record<string, [model: string, time: number, value: number]> = {
  "a quantity that starts at 0": ["=> x; u; x => ; 3*x; x = 0", 1, (1 - Math.exp(-3)) / 3],
  "one beside a quantity of size 1": [
    "=> x; u*y; x => ; 50*x; y => ; y; x = 0; y = 1",
    2,
    Math.exp(-2) / 49,
  ],
  "a long chain": [`${chain.join("\n")}; X0 = u; x := X10`, 4, (4 ** 10 * Math.exp(-4)) / 3628800],
  "a rate that starts flat": ["x' = u*time^7; x = 0", 2, 32],
  "a rate that starts steep": ["x' = u*sqrt(time); x = 0", 4, 16 / 3],
  "a late dose": ["x => ; x; x = 0; at time >= 5: x = u", 15, Math.exp(-10)],
  "a switch on the state": [
    "x' = piecewise(u - x, y > 2, 0); y' = y; x = 0; y = 1",
    3,
    1 - 2 * Math.exp(-3),
  ],
  "a root that runs out": ["y => x; u*(y/u)^0.3; y = u; x = 0", 3, 1],
  "a zero-order loss that runs out": ["y => x; piecewise(u, y > 0, 0); y = u; x = 0", 3, 1],
  "a deep trough": ["x' = (time - 6)*x; x = u", 12, 1],
  "a threshold": ["y' = -y; y = u; x = 0; at (y < 1e-4*u): x = u*time", 12, Math.log(1e4)],
  "terms that cancel": ["y' = -y; z' = y/3 - 0.1*y/0.3; x := y + z; y = u; z = 0", 2, Math.exp(-2)],
  "a law that loses its digits": ["y => x; 1e8*u*(1 - exp(-y/u/1e8)); y = u; x = 0", 40, 1],
  "a stiff system beside a quantity of size 1": [
    "a' = -0.04*a + 1e4*b*x/u; b' = 0.04*a - 1e4*b*x/u - 3e7*b^2/u; x' = 3e7*b^2/u; w' = b/u - w; a = u; b = 0; x = 0; w = 1",
    40,
    0.2841637457,
  ],
  "a steady state far below inflow times horizon": ["x' = u - 1e8*x^2/u; x = 0", 1e6, 1e-4],
};

describe.each([1e-24, 1, 1e24])("in units of %d", (unit) => {
  test.each(Object.entries(cases))("%s", async (_, [model, time, value]) => {
    const { mean } = await solved(`${model}; u = ${unit}`, "x", time);
    expect(mean[0] / unit / value).toBeCloseTo(1, 5);
  });

  test("the linear noise of a Poisson law", async () => {
    const model = `=> x; u; x => y; x; y => ; y; x = 0; y = 0; u = ${unit}`;
    const { sd } = await solved(model, "x + y", 30, { method: "lna" });
    expect(sd[0] ** 2 / unit).toBeCloseTo(2, 5);
  });

  test("a rate rule beside exact firings", () =>
    expectWithinError(300, async (run) => {
      const model = `v' = -3*v; v = u; => X; 300*v/u; X = 0; u = ${unit}`;
      const found = await solved(model, "X", 4, { method: "direct", backend: "cpu", ...run });
      return score(found.mean[0], -100 * Math.expm1(-12), found.standardError[0]);
    }));
});

test("an absolute tolerance that is given is in the model's units", async () => {
  const stepsAt = async (absoluteTolerance: number) => {
    const options = { method: "ode", until: 20, absoluteTolerance } as const;
    return (await simulate(parseModel("x => ; x; x = 1"), options)).run.steps;
  };
  expect(await stepsAt(1e-3)).toBeLessThan((await stepsAt(1e-15)) / 5);
});

test.each(["lna", "fsp"] as const)(
  "%s gives the covariance of observables of any scales",
  async (method) => {
    const model = parseModel("A => B; A; A = 30; B = 0");
    const observe = ["1e-20*A", "1e20*(B - 30*(1 - exp(-1)))"];
    const { covariances } = await simulate(model, {
      method,
      times: [1],
      observe,
      covariance: true,
    });
    expect(covariances[0].covariance[0]).toBeCloseTo(30 * Math.exp(-1) * Math.expm1(-1), 5);
    const chain = parseModel("A => B; A; B => ; B; A = 30; B = 0");
    const found = await simulate(chain, {
      method,
      times: [1],
      observe: ["A", "1e-20*B"],
      covariance: true,
    });
    expect(found.covariances[0].correlation[0]).toBeCloseTo(1 / (1 - Math.E), 6);
  },
);
