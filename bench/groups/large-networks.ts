import { join } from "node:path";
import { counted, rounded } from "../../src/results/layout.js";
import { loadModel, type Model, parseModel, type SimulateOptions } from "../../src/node/index.js";
import { withBaseline } from "../baseline/run.js";
import { gene } from "../cases.js";
import { calibrated, type EventCost, nanosecondsOf } from "../event-cost.js";
import { inFreshProcess } from "../fresh-process.js";
import type { Context, Group } from "../group.js";
import { interleaved, median, medianRatio } from "../rounds.js";

async function costOf(model: Model, options: SimulateOptions, seconds: number): Promise<EventCost> {
  return (await calibrated(model, options, seconds)).cost;
}

/** The baseline's nanoseconds for one event of the gene model. */
async function unitOf(context: Context): Promise<number> {
  const { seconds: spent, steps } = await context.baseline(gene);
  return (1e9 * spent) / steps;
}

const SECONDS_PER_ROUND = 1;

const networks = [
  { name: "multistate", until: 10, paths: 4096, atMost: 0.8 },
  { name: "multisite2", until: 10, paths: 8, atMost: 10 },
  { name: "egfr_net", until: 2, paths: 8, atMost: 4.5 },
  { name: "BCR", until: 1, paths: 2, atMost: 4.5 },
];

export const largeNetworks: Group = {
  name: "large-networks",
  needs: ["models", "compiler"],
  async *lines(context) {
    const { publicFolder = "" } = context;
    const fileOf = (name: string): string => join(publicFolder, `bionetgen/benchmarks/${name}.net`);
    const measurements: (() => Promise<EventCost>)[] = [];
    for (const { name, until, paths } of networks) {
      const model = await loadModel(fileOf(name));
      measurements.push((await calibrated(model, { until, paths }, SECONDS_PER_ROUND)).measure);
    }
    const [baseline, ...costs] = await withBaseline(gene, (time) => {
      const measureUnit = (): EventCost => {
        const { seconds, steps, paths } = time(SECONDS_PER_ROUND);
        return { nanoseconds: (1e9 * seconds) / steps, events: steps / paths, runner: "C++" };
      };
      return interleaved<EventCost>([measureUnit, ...measurements]);
    });
    const units = nanosecondsOf(baseline);
    for (const [at, { name, atMost }] of networks.entries()) {
      const [own, [{ runner, traffic }]] = [nanosecondsOf(costs[at]), costs[at]];
      const detail = `${rounded(median(own), 3)} ns an event, ${runner}; a unit is ${rounded(median(units), 3)} ns`;
      const value = medianRatio(own, units);
      yield { name: `auto, ${name}`, value, unit: "units", atMost, detail, traffic };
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
    const costs: EventCost[] = [];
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
