// Stored work must survive any change to a planner. Here every planner throws once the work is stored.
import { mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, expect, test, vi } from "vitest";
import { chooseBackend } from "../../src/execution/backend-choice.js";
import * as manyleap from "../../src/node/index.js";
import { estimators } from "../../src/studies/estimate/estimators.js";
import { exact, exactPlan } from "../../src/studies/infer/samplers/exact.js";
import { particleMcmcPlan } from "../../src/studies/infer/samplers/particle-mcmc.js";
import { chooseBiases } from "../../src/studies/probability/biases.js";
import { sizesFor } from "../../src/studies/sampling/allocation.js";
import { Sampler } from "../../src/studies/sampling/sampler.js";
import { settledStep } from "../../src/studies/sensitivity/default-step.js";
import { ExplosionError } from "../../src/model/failures.js";
import { numbersOf } from "../support/command.js";

vi.mock("../../src/execution/backend-choice.js", { spy: true });
vi.mock("../../src/studies/infer/samplers/exact.js", { spy: true });
vi.mock("../../src/studies/infer/samplers/particle-mcmc.js", { spy: true });
vi.mock("../../src/studies/probability/biases.js", { spy: true });
vi.mock("../../src/studies/sampling/allocation.js", { spy: true });
vi.mock("../../src/studies/sensitivity/default-step.js", { spy: true });

const scratch = mkdtempSync(join(tmpdir(), "manyleap-"));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));
afterEach(() => {
  vi.resetAllMocks();
  vi.restoreAllMocks();
});

function breakPlanners(): void {
  const planners = [
    chooseBackend,
    exactPlan,
    particleMcmcPlan,
    chooseBiases,
    sizesFor,
    settledStep,
  ];
  for (const mock of [
    ...planners.map((each) => vi.mocked(each)),
    ...estimators.map((each) => vi.spyOn(each, "plan")),
  ]) {
    mock.mockImplementation(() => {
      throw new Error("A planner ran.");
    });
  }
}

const model = manyleap.parseModel("-> X; b; X -> ; g*X; X = 3; b = 8; g = 1");
const crowded = { set: { b: 4000, X: 1000 } };
const fit = { data: manyleap.parseData("time,X\n1,8"), prior: { b: "uniform(1,30)" }, samples: 50 };

/** The sizes with which each study can be cut into shards, and those with which it takes rounds. */
const cases = [
  ["simulate", { until: 1, points: 2, backend: "auto" }, [{ paths: 50 }]],
  ["sweep", { times: [1], vary: { b: [2, 8] }, backend: "auto" }, [{ paths: 50 }]],
  ["estimate", { until: 1 }, [{ tolerance: 0.05 }]],
  ["estimate", { until: 1, estimator: "antithetic" }, [{ paths: 200 }]],
  ["estimate", { until: 1, estimator: "array-rqmc", steps: 4 }, [{ paths: 64 }]],
  [
    "estimate",
    { until: 1, estimator: "multilevel", ...crowded },
    [{ paths: 900 }, { tolerance: 2 }],
  ],
  [
    "probability",
    { until: 1, reach: "X >= 20" },
    [{ paths: 500 }, { tolerance: "5%", method: "direct" }],
  ],
  ["sensitivity", { until: 1, parameter: ["b", "g"], relative: true }, [{ paths: 200 }]],
  [
    "sensitivity",
    { until: 1, parameter: ["b"], estimator: "pathwise", allowInterruptions: true },
    [{ tolerance: 0.02 }],
  ],
  ["infer", fit, [{}]],
  ["infer", { ...fit, budget: 60_000 }, [{}]],
].flatMap(([command, options, sizes]) =>
  sizes.map((size) => [command, { seed: 1, threads: 1, backend: "cpu", ...options, ...size }]),
);

function stampsIn(folder: string): string[] {
  const rounds = readdirSync(folder).filter((name) => name.startsWith("round-"));
  return rounds.map((name) => `${name} ${statSync(join(folder, name)).mtimeMs}`);
}

/** Runs a study undisturbed, and then again with a checkpoint until its last round begins. */
async function interrupted(run) {
  let rounds = 0;
  const undisturbed = await run({ onProgress: ({ share }) => (rounds += Number(share === 0)) });
  const checkpoint = mkdtempSync(join(scratch, "run-"));
  const controller = new AbortController();
  const onProgress = ({ share }) => share === 0 && --rounds === 0 && controller.abort();
  await expect(run({ checkpoint, onProgress, signal: controller.signal })).rejects.toThrow(/abort/);
  return { undisturbed, checkpoint };
}

async function expectToResume(run, { undisturbed, checkpoint }): Promise<void> {
  const before = stampsIn(checkpoint);
  const stages = new Set();
  const resumed = await run({ checkpoint, onProgress: ({ stage }) => stages.add(stage) });
  expect(numbersOf(resumed)).toEqual(numbersOf(undisturbed));
  expect(stages).not.toContain("pilot");
  expect(stampsIn(checkpoint)).toEqual(expect.arrayContaining(before));
  expect(stampsIn(checkpoint)).toHaveLength(before.length + 1);
}

test.each(cases)("%s %j resumes without its planners", async (command, options) => {
  const run = (more) => manyleap[command](model, { ...options, ...more });
  const stored = await interrupted(run);
  breakPlanners();
  await expectToResume(run, stored);
});

test.each(cases.filter(([, options]) => options.paths))(
  "the shards of %s %j merge without its planners",
  async (command, options) => {
    const run = (more) => manyleap[command](model, { ...options, ...more });
    const single = await run({});
    const shards = [await run({ shard: "0/2" }), await run({ shard: "1/2" })];
    breakPlanners();
    expect(numbersOf(await manyleap.merge(shards))).toEqual(numbersOf(single));
  },
);

test("a sampler that was passed over is not tried again", async () => {
  const options = { ...fit, budget: 60_000, seed: 1, checkpoint: join(scratch, "passed-over") };
  const first = await manyleap.infer(model, options);
  expect(first.passedOver[0].reason).toMatch(/too much work/);
  const check = vi.mocked(exact.check);
  expect(check).toHaveBeenCalledOnce();
  expect(numbersOf(await manyleap.infer(model, options))).toEqual(numbersOf(first));
  expect(check).toHaveBeenCalledOnce();
});

test("a stored multilevel plan whose leaps fail is refined as in an undisturbed run", async () => {
  const options = {
    until: 1,
    estimator: "multilevel",
    tolerance: 2,
    seed: 1,
    backend: "cpu",
    ...crowded,
  };
  const run = (more) => manyleap.estimate(model, { ...options, ...more });
  const { draw } = Sampler.prototype;
  const failFirstRound = (error) => {
    let hasFailed = false;
    vi.spyOn(Sampler.prototype, "draw").mockImplementation(async function (stage, requests) {
      const samples = await draw.call(this, stage, requests);
      if (hasFailed || stage !== "round 1") return samples;
      hasFailed = true;
      throw error;
    });
  };
  const explosion = new ExplosionError("A leap exploded.");
  failFirstRound(explosion);
  const undisturbed = await run({});
  const checkpoint = join(scratch, "refined");
  failFirstRound(new Error("stopped"));
  await expect(run({ checkpoint })).rejects.toThrow("stopped");
  failFirstRound(explosion);
  expect(numbersOf(await run({ checkpoint }))).toEqual(numbersOf(undisturbed));
});
