// Plans, batches and the choice of a backend, on an adapter that poses as a graphics card.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runTasks } from "../../src/execution/batching/runner.js";
import { Checkpoint } from "../../src/node/checkpoints/checkpoint.js";
import { loadData, loadModel, parseModel } from "../../src/node/index.js";
import { nodePlatform } from "../../src/node/platform.js";
import { mergeSummaries } from "../../src/backends/summary.js";
import { estimateOn, inferOn } from "../../src/studies/library.js";
import { numbersOf } from "../support/command.js";
import { jobOf } from "../support/jobs.js";
import { posingAsHardware } from "../support/posing.js";
import { expectWithinError, score } from "../support/statistics.js";

const card = posingAsHardware(nodePlatform);

const decay = parseModel("S -> ; S; S = 3000");
const goal = { until: 1, backend: "gpu", estimator: "multilevel", tolerance: 0.05, seed: 1 };

/** The platform, with a list of the rounds that are run on it. */
function recording(platform, isFormat1 = false) {
  const rounds = [];
  const run = (backend, { tasks, isPilot }, control) => {
    rounds.push({ isPilot, counts: tasks.map(({ count }) => count) });
    return runTasks(backend, tasks, control);
  };
  return { ...platform, rounds, executor: { isFormat1, decisions: new Map(), run } };
}

test("every term of a tight estimate fills the card, and the finer pilots share a round", () =>
  expectWithinError(1, async ({ paths, seed }) => {
    const platform = recording(card);
    const tolerance = goal.tolerance / Math.sqrt(paths);
    const { estimates, levels } = await estimateOn(platform, decay, { ...goal, tolerance, seed });
    const [pilots, rounds] = [true, false].map((is) =>
      platform.rounds.filter(({ isPilot }) => isPilot === is).map(({ counts }) => counts),
    );
    expect(levels.length).toBeGreaterThan(1);
    expect(Math.min(...rounds.flat())).toBeGreaterThanOrEqual(2 ** 16);
    expect(Math.max(...pilots.map(({ length }) => length))).toBeGreaterThan(2);
    return score(estimates[0].value, 3000 / Math.E, estimates[0].standardError);
  }));

test("a loose tolerance, a number of paths and a small budget are not widened", async () => {
  const plain = { ...goal, estimator: "monte-carlo" };
  const pathsFor = async (options) => (await estimateOn(card, decay, options)).run.paths;
  expect(await pathsFor({ ...plain, tolerance: 2 })).toBeLessThan(4000);
  expect(await pathsFor({ ...plain, tolerance: undefined, paths: 300 })).toBe(300);
  const { run } = await estimateOn(card, decay, { ...goal, budget: 2e7 });
  expect(run.steps).toBeLessThanOrEqual(2e7);
});

test("work of format 1 is planned as on any other adapter", async () => {
  const [wide, narrow] = [card, nodePlatform].map((platform) => recording(platform, true));
  for (const platform of [wide, narrow]) await estimateOn(platform, decay, goal);
  expect(wide.rounds).toEqual(narrow.rounds);
});

test("a run that was planned for a card is taken up on another adapter", async () => {
  const folder = mkdtempSync(join(tmpdir(), "manyleap-"));
  const identity = { command: "estimate", modelHash: "", options: { seed: 1 } };
  const runOn = async (platform) => {
    const executor = await Checkpoint.open(folder, identity);
    const result = await estimateOn({ ...platform, executor }, decay, goal);
    await executor.saveDecisions();
    return numbersOf(result);
  };
  try {
    const first = await runOn(card);
    expect(await runOn(nodePlatform)).toEqual(first);
  } finally {
    rmSync(folder, { recursive: true });
  }
});

test("the small tasks of a round are in flight at once, and large ones two at a time", async () => {
  const job = jobOf("S -> ; S; S = 1", { times: [1] });
  async function mostInFlight(count: number, width?: object) {
    let [flying, most] = [0, 0];
    async function run() {
      most = Math.max(most, ++flying);
      await new Promise((wake) => setTimeout(wake));
      flying--;
      return mergeSummaries([]);
    }
    const limits = () => ({ granule: 1, least: 100, most: 1000 });
    await runTasks({ concurrency: 2, width, limits, run }, Array(6).fill({ job, count }), {});
    return most;
  }
  expect(await mostInFlight(100, {})).toBe(6);
  expect(await mostInFlight(5000, {})).toBe(2);
  expect(await mostInFlight(100)).toBe(2);
});

test("auto leaves Markov chains to the CPU, unless their round trips are few", async () => {
  const [model, data] = [
    await loadModel("examples/chain.ant"),
    await loadData("examples/chain.csv"),
  ];
  const fit = { data, prior: { k2: "uniform(0,0.2)" }, noise: "gaussian(5)", seed: 1 };
  // The first round ends the study with the name of its backend.
  const executor = () => ({ decisions: new Map(), run: ({ name }) => Promise.reject(name) });
  const backendFor = (options) =>
    inferOn({ ...card, executor: executor() }, model, { ...fit, ...options }).catch((name) => name);
  const busy = { sampler: "particle-mcmc", set: { k1: 50 } };
  expect(await backendFor(busy)).toBe("cpu");
  expect(await backendFor({ ...busy, chains: 1000, burnIn: 50 })).toBe("gpu");
  expect(await backendFor({ sampler: "abc-mcmc", threshold: 25, set: { k1: 50 } })).not.toBe("gpu");
});
