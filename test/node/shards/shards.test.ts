import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import {
  estimate,
  merge,
  OptionError,
  parseModel,
  RefusalError,
  simulate,
  sweep,
} from "../../../src/node/index.js";
import { arrivals, backends, decay, gene } from "../../studies/models.js";
import { numbersOf } from "../../support/command.js";

/** As they come back from files. */
async function shardsOf(study, model, options, count) {
  const shards = [];
  for (let index = 0; index < count; index++) {
    shards.push(await study(model, { ...options, shard: `${index}/${count}` }));
  }
  return JSON.parse(JSON.stringify(shards));
}

const everything = { quantiles: [0.5], histogram: true, covariance: true, firings: true };

describe.each(backends)("on the %s", (backend) => {
  test.each([
    ["simulate", simulate, decay, { points: 3, paths: 1001, ...everything }],
    ["time averages", simulate, decay, { paths: 700, timeAverage: true, set: { k: "gamma(2,1)" } }],
    ["fewer paths than shards", simulate, decay, { points: 2, paths: 2 }],
    ["sweep", sweep, decay, { points: 2, paths: 300, vary: { k: "1:2:4" }, ...everything }],
    [
      "an estimate after pilots",
      estimate,
      gene,
      { until: 0.3, paths: 3000, estimator: "multilevel", levels: [1, 2] },
    ],
  ])("merged shards are the single run, in any order: %s", async (_, study, model, own) => {
    const options = { until: 1, seed: 5, backend, ...own };
    const [first, second, third] = await shardsOf(study, model, options, 3);
    const single = numbersOf(await study(model, options));
    expect(numbersOf(await merge([third, first, second]))).toEqual(single);
    expect(numbersOf(await merge([first, second, third]))).toEqual(single);
  });
});

test("a point that fails in one shard fails in the merge", async () => {
  const options = { times: [1], paths: 10, vary: { b: [1, -1, 2] }, seed: 1 };
  const { points } = await merge(await shardsOf(sweep, arrivals, options, 2));
  expect(points).toEqual((await sweep(arrivals, options)).points);
});

test("missing, repeated, foreign and damaged shards are refused", async () => {
  const options = { until: 1, paths: 10, seed: 1 };
  const [first, second] = await shardsOf(simulate, decay, options, 2);
  await expect(merge([first])).rejects.toThrow(/missing: 1\/2/);
  await expect(merge([first, second, first])).rejects.toThrow(/both shard 0\/2/);
  await expect(merge([first, { ...second, data: second.data.slice(0, -8) }])).rejects.toThrow(
    /damaged/,
  );
  for (const [model, change] of [
    [decay, { seed: 2 }],
    [decay, { paths: 11 }],
    [decay, { backend: "gpu" }],
    [decay, { shard: "1/3" }],
    [arrivals, {}],
  ]) {
    const foreign = await simulate(model, { ...options, shard: "1/2", ...change });
    await expect(merge([first, foreign])).rejects.toThrow(/another run/);
  }
});

test("a study that works in rounds refuses, and names --cluster", async () => {
  const refused = estimate(decay, { until: 1, tolerance: 0.1, seed: 1, shard: "0/2" });
  await expect(refused).rejects.toThrow(RefusalError);
  await expect(refused).rejects.toThrow(/--cluster/);
});

test("a shard whose paths leave the GPU's range does not turn to the CPU alone", async () => {
  const crowded = parseModel("-> X; 100\nX = 2147483600");
  const options = { times: [1], paths: 1e3, seed: 1, shard: "0/2", backend: "gpu" };
  await expect(simulate(crowded, options)).rejects.toThrow(/beyond the range/);
});

test.each([
  [{ shard: "0/2" }, /--seed/],
  [{ shard: "2/2", seed: 1 }, /from 0 to N - 1/],
  [{ shard: "0/2", seed: 1, savePaths: "paths.csv" }, /--save-paths/],
  [{ cluster: "slurm" }, /--jobs N/],
  [{ jobs: 2 }, /apply to --cluster/],
  [{ adapter: "no such card" }, /No WebGPU adapter has "no such card".*There are "/],
])("bad options are named: %j", async (options, message) => {
  const failure = await simulate(decay, { until: 1, ...options }).catch((error) => error);
  expect(failure).toBeInstanceOf(OptionError);
  expect(failure.message).toMatch(message);
});

test("--adapter takes the adapter that it names", async () => {
  const options = { until: 1, paths: 10, backend: "gpu" };
  const { message } = await simulate(decay, { ...options, adapter: "?" }).catch((error) => error);
  const [, adapter] = /There are "(\w+)/.exec(message);
  const { run } = await simulate(decay, { ...options, adapter });
  expect(run.device.toLowerCase()).toContain(adapter.toLowerCase());
});

// These files were written by release 0.1.0, and are never to be made again.
test("shards in format 1 merge to what they did when they were made", async () => {
  const folder = "test/large/format-1";
  const { observables, covariances } = JSON.parse(readFileSync(`${folder}/merged.json`, "utf8"));
  const merged = await merge([`${folder}/shard-1.json`, `${folder}/shard-0.json`]);
  expect(merged).toMatchObject({ observables, covariances });
});
