// The seeded result of every method and estimator, and the keys under which its rounds are stored.
// A change that should alter no number must leave these snapshots as they are. One that rightly does
// records them again with `npm run test:seeded -- --update`, and says why in its commit.
import { createHash } from "node:crypto";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import * as manyleap from "../../src/node/index.js";
import { exactVariants, leapVariants, optionsOf } from "../support/methods.js";

const { parseModel, parseData } = manyleap;
const DIMER =
  "-> M; b; M -> M + P; 40*M; 2 P -> D; 0.01*P*(P-1); D -> 2 P; D; M -> ; M; P -> ; g*P";
const models = {
  dimer: parseModel(`${DIMER}; M = 5; P = 100; D = 20; b = 8; g = 1`),
  dosed: parseModel(`-> X; b*20/(20 + X); X -> ; g*X; X = 50; b = 200; g = 1
    at time >= 0.5: X = X/3; at X > 70: g = 2`),
  seasonal: parseModel("-> X; b*(1 + sin(6*time)); X -> ; g*X; X = 50; b = 60; g = 1"),
  delayed: parseModel("make: -> X; b; X -> ; g*X; make.delay = 0.3; X = 50; b = 60; g = 1"),
  ruled: parseModel("-> X; b*v; X -> ; g*X; v' = 1 - 0.01*X*v; v = 1; X = 50; b = 60; g = 1"),
  arrivals: parseModel("come: -> X; b; go: X -> ; g*X; X = 3; b = 8; g = 1"),
  bursting: parseModel("come: -> M; 2; -> P; 50*M; P -> ; P; M = 1; P = 0"),
  enzyme: parseModel("on: A -> B; 500*A; off: B -> A; 500*B; B -> C; 0.5*B; A = 60; B = 40; C = 0"),
  wide: parseModel(
    Array.from({ length: 400 }, (_, at) => `S${at} -> S${(at + 1) % 400}; S${at}; S${at} = 3`).join(
      "\n",
    ),
  ),
};
const data = [parseData("time,X\n0.5,5\n1,8\n1.5,6")];

type Case = [command: string, model: keyof typeof models, options: Record<string, unknown>];

const ensemble = { times: [0.4, 1], paths: 64 };
const mean = { until: 1, observe: ["D"] };
const fit = { data, prior: { b: "uniform(1,30)" }, samples: 400 };
const slope = { until: 1, observe: ["X"], parameter: ["b", "g"], paths: 256 };

const cases: Case[] = [
  ...[...exactVariants, ...leapVariants].flatMap((variant) =>
    (["dimer", "dosed"] as const).map((model): Case => [
      "simulate",
      model,
      {
        ...ensemble,
        method: variant.method.name,
        ...optionsOf(variant, { step: 0.05, epsilon: 0.2 }),
      },
    ]),
  ),
  ...(["seasonal", "delayed", "ruled"] as const).flatMap((model) =>
    ["direct", "next-reaction", "rejection", "d-leap"].map((method): Case => [
      "simulate",
      model,
      { ...ensemble, method },
    ]),
  ),
  ...["ode", "lna", "fsp"].map((method): Case => [
    "simulate",
    "arrivals",
    { times: [0.4, 1], method },
  ]),
  ["simulate", "ruled", { times: [0.4, 1], method: "ode" }],
  ["simulate", "enzyme", { ...ensemble, method: "slow-scale" }],
  ["simulate", "wide", { ...ensemble, observe: ["S0"] }],
  ["simulate", "wide", { ...ensemble, observe: ["S0"], method: "tau", step: 0.1 }],
  ["simulate", "arrivals", { ...ensemble, stopWhen: "X >= 7", firings: true, histogram: true }],
  ["simulate", "arrivals", { ...ensemble, set: { b: "uniform(2,20)" }, observe: ["X^2/3"] }],
  ["sweep", "arrivals", { ...ensemble, vary: { b: [2, 20] } }],
  ...[
    { estimator: "auto", tolerance: 0.6 },
    { estimator: "monte-carlo", tolerance: 2 },
    { estimator: "multilevel", tolerance: 1, levels: [2, 3] },
    { estimator: "multilevel", tolerance: 1 },
    { estimator: "multilevel-rqmc", tolerance: 0.5, levels: [2, 3] },
    { estimator: "adaptive-multilevel", tolerance: 1, controls: [0.3, 0.1] },
    { estimator: "antithetic", paths: 256 },
    ...["horizon", "look-ahead", "regression", "hilbert", "batch:P,D"].map((sort) => ({
      estimator: "array-rqmc",
      steps: 10,
      paths: 128,
      sort,
    })),
    { estimator: "rqmc", steps: 10, paths: 128, pointSet: "lattice" },
    {
      estimator: "reduced-model",
      paths: 256,
      reduced: parseModel(`${DIMER}; M = 5; P = 100; D = 20; b = 7; g = 1`),
    },
  ].map((options): Case => ["estimate", "dimer", { ...mean, ...options }]),
  ["estimate", "bursting", { until: 1, estimator: "hybrid-limit", slow: ["come"], paths: 128 }],
  ...["auto", "weighted", "doubly-weighted", "state-dependent"].map((estimator): Case => [
    "probability",
    "arrivals",
    { until: 1, reach: "X >= 20", tolerance: "10%", budget: 1e6, estimator },
  ]),
  ...[
    "coupled",
    "common-path",
    "common-numbers",
    "independent",
    "coupled-implicit",
    "likelihood-ratio",
    "pathwise",
  ].map((estimator): Case => ["sensitivity", "arrivals", { ...slope, estimator }]),
  ["sensitivity", "dosed", { ...slope, relative: true }],
  ["infer", "arrivals", { ...fit, sampler: "exact" }],
  ["infer", "arrivals", { ...fit, sampler: "particle-mcmc", noise: "gaussian(1)" }],
  ...["abc-rejection", "abc-smc", "abc-mcmc"].map((sampler): Case => [
    "infer",
    "arrivals",
    { ...fit, sampler, threshold: 3 },
  ]),
  ["infer", "arrivals", { ...fit, sampler: "abc-multilevel", threshold: [6, 3] }],
];

const scratch = mkdtempSync(join(tmpdir(), "manyleap-"));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

function digestOf(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 16);
}

/** The wording of a warning or a refusal may change. */
async function outputOf([command, model, options]: Case, backend: string): Promise<string> {
  const checkpoint = mkdtempSync(join(scratch, "run-"));
  try {
    const given = { ...options, backend, seed: 1, threads: 1, checkpoint };
    const { run, warnings, ...found } = await manyleap[command](models[model], given);
    const keys = readdirSync(checkpoint).sort();
    const codes = warnings.map(({ code }) => code);
    return `${run.method}, ${run.steps} steps, numbers ${digestOf(found)}, keys ${digestOf(keys)} ${codes}`.trim();
  } catch (error) {
    if (error instanceof manyleap.ManyleapError) return error.name;
    throw error;
  }
}

// WebGPU's numbers depend on the driver. These are those of lavapipe 25.0.7 with AVX2.
const hasThatDriver = import.meta.env.MODE === "seeded";

describe.each(["cpu", "gpu", "wasm"])("on the %s", (backend) => {
  test.runIf(backend !== "gpu" || hasThatDriver).each(
    cases.map((each) => {
      const options = Object.entries(each[2]).filter(
        ([name]) => !["data", "reduced"].includes(name),
      );
      const words = options.map(
        ([name, value]) => `${name}=${JSON.stringify(value).replaceAll('"', "")}`,
      );
      return [`${each[0]} ${each[1]} ${words.join(" ")}`, each] as const;
    }),
  )("%s", async (_, each) => expect(await outputOf(each, backend)).toMatchSnapshot());
});
