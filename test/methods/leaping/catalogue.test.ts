// What must hold for every leaping method, on each backend that has it.
import { describe, expect, test } from "vitest";
import { catalogue } from "../../../src/methods/index.js";
import { backendsOf, jobOf, runJob, sample } from "../../support/jobs.js";
import { kernelOf, leapVariants } from "../../support/methods.js";
import { expectWithinError, meanOf, meanScore, sameLawScore } from "../../support/statistics.js";

// Hill and Michaelis-Menten laws, a dimer, scarce species, a timed event and a switch.
const mixedModel = `
  A => B; 30*A/(5 + A)
  2 B => D; 0.004*B*(B - 1)
  D => 2 B; piecewise(0.5, time < 0.55, 2)*D
  B => A; 20*B^2/(400 + B^2)
  A = 12; B = 100; D = 0; mark = 0
  at (time >= 0.37): A = A + 7, mark = time`;

// So many molecules that the noise is far below any step's error.
const pair = "X => Y; X; Y => X; 0.25*Y; X = 1e12; Y = 1e11";
const pairMean = 2.2e11 + 7.8e11 * Math.exp(-1.25);

test("every leaping method is tried here", () => {
  const leaping = catalogue.filter(({ bias }) => ["leap", "diffusion"].includes(bias));
  const tried = new Set(leapVariants.map(({ method }) => method.name));
  expect([...tried].sort()).toEqual(leaping.map(({ name }) => name).sort());
});

const times = [0, 0.3, 0.37, 1];

describe.each(leapVariants)("$title", (variant) => {
  const able = backendsOf(variant.method);
  const kernel = kernelOf(variant, { step: 0.125, epsilon: 0.2 });
  const coarse = { kernel, times, observe: ["A", "B", "D", "mark"] };

  test.each(able)("keeps counts, their sum and the times on the %s", async (backend) => {
    const { samples, tallies } = await runJob(jobOf(mixedModel, coarse), 256, backend);
    const values = samples.flatMap((part) => [...part.values]);
    // On the GPU an event gives a real count a whole value, which moves it by less than a half.
    const slack = variant.hasRealCounts && backend === "gpu" ? 0.501 : 1e-9;
    let broken = 0;
    for (let at = 0; at < values.length; at += 4) {
      const [a, b, d, mark] = values.slice(at, at + 4);
      const isLate = times[(at / 4) % times.length] >= 0.37;
      expect(mark).toBe(isLate ? 0.37 : 0);
      broken += Number(Math.abs(a + b + 2 * d - (isLate ? 119 : 112)) > slack);
    }
    expect(Math.min(...values)).toBeGreaterThanOrEqual(0);
    expect(broken).toBeLessThanOrEqual((times.length - 1) * tallies.clamped);
  });

  test.each(able.slice(1))("has the CPU's distribution on %s", (backend) =>
    expectWithinError(2000, async (run) => {
      // WebGPU always leaps as the paper does.
      const alike = { ...coarse, kernel: { ...kernel, asPublished: backend === "gpu" } };
      const onCpu = await sample(mixedModel, { ...run, ...alike });
      const onOther = await sample(mixedModel, { ...run, ...coarse, backend });
      const whole = (values: number[]) => values.map(Math.round);
      return onCpu.map((values, cell) => sameLawScore(whole(values), whole(onOther[cell])));
    }),
  );

  const countsAt = async (size: number, run) => {
    const fine = kernelOf(variant, { step: size, epsilon: size });
    return (await sample(pair, { ...run, kernel: fine, times: [1], observe: ["X"] }))[0];
  };

  test.runIf(variant.order < Infinity)(`has an error of order ${variant.order}`, async () => {
    const errorAt = async (size: number) => meanOf(await countsAt(size, { paths: 40 })) - pairMean;
    const slope = Math.log((await errorAt(0.05)) / (await errorAt(0.0125))) / Math.log(4);
    expect(Math.abs(slope - variant.order)).toBeLessThan(0.25);
  });

  test.runIf(variant.order === Infinity)("has no error on a first-order pair", () =>
    expectWithinError(400, async (run) => meanScore(await countsAt(0.5, run), pairMean)),
  );
});
