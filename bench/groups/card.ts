// What would hold a graphics card back, counted on any adapter as it poses as one. Nothing here is a
// card's speed: these are counts, and the time of the host's own thread.
import { existsSync, readFileSync } from "node:fs";
import type { Traffic } from "../../src/backends/webgpu/device/traffic.js";
import { loadData, loadModel } from "../../src/node/index.js";
import { nodePlatform } from "../../src/node/platform.js";
import { counted, rounded } from "../../src/results/layout.js";
import { studies } from "../../src/studies/library.js";
import { posingAsHardware } from "../../test/support/posing.js";
import { takeTraffic } from "../clock.js";
import type { Group, Line } from "../group.js";
import { interleaved, median, medianRatio } from "../rounds.js";
import { runTasks } from "../../src/execution/batching/runner.js";
import type { Executor } from "../../src/execution/executor.js";

const platform = posingAsHardware(nodePlatform);

/** Ends a study that `auto` has not given to the device, since there is nothing to count. */
class LeftToCpu extends Error {}

function onDeviceOnly(): Executor {
  return {
    isRemote: false,
    isFormat1: false,
    decisions: new Map(),
    run(backend, { tasks }, control) {
      if (backend.name !== "gpu") throw new LeftToCpu(`left to --backend ${backend.name}`);
      return runTasks(backend, tasks, control);
    },
  };
}

const THREAD_TIMES = "/proc/thread-self/schedstat";

/** The CPU seconds of this thread alone, since a software adapter works in others. Only Linux tells. */
function hostSeconds(): number {
  return existsSync(THREAD_TIMES) ? parseInt(readFileSync(THREAD_TIMES, "utf8")) / 1e9 : NaN;
}

type Call = [command: keyof typeof studies, file: string, options: object];

interface Counted {
  /** The estimator that did the work, or the backend that it was left to. */
  way?: string;
  host: number;
  traffic?: Traffic;
}

async function count([command, file, options]: Call): Promise<Counted> {
  const model = await loadModel(file);
  const where = { ...platform, executor: onDeviceOnly() };
  await takeTraffic(platform);
  const start = hostSeconds();
  const way = await studies[command](where, model, { seed: 1, ...options } as never).then(
    (result) => ("estimator" in result ? result.estimator : undefined),
    (error) => (error instanceof LeftToCpu ? error.message : Promise.reject(error)),
  );
  return { way, host: hostSeconds() - start, traffic: await takeTraffic(platform) };
}

function detailOf({ way, host, traffic }: Counted): string {
  if (!traffic) return way ?? "";
  const { liveSteps, lanes, dispatches } = traffic;
  return [
    ...(way ? [way] : []),
    `${liveSteps.toExponential(1)} steps`,
    `${counted(Math.round(lanes / dispatches), "lane")} a dispatch`,
    `${rounded(host, 2)} s of host time`,
  ].join("; ");
}

const HOST_PATHS = 2 ** 17;

async function* hostTimes(): AsyncIterable<Line> {
  const common = { until: 10, points: 101, paths: HOST_PATHS, backend: "gpu" };
  const kinds = {
    "plain counts": { observe: ["A", "B"] },
    "a formula": { observe: ["A/(A + B + 1)", "sqrt(B)"] },
    langevin: { observe: ["A", "B"], method: "langevin", steps: 100 },
  };
  const measurements = Object.values(kinds).map(
    (options) => () => count(["simulate", "examples/chain.ant", { ...common, ...options }]),
  );
  for (const compile of measurements) await compile();
  const rounds = await interleaved(measurements);
  const times = rounds.map((each) => each.map(({ host }) => (1e6 * host) / HOST_PATHS));
  for (const [at, kind] of Object.keys(kinds).entries()) {
    yield {
      name: `host time at 101 times, ${kind}`,
      value: medianRatio(times[at], times[0]),
      unit: "× plain",
      atMost: at > 0 ? 2 : undefined,
      detail: `${rounded(median(times[at]), 2)} µs a path`,
      traffic: rounds[at][0].traffic,
    };
  }
}

const gene = "examples/gene.ant";
const dimers = { until: 1, observe: ["D"] };

/** With few options beyond those that each must have. `auto` would keep two of them off the device. */
async function defaultStudies(): Promise<Record<string, Call>> {
  const data = await loadData("examples/chain.csv");
  const prior = { k1: "uniform(0,2)", k2: "uniform(0,0.2)", k3: "uniform(0,0.1)" };
  const fit = (options: object): Call => [
    "infer",
    "examples/chain.ant",
    { data, prior, ...options },
  ];
  const slopes = { until: 100, observe: ["B"], parameter: ["k1", "k3"], tolerance: "1%" };
  const rare = { until: 100, reach: "S >= 80", tolerance: "10%", backend: "gpu" };
  return {
    simulate: ["simulate", "examples/oscillator.ant", { until: 50 }],
    sweep: ["sweep", gene, { ...dimers, vary: { k1: "5:30:16" } }],
    "probability, --backend gpu": ["probability", "examples/birth-death.ant", rare],
    "sensitivity, --backend gpu": [
      "sensitivity",
      "examples/chain.ant",
      { ...slopes, backend: "gpu" },
    ],
    "abc-rejection": fit({ sampler: "abc-rejection", threshold: 25 }),
    "abc-smc": fit({ sampler: "abc-smc" }),
    "abc-mcmc": fit({ sampler: "abc-mcmc", threshold: 25 }),
    "particle-mcmc": fit({ sampler: "particle-mcmc", noise: "gaussian(5)" }),
  };
}

function tripsLine(name: string, outcome: Counted): Line {
  const { roundTrips = 0, pausedTrips = 0 } = outcome.traffic ?? {};
  return {
    name: `round trips, ${name}`,
    value: roundTrips - pausedTrips,
    unit: "short trips",
    atMost: 500,
    detail: detailOf(outcome),
    traffic: outcome.traffic,
  };
}

const WIDE_BITS = 14;

const tightEstimates: Record<string, object> = {
  auto: { tolerance: 0.5 },
  "monte-carlo": { tolerance: 8 },
  multilevel: { tolerance: 1 },
  "adaptive-multilevel": { tolerance: 1 },
  "multilevel-rqmc": { tolerance: 0.5 },
  "array-rqmc": { tolerance: 0.1, steps: 27 },
};

async function* estimates(): AsyncIterable<Line> {
  for (const [estimator, goal] of Object.entries(tightEstimates)) {
    const outcome = await count(["estimate", gene, { ...dimers, estimator, ...goal }]);
    const { stepsByWidth = [], liveSteps = NaN } = outcome.traffic ?? {};
    const wide = stepsByWidth.slice(WIDE_BITS).reduce((sum, steps) => sum + steps, 0);
    yield tripsLine(`estimate, ${estimator}`, outcome);
    yield {
      name: `steps in wide dispatches, ${estimator}`,
      value: (100 * wide) / liveSteps,
      unit: "%",
      atLeast: 90,
      detail: `of ${counted(2 ** WIDE_BITS, "lane")} or more`,
    };
  }
}

async function liveLanes(): Promise<Line> {
  const options = { until: 1000, paths: 1e6, backend: "gpu" };
  const outcome = await count(["simulate", "bench/models/branching.ant", options]);
  const { traffic } = outcome;
  const value = traffic ? (100 * traffic.liveSteps) / traffic.laneSteps : NaN;
  const name = "live lanes, branching, 10⁶ paths";
  return { name, value, unit: "% of lane-steps", atLeast: 80, detail: detailOf(outcome), traffic };
}

export const card: Group = {
  name: "card",
  needs: ["adapter"],
  async *lines() {
    if (existsSync(THREAD_TIMES)) yield* hostTimes();
    for (const [name, call] of Object.entries(await defaultStudies()))
      yield tripsLine(name, await count(call));
    yield* estimates();
    yield await liveLanes();
  },
};
