// What a study must keep to, if it is to be played again from stored work.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import * as library from "../../src/node/index.js";
import { studies } from "../../src/studies/library.js";
import { decay } from "../studies/models.js";
import { numbersOf } from "../support/command.js";

const folder = mkdtempSync(join(tmpdir(), "manyleap-"));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

const calls = {
  simulate: { until: 1, points: 3, method: "tau", steps: 8, checkBias: true },
  estimate: { until: 1, estimator: "array-rqmc", steps: 4, paths: 64 },
  probability: { until: 1, reach: "S <= 40", paths: 500 },
  sensitivity: { until: 1, parameter: ["k"], paths: 200 },
  infer: {
    data: library.parseData("time,S\n1,37\n"),
    prior: { k: "uniform(0,2)" },
    threshold: [20, 8],
    samples: 50,
  },
  sweep: { times: [1], vary: { k: [1, 2] }, paths: 50 },
};

test.each(Object.keys(studies))(
  "%s is the same from a checkpoint, and from shards",
  async (name) => {
    const run = (more) =>
      library[name](decay, { ...calls[name], seed: 1, backend: "cpu", ...more });
    const single = numbersOf(await run({}));
    const checkpoint = join(folder, name);
    const [made, read] = [await run({ checkpoint }), await run({ checkpoint })];
    expect([made, read].map(numbersOf)).toEqual([single, single]);

    if (name === "infer") return expect(run({ shard: "0/2" })).rejects.toThrow(/--cluster/);
    const shards = [await run({ shard: "1/2" }), await run({ shard: "0/2" })];
    expect(numbersOf(await library.merge(shards))).toEqual(single);
  },
);
