// What the samplers give on the papers' models, beside figures that are exact or from long runs.
import { infer, type InferOptions, loadData, loadModel } from "../../src/node/index.js";
import { nodePlatform } from "../../src/node/platform.js";
import { runStudy } from "../../src/execution/run-study.js";
import { PointEvaluator } from "../../src/studies/infer/evaluator.js";
import { problemOf } from "../../src/studies/infer/problem/index.js";
import { requestOf } from "../../src/studies/setup/index.js";

type Backend = "cpu" | "gpu" | "wasm";

export interface Draw {
  paths: number;
  seed: number;
  backend: Backend;
}

export interface InferenceRow {
  title: string;
  source: string;
  backends: Backend[];
  /** Samples, or filters. */
  paths: number;
  figures: [what: string, value: number, error: number][];
  measure(draw: Draw): Promise<{ value: number; standardError: number }[]>;
  isSlow?: boolean;
}

const chain = {
  file: "examples/chain",
  prior: { k1: "uniform(0,2)", k2: "uniform(0,0.2)", k3: "uniform(0,0.1)" },
};
const enzyme = {
  file: "test/models/warne2019-michaelis-menten",
  prior: { k1: "uniform(0,0.003)", k2: "uniform(0,0.015)", k3: "uniform(0,0.05)" },
  noise: "gaussian(2)",
};
const bursts = (scale: number) => ({
  file: `test/models/trigotrindade2024-inference-sc${scale}`,
  prior: { c1: "uniform(0,4)" },
  noise: "poisson",
});

type Case = { file: string } & InferOptions;

async function load({ file, ...options }: Case) {
  const [model, data] = await Promise.all([loadModel(`${file}.ant`), loadData(`${file}.csv`)]);
  return { model, options: { ...options, data: [data] } };
}

const both: Backend[] = ["cpu", "gpu"];
const warne = "Warne, Baker and Simpson 2019";

/** The three means, and then the acceptance rate if it is given. */
function fit(
  title: string,
  given: Case,
  paths: number,
  figures: number[][],
  rest: Partial<InferenceRow> = {},
): InferenceRow {
  const names = ["mean of k1", "mean of k2", "mean of k3", "acceptance rate"];
  return {
    title,
    source: warne,
    backends: both,
    paths,
    figures: figures.map(([value, error], at) => [names[at], value, error]),
    async measure({ paths: samples, ...draw }) {
      const { model, options } = await load(given);
      const { posterior, acceptanceRate } = await infer(model, { ...options, ...draw, samples });
      const rate = acceptanceRate ?? NaN;
      return [
        ...posterior.map(({ mean, standardError }) => ({
          value: mean ?? NaN,
          standardError: standardError ?? NaN,
        })),
        { value: rate, standardError: rate * Math.sqrt((1 - rate) / samples) },
      ];
    },
    ...rest,
  };
}

/** The log-likelihoods of one point, by so many filters or by the master equation. */
export async function logLikelihoods(
  given: Case,
  point: number[],
  means: { particles: number } | { cutoffs: number[] },
  { paths, seed, backend }: Draw,
): Promise<number[]> {
  const { model, options } = await load(given);
  const problem = problemOf(model, { noise: "none", prior: {}, ...options, seed } as never);
  const [{ setup, job }] = problem.experiments;
  const request = { ...requestOf(nodePlatform, setup, { job, paths }), backend, threads: 1 };
  const { outcome } = await runStudy(request, (session) =>
    new PointEvaluator(problem, session, Infinity).logLikelihoods(
      "",
      Array(paths).fill(point),
      means,
    ),
  );
  return [...outcome];
}

function filter(
  title: string,
  given: Case,
  point: number[],
  particles: number,
  paths: number,
  [log, error]: number[],
): InferenceRow {
  return {
    title,
    source: "Trigo Trindade and Zygalakis 2024",
    backends: both,
    paths,
    figures: [[`mean of the likelihood over e^${log}`, 1, error]],
    async measure(draw) {
      const logs = await logLikelihoods(given, point, { particles }, draw);
      const ratios = logs.map((each) => Math.exp(each - log));
      const mean = ratios.reduce((sum, each) => sum + each) / ratios.length;
      const squares = ratios.reduce((sum, each) => sum + (each - mean) ** 2, 0);
      return [
        { value: mean, standardError: Math.sqrt(squares / (ratios.length - 1) / ratios.length) },
      ];
    },
  };
}

function master(title: string, given: Case, point: number[], log: number): InferenceRow {
  return {
    title,
    source: warne,
    backends: ["cpu"],
    paths: 1,
    figures: [["log-likelihood", log, 5e-7]],
    measure: async (draw) => [
      {
        value: (await logLikelihoods(given, point, { cutoffs: [1e-18] }, draw))[0],
        standardError: 0,
      },
    ],
  };
}

const at25 = [[1.0205, 4e-4], [0.12091, 3e-5], [0.05001, 1e-5]]; // prettier-ignore
const at15 = [[1.122, 0.004], [0.1071, 3e-4], [0.0525, 1e-4]]; // prettier-ignore
const trueEnzyme = [0.001, 0.005, 0.01];
const onGpu = { isSlow: true, backends: ["gpu"] as Backend[] };
const hybrid = { method: "hybrid-tau", band: [20, 60], step: 0.1, mixedStep: 0.01 };

export const inferenceRows: InferenceRow[] = [
  fit(
    "abc-rejection on the chain at 25",
    { ...chain, sampler: "abc-rejection", threshold: 25 },
    600,
    [...at25, [0.02539, 3e-5]],
  ),
  fit("abc-smc on the chain down to 25", { ...chain, threshold: 25 }, 400, at25, {
    backends: ["gpu", "wasm"],
  }),
  fit(
    "abc-mcmc on the chain at 25",
    { ...chain, sampler: "abc-mcmc", threshold: 25, chains: 64 },
    16_000,
    at25,
    { backends: ["cpu"] },
  ),
  fit(
    "abc-multilevel on the chain down to 25",
    { ...chain, sampler: "abc-multilevel", threshold: [100, 50, 25] },
    400,
    at25,
    { backends: ["gpu", "wasm"] },
  ),
  fit(
    "abc-rejection on the chain at 15",
    { ...chain, sampler: "abc-rejection", threshold: 15 },
    100,
    [...at15, [1.82e-4, 2e-6]],
    onGpu,
  ),
  fit(
    "abc-smc on the chain down to 15",
    { ...chain, threshold: [100, 50, 25, 20, 15] },
    500,
    at15,
    onGpu,
  ),
  fit(
    "abc-rejection on the enzyme at 2.5",
    { ...enzyme, sampler: "abc-rejection", threshold: 2.5 },
    100,
    [
      [1e-3, 2.4e-5],
      [7.9e-3, 1.2e-4],
      [0.01487, 2.9e-4],
      [3.12e-4, 9e-6],
    ],
    onGpu,
  ),
  fit(
    "the chain's exact posterior",
    { ...chain, sampler: "exact" },
    200,
    [
      [1.20836, 5e-6],
      [0.09884, 5e-7],
      [0.055664, 5e-7],
    ],
    { isSlow: true, backends: ["cpu"] },
  ),
  fit(
    "particle-mcmc on the enzyme",
    { ...enzyme, sampler: "particle-mcmc" },
    10_000,
    [
      [1.019e-3, 6e-6],
      [7.43e-3, 3e-5],
      [0.01484, 8e-5],
    ],
    { isSlow: true },
  ),
  master("the chain's master equation", chain, [1, 0.1, 0.05], -30.412969),
  master("the enzyme's master equation", enzyme, trueEnzyme, -12.120563),
  filter("a filter of 100 on the enzyme", enzyme, trueEnzyme, 100, 200, [-12.120563, 0]),
  {
    ...filter("a filter of 800 under Poisson noise", bursts(1), [2], 800, 50, [-269.8749, 0]),
    isSlow: true,
  },
  {
    ...filter(
      "a filter of 160 by hybrid-tau",
      { ...bursts(1000), ...hybrid },
      [2],
      160,
      40,
      [-422.85, 0.16],
    ),
    isSlow: true,
  },
];
