// --vary in estimate and probability.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { estimate, parseModel, probability } from "../../../src/node/index.js";
import { toSvg } from "../../../src/plot/files.js";
import { estimateRows } from "../../../src/results/rows.js";
import { expectWithinError, score } from "../../support/statistics.js";

const decay = parseModel("X -> ; k*X; X = 50; k = 1");
const asked = { times: [1, 2], observe: "X", method: "direct", vary: { k: [0.5, 1], X: "20,40" } };

test("every point meets the tolerance, with paths of its own", async () => {
  await expectWithinError(1, async ({ paths, seed }) => {
    const tolerance = 0.1 / Math.sqrt(paths);
    const { estimates, points, converged } = await estimate(decay, { ...asked, tolerance, seed });
    expect(converged).toBe(true);
    expect(estimates).toHaveLength(8);
    expect(new Set(points.map((point) => point.seed)).size).toBe(4);
    for (const { value, upper } of estimates) expect(upper - value).toBeLessThanOrEqual(tolerance);
    return estimates.map(({ parameters: { k, X }, time, value, standardError }) =>
      score(value, X * Math.exp(-k * time), standardError),
    );
  });
});

test("a point can be run alone, and the whole again from its record or a checkpoint", async () => {
  const checkpoint = mkdtempSync(join(tmpdir(), "manyleap-"));
  onTestFinished(() => rmSync(checkpoint, { recursive: true }));
  const { points, run } = await estimate(decay, { ...asked, tolerance: 0.3 });
  const { parameters: set, seed, estimates } = points[2];
  const alone = await estimate(decay, { ...asked, vary: undefined, tolerance: 0.3, set, seed });
  expect(alone.estimates).toEqual(estimates);
  for (const stored of [{}, { checkpoint }, { checkpoint }])
    expect((await estimate(decay, { ...run.options, ...stored })).points).toEqual(points);
});

test("probability gives a curve, as rows and as a picture", async () => {
  const result = await probability(decay, { until: 4, reach: "X == 0", vary: "k=0.5:1.5:3" });
  for (const { parameters, value } of result.estimates)
    expect(value / (1 - Math.exp(-4 * parameters.k)) ** 50).toBeCloseTo(1, 1);
  expect(estimateRows(result).map(({ k }) => k)).toEqual([0.5, 1, 1.5]);
  expect(toSvg(result)).toContain("bars 95% CI");
});

test("a point that fails does not end the run", async () => {
  const options = { until: 1, paths: 100, seed: 1, vary: "k=-1,1" };
  const { points, warnings, converged } = await estimate(decay, options);
  expect(points.map(({ estimates }) => estimates.length)).toEqual([0, 1]);
  expect(warnings.find(({ code }) => code === "failed-points").message).toMatch(/At k=-1: /);
  expect(converged).toBe(false);
});

test.each([
  [{ set: { k: 2 } }, /given twice/],
  [{ shard: "0/2", seed: 1 }, /cannot be cut into shards/],
  [{ vary: "kk=1,2" }, /"kk"/],
])("%o is refused", async (options, message) => {
  const given = { until: 1, paths: 10, vary: "k=1,2", ...options };
  await expect(estimate(decay, given)).rejects.toThrow(message);
});
