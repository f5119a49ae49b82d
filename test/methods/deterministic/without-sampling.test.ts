import { describe, expect, test } from "vitest";
import { parseModel, sweep } from "../../../src/node/index.js";
import { binomialLaw, poissonLaw } from "../../support/statistics.js";
import { last, paper, run } from "../exact/support.js";

const decay = "S => ; k*S; S = 100; k = 1";

describe("fsp", () => {
  test.each([
    { text: decay, law: binomialLaw(100, 1 / Math.E) },
    { text: "=> S; 3000; S = 0", law: poissonLaw(3000) },
  ])("keeps within its bound on $text", async ({ text, law }) => {
    const options = { method: "fsp", times: [0.5, 1], histogram: true, errorBound: 1e-4 };
    const { observables, missingProbability } = await run(text, options);
    const { values, counts } = observables[0].histogram[1];
    const missing = 1 - counts.reduce((sum, each) => sum + each, 0);
    expect(missingProbability[1]).toBeLessThanOrEqual(1e-4);
    expect(missing).toBeLessThanOrEqual(missingProbability[1] + 1e-13);
    values.forEach((value, at) => expect(counts[at]).toBeLessThanOrEqual(law(value) * (1 + 1e-8)));
  });

  test("gives quantiles and covariances", async () => {
    const options = {
      method: "fsp",
      times: [Math.LN2],
      quantiles: [0, 0.05, 0.5, 1],
      covariance: true,
    };
    const { observables, covariances } = await run("A => B; A; A = 10; B = 0", options);
    expect(observables[0].quantiles.map(({ values }) => values[0])).toEqual([0, 2, 5, 10]);
    expect(covariances[0].covariance[0]).toBeCloseTo(-2.5, 7);
  });

  test("solves the stiff enzyme", async () => {
    const { mean, sd } = await last(paper("gillespie2013-stiff-enzyme"), {
      method: "fsp",
      times: [30],
      observe: ["P"],
    });
    expect(mean).toBeCloseTo(12.1907, 4);
    expect(sd ** 2).toBeCloseTo(8.427, 3);
  });

  test.each([
    [decay, { maxStates: 10 }, /over 10 states.*--max-states/],
    [`${decay}; at (S < 50): k = 2`, {}, /cannot honour events/],
    [decay, { timeAverage: true }, /needs paths/],
  ])("refuses %s with %o", async (text, options, message) => {
    await expect(run(text, { method: "fsp", until: 1, ...options })).rejects.toThrow(message);
  });
});

describe("lna", () => {
  test("passes through a mean below 1, where the law of a dimerisation dips below 0", async () => {
    const text = "=> P; 100; 2 P => D; 0.01*P*(P - 1); P = 0; D = 0";
    const found = await last(text, { method: "lna", times: [0.005, 0.01], observe: ["P"] });
    expect(found.mean).toBeCloseTo(1, 3);
    expect(found.sd).toBeCloseTo(1, 3);
  });

  const share = Math.exp(-3) + (2 / 3) * (1 - Math.exp(-3));
  test.each([
    { text: decay, mean: 100 / Math.E, variance: (100 / Math.E) * (1 - 1 / Math.E) },
    {
      text: "A -> B; A - 2*B; A = 90; B = 0",
      mean: 90 * share,
      variance: 90 * share * (1 - share),
    },
    { text: "=> S; 8*time; S = 0", mean: 4, variance: 4 },
    { text: "=> S; 8; S = 0; at (time >= 0.5): S = 3*S", mean: 16, variance: 40 },
  ])("is exact on the linear $text", async ({ text, mean, variance }) => {
    const found = await last(text, { method: "lna", times: [1] });
    expect(found.mean).toBeCloseTo(mean, 5);
    expect(found.sd ** 2).toBeCloseTo(variance, 5);
  });

  test("follows a stiff system", async () => {
    const options = { method: "lna", times: [20000], observe: ["S3"] };
    const { mean, sd } = await last(paper("gillespie2013-stiff-isomerisation"), options);
    expect(mean).toBeCloseTo(510.239, 3);
    expect(sd).toBeCloseTo(19.121, 3);
  });

  test("nears the master equation of a dimer, for a formula of the counts", async () => {
    const text = "2 A => B; 0.001*A*(A - 1); B => 2 A; B; A = 1000; B = 0";
    const [lna, fsp] = await Promise.all(
      ["lna", "fsp"].map((method) => last(text, { method, times: [0.5], observe: ["A^2"] })),
    );
    expect(lna.sd / fsp.sd).toBeCloseTo(1, 2);
  });

  test("has normal quantiles", async () => {
    const { observables } = await run("=> S; 100; S = 0", {
      method: "lna",
      times: [1],
      quantiles: [0.975],
    });
    expect(observables[0].quantiles[0].values[0]).toBeCloseTo(119.5996, 3);
  });

  test("refuses a law below 0", async () => {
    await expect(run("r: => X; 5 - X; X = 9", { method: "lna", until: 1 })).rejects.toThrow(
      /"r" has propensity/,
    );
  });
});

test.each(["fsp", "lna"])("%s gives each point of a sweep its own sd", async (method) => {
  const model = parseModel("=> S; k; S = 0; k = 1");
  const { points } = await sweep(model, { method, times: [1], vary: { k: [4, 9, 25] } });
  points.forEach(({ observables }, at) =>
    expect(observables[0].sd[0]).toBeCloseTo([2, 3, 5][at], 5),
  );
});
