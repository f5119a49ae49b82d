// What each method gains over `direct` on its paper's model, in JavaScript and on one thread. The
// target is half the paper's gain.
import { rounded } from "../../src/results/layout.js";
import {
  estimate,
  type EstimateOptions,
  loadModel,
  type Model,
  simulate,
  type SimulateOptions,
} from "../../src/node/index.js";
import { timed } from "../clock.js";
import type { Group, Line } from "../group.js";
import { interleaved, median, medianRatio } from "../rounds.js";

interface Comparison {
  name: string;
  /** In test/models. */
  model: string;
  /** What both runs have in common. */
  shared: { until: number; observe?: string[]; set?: Record<string, number> };
  /** Enough plain paths for about half a second. */
  directPaths: number;
  paper?: number;
  /** In place of half the paper's gain. */
  atLeast?: number;
}

const ON_ONE_THREAD = { backend: "cpu", threads: 1, seed: 1 } as const;

/** Where no leap pays, a method must keep nearly the direct method's speed. */
const NEARLY_DIRECT = 0.7;

const methods: (Comparison & { options: SimulateOptions & { paths: number } })[] = [
  {
    // Auger et al. (2006), table I.
    name: "r-leap, low species",
    model: "auger2006-low-species",
    shared: { until: 0.1 },
    options: { method: "r-leap", tauRule: "total", theta: 0.08, paths: 200_000 },
    directPaths: 150_000,
    paper: 4.9,
  },
  {
    // Mjolsness et al. (2009), figure 9.
    name: "er-leap, birth and death of 1e7",
    model: "mjolsness2008-galton-watson-optimal-l",
    shared: { until: 5 },
    options: { method: "er-leap", paths: 30 },
    directPaths: 4,
    paper: 22,
  },
  {
    // Trigo Trindade and Zygalakis (2024), table 2, set 2.
    name: "hybrid-tau, Schlögl's high peak",
    model: "trigotrindade2024-schlogl",
    shared: { until: 50, set: { S: 560 } },
    options: { method: "hybrid-tau", step: 0.01, paths: 1500 },
    directPaths: 30,
    paper: 38,
  },
  {
    name: "d-leap, ε 0.01, delayed pulse",
    model: "bayati2009-delayed-pulse",
    shared: { until: 6 },
    options: { method: "d-leap", epsilon: 0.01, paths: 2000 },
    directPaths: 2000,
    atLeast: NEARLY_DIRECT,
  },
  ...(["adaptive-tau", "r-leap", "s-leap", "k-alpha", "partitioned"] as const).map((method) => ({
    name: `${method}, Bacillus, where no leap pays`,
    model: "lipkova2019-bacillus",
    shared: { until: 10 },
    options: { method, paths: 50_000 },
    directPaths: 50_000,
    atLeast: NEARLY_DIRECT,
  })),
];

const limit = { estimator: "hybrid-limit" as const, slow: ["switch_off", "switch_on"] };

const estimators: (Comparison & { options: EstimateOptions })[] = [
  {
    // Lester et al. (2015), table IV. Its coarsest level, 0.9, is unstable by the paper's own rule.
    name: "adaptive-multilevel, dimerisation to ± 1",
    model: "lester2015-dimerisation",
    shared: { until: 30, observe: ["S3"] },
    options: { estimator: "adaptive-multilevel", controls: [0.3, 0.1], tolerance: 1 },
    directPaths: 30,
    paper: 25,
  },
  // Levien and Bressloff (2017) count events and not time, so their gains are no target.
  {
    name: "hybrid-limit, gene switch of size 100",
    model: "levien2017-gene-switch",
    shared: { until: 10, observe: ["M"] },
    options: { ...limit, tolerance: 1 },
    directPaths: 20_000,
  },
  {
    name: "hybrid-limit, gene switch of size 10,000",
    model: "levien2017-gene-switch",
    shared: { until: 10, observe: ["M"], set: { S: 1e4, M: 1e4 } },
    options: { ...limit, tolerance: 50 },
    directPaths: 300,
    atLeast: 1,
  },
];

function modelOf({ model }: Comparison): Promise<Model> {
  return loadModel(`test/models/${model}.ant`);
}

async function secondsPerPath(
  model: Model,
  { shared }: Comparison,
  options: SimulateOptions & { paths: number },
): Promise<number> {
  const all = { ...shared, times: [shared.until], ...ON_ONE_THREAD, ...options };
  return (await timed(() => simulate(model, all))).seconds / options.paths;
}

function timingDirect(model: Model, each: Comparison): () => Promise<number> {
  return () => secondsPerPath(model, each, { method: "direct", paths: each.directPaths });
}

function lineOf({ name, paper, atLeast }: Comparison, value: number, detail: string): Line {
  return {
    name,
    value,
    unit: "× direct",
    atLeast: paper === undefined ? atLeast : paper / 2,
    detail: paper === undefined ? detail : `${detail}; the paper's gain is ${paper}`,
  };
}

async function methodLine(each: (typeof methods)[number]): Promise<Line> {
  const model = await modelOf(each);
  const [direct, own] = await interleaved([
    timingDirect(model, each),
    () => secondsPerPath(model, each, each.options),
  ]);
  const [ownTime, directTime] = [own, direct].map((seconds) => rounded(1e6 * median(seconds), 3));
  return lineOf(each, medianRatio(direct, own), `${ownTime} against ${directTime} µs a path`);
}

/** The time of plain paths is extrapolated. Their variance is taken to be the base level's, which is within 15% of it here. */
async function estimatorLine(each: (typeof estimators)[number]): Promise<Line> {
  const model = await modelOf(each);
  let [paths, counted] = [NaN, NaN];
  const [direct, own] = await interleaved([
    timingDirect(model, each),
    async () => {
      const all = { ...each.shared, ...ON_ONE_THREAD, ...each.options };
      const { result, seconds } = await timed(() => estimate(model, all));
      paths = Number(result.levels[0].variance) / Number(result.estimates[0].standardError) ** 2;
      counted = Number(result.gain);
      return seconds;
    },
  ]);
  const detail = `${rounded(median(own), 3)} s with pilots; the result's gain says ${rounded(counted, 2)}`;
  return lineOf(each, paths * medianRatio(direct, own), detail);
}

export const paperGains: Group = {
  name: "paper-gains",
  async *lines() {
    for (const each of methods) yield await methodLine(each);
    for (const each of estimators) yield await estimatorLine(each);
  },
};
