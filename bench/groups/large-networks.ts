import { join } from "node:path";
import { counted, rounded } from "../../src/results/layout.js";
import {
  loadModel,
  type Model,
  parseModel,
  simulate,
  type SimulateOptions,
} from "../../src/node/index.js";
import { gene } from "../cases.js";
import { timed, type Timed } from "../clock.js";
import { inFreshProcess } from "../fresh-process.js";
import type { Context, Group, Line } from "../group.js";
import { SECONDS_PER_TIMING } from "../timing.js";

interface Cost extends Pick<Line, "traffic"> {
  nanoseconds: number;
  /** For each path. */
  events: number;
  /** The method and backend that ran. */
  runner: string;
}

const MOST_TRIALS = 12;

/** Of an event, once the model has been made ready: a run to almost no time is taken off. */
async function costOf(
  model: Model,
  options: SimulateOptions,
  seconds = SECONDS_PER_TIMING,
): Promise<Cost> {
  const timedWith = (more: SimulateOptions): Promise<Timed<Awaited<ReturnType<typeof simulate>>>> =>
    timed(() => simulate(model, { seed: 1, points: 2, threads: 1, ...options, ...more }));
  for (let trial = 0, paths = options.paths ?? 1; trial < MOST_TRIALS; trial++) {
    const {
      result: { run },
      seconds: all,
      traffic,
    } = await timedWith({ paths });
    const setUp = await timedWith({ paths: 1, until: 1e-12, backend: "cpu" });
    const spent = all - setUp.seconds;
    if (trial > 0 && spent >= seconds) {
      const runner = `${run.method} on the ${run.backend}`;
      return { nanoseconds: (1e9 * spent) / run.steps, events: run.steps / paths, runner, traffic };
    }
    paths *= 2 ** Math.max(0, Math.min(4, Math.ceil(Math.log2(seconds / Math.max(spent, 0.01)))));
  }
  throw new Error("The model is too quick to time.");
}

/** The baseline's nanoseconds for one event of the gene model. */
async function unitOf(context: Context): Promise<number> {
  const { seconds: spent, steps } = await context.baseline(gene);
  return (1e9 * spent) / steps;
}

const networks = [
  { name: "multistate", until: 10, paths: 4096, atMost: 0.8 },
  { name: "multisite2", until: 10, paths: 8, atMost: 10 },
  { name: "egfr_net", until: 2, paths: 8, atMost: 10 },
  { name: "BCR", until: 1, paths: 2, atMost: 10 },
];

export const largeNetworks: Group = {
  name: "large-networks",
  needs: ["models", "compiler"],
  async *lines(context) {
    const { publicFolder = "" } = context;
    const fileOf = (name: string): string => join(publicFolder, `bionetgen/benchmarks/${name}.net`);
    const unit = await unitOf(context);
    for (const { name, atMost, ...options } of networks) {
      const { nanoseconds, runner, traffic } = await costOf(await loadModel(fileOf(name)), options);
      const detail = `${rounded(nanoseconds, 3)} ns an event, ${runner}; a unit is ${rounded(unit, 3)} ns`;
      yield {
        name: `auto, ${name}`,
        value: nanoseconds / unit,
        unit: "units",
        atMost,
        detail,
        traffic,
      };
    }
    const first = inFreshProcess("simulate", fileOf("fceri_gamma2"), {
      until: 10,
      paths: 1,
      observe: ["RecMon"],
      seed: 1,
    });
    const detail = `one path to time 10, ${counted(first.result.run.steps, "event")}, with start-up`;
    const name = "first result, fceri_gamma2";
    yield { name, value: first.seconds, unit: "s", atMost: 5, detail };
    yield { name, value: first.peakMegabytes, unit: "MB", atMost: 1024, detail };
  },
};

/** Each species turns into the next, at constants that spread over a factor of 100. */
function ring(length: number): Model {
  const lines = Array.from({ length }, (_, at) => {
    const constant = 10 ** (((at * 0.618034) % 1) * 2 - 1);
    return `S${at} => S${(at + 1) % length}; ${constant}*S${at}; S${at} = ${Math.round(100 / constant)}`;
  });
  return parseModel(lines.join("\n"));
}

const SCALING_METHODS = ["rejection", "composition-rejection", "next-reaction", "direct"];

export const networkSize: Group = {
  name: "network-size",
  needs: ["compiler"],
  async *lines(context) {
    const unit = await unitOf(context);
    for (const length of [10, 100, 1000, 10_000, 100_000]) {
      const options = {
        until: Math.max(0.2, 1e4 / length),
        observe: ["S0"],
        backend: "cpu",
      } as const;
      const model = ring(length);
      const costs: number[] = [];
      for (const method of SCALING_METHODS) {
        costs.push((await costOf(model, { ...options, method }, 0.5)).nanoseconds);
      }
      const each = costs.map((cost, at) => `${SCALING_METHODS[at]} ${rounded(cost, 3)}`);
      const name = `rejection, ${counted(length, "reaction")}`;
      yield {
        name,
        value: costs[0] / unit,
        unit: "units",
        detail: `ns an event: ${each.join(", ")}`,
      };
    }
  },
};

export const erLeap: Group = {
  name: "er-leap",
  async *lines() {
    // Mjolsness et al. (2009), figure 8.
    const model = parseModel("X => 2 X; 0.101*X; X => ; 0.1*X; X = 1");
    const costs: Cost[] = [];
    for (const X of [1e4, 1e5, 1e6, 1e7]) {
      costs.push(await costOf(model, { method: "er-leap", until: 5, set: { X } }, 1));
    }
    const [least, most] = [costs[0], costs[costs.length - 1]];
    const growth =
      Math.log(most.nanoseconds / least.nanoseconds) / Math.log(most.events / least.events);
    const each = costs.map(
      (cost) => `${rounded(cost.nanoseconds, 3)} at ${rounded(cost.events, 2)}`,
    );
    const detail = `2/3 in theory; ns an event, by events a path: ${each.join(", ")}`;
    yield {
      name: "er-leap, cost as a power of the events",
      value: 1 + growth,
      unit: "exponent",
      atMost: 0.75,
      detail,
    };
  },
};
