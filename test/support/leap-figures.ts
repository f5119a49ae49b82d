// What each leaping method gives on the papers' models, its bias included. A figure is the paper's,
// a closed form, or that of a separate f64 program with the same steps; `error` is its own.
// So a method takes its paper's leaps here, even where exact steps would be faster.
import { methodNamed } from "../../src/methods/index.js";
import { loadModel, simulate } from "../../src/node/index.js";

type Tally = "steps" | "rejected" | "bounded" | "exactSteps";

export interface LeapFigure {
  kind: "mean" | "sd" | "tally";
  /** An observable, or a tally per path. */
  of: string;
  value: number;
  error: number;
  /** A tally's sd from path to path. */
  spread?: number;
}

export interface LeapRow {
  model: string;
  options: { method: string; until: number; [name: string]: unknown };
  paths: number;
  figures: LeapFigure[];
  /** Left to the conformance run. */
  isSlow?: boolean;
}

const mean = (of: string, value: number, error = 0) =>
  ({ kind: "mean", of, value, error }) as const;
const sd = (of: string, value: number, error = 0) => ({ kind: "sd", of, value, error }) as const;
const tally = (of: Tally, value: number, error: number, spread: number) =>
  ({ kind: "tally", of, value, error, spread }) as const;

const row = (model: string, options: LeapRow["options"], paths: number, ...figures: LeapFigure[]) =>
  ({ model, options, paths, figures }) as LeapRow;
const slow = (each: LeapRow): LeapRow => ({ ...each, isSlow: true });

const decay = "gillespie2001-isomerisation";
const dimer = "auger2006-decaying-dimer";
const scarce = "auger2006-low-species";
const circuit = "yang2011-genetic-circuit";
const tenSteps = { until: 1.5, step: 0.15 };
const byDrift = { until: 200, tauRule: "drift" };
const hybridGene = { until: 1000, band: [5, 10], step: 1, mixedStep: 0.4 };

export const leapRows: LeapRow[] = [
  row(
    decay,
    { method: "tau", ...tenSteps },
    4000,
    mean("S1", 1e5 * 0.85 ** 10),
    sd("S1", 136.4, 0.05),
  ),
  row(
    "ansari2019-simple-stiff",
    { method: "tau", until: 1, step: 2e-4 },
    256,
    mean("S1", 375.79, 0.21),
  ),
  row(decay, { method: "midpoint-tau", ...tenSteps }, 4000, mean("S1", 22453.6, 1)),
  row(
    "ansari2019-simple-stiff",
    { method: "midpoint-tau", until: 1, step: 2e-3 },
    512,
    mean("S1", 375.908),
    mean("S3", 716.577),
  ),
  row(
    decay,
    { method: "langevin", ...tenSteps },
    4000,
    mean("S1", 1e5 * 0.85 ** 10),
    sd("S1", 136.4, 0.05),
  ),
  row(
    decay,
    { method: "langevin", ...tenSteps, midpoint: true },
    4000,
    mean("S1", 1e5 * 0.86125 ** 10),
  ),
  slow(
    row(
      "ansari2019-decay-dimer",
      { method: "langevin", until: 1, steps: 30_000 },
      256,
      sd("S1", 15.93, 0.29),
    ),
  ),

  row(decay, { method: "adaptive-tau", ...byDrift }, 512, tally("steps", 305.8, 0.1, 4.3)),
  slow(
    row(
      "gillespie2001-decaying-dimer",
      { method: "adaptive-tau", ...byDrift, until: 1000 },
      2000,
      tally("steps", 441.1, 0.3, 15),
      mean("S3", 17133, 2),
    ),
  ),
  row(
    "cao2006-chain",
    { method: "adaptive-tau", until: 0.1 },
    1024,
    mean("S3", 46.3, 0.03),
    tally("steps", 429.47, 0.005, 1),
    tally("exactSteps", 400, 0, 0),
  ),
  slow(
    row(
      "cao2006-chain",
      { method: "adaptive-tau", until: 0.1, tauRule: "total" },
      4000,
      mean("S3", 34.42, 0.03),
    ),
  ),
  slow(
    row(
      "cao2006-chain",
      { method: "adaptive-tau", until: 0.1, tauRule: "propensity" },
      4000,
      mean("S3", 46.34, 0.03),
    ),
  ),
  row(
    dimer,
    { method: "adaptive-tau", until: 10, tauRule: "total" },
    512,
    tally("steps", 91.6, 0.08, 4),
    sd("S1", 79.3, 0.9),
  ),
  slow(
    row(
      dimer,
      { method: "adaptive-tau", until: 10, tauRule: "propensity" },
      2000,
      tally("steps", 399.3, 0.08, 4),
      sd("S1", 52.5, 0.9),
    ),
  ),
  slow(
    row(
      dimer,
      { method: "adaptive-tau", until: 10 },
      2000,
      tally("steps", 399.3, 0.08, 4),
      sd("S1", 53, 0.9),
    ),
  ),
  slow(
    row(
      "cao2006-schlogl",
      { method: "adaptive-tau", until: 4 },
      1024,
      mean("X", 312.5, 2.2),
      mean("X < 250", 0.51, 0.005),
    ),
  ),

  row(
    decay,
    { method: "k-alpha", ...byDrift, epsilon: 0.15, midpoint: true },
    200,
    tally("steps", 70, 0, 0),
  ),
  // Pure decay dies out at a time that is nearly Gumbel's, with the exact process's mean of 12.09.
  row(
    decay,
    { method: "k-alpha", ...byDrift, until: 12, epsilon: 0.15, midpoint: true },
    2000,
    mean("S1 == 0", Math.exp(-1e5 * Math.exp(-12))),
  ),

  row(
    scarce,
    { method: "r-leap", until: 0.1, tauRule: "total", theta: 0.08 },
    10_000,
    mean("S3", 199.15, 0.05),
    mean("S1", 3.152, 0.005),
    tally("steps", 10.376, 0.02, 1),
  ),
  slow(
    row(
      scarce,
      { method: "r-leap", until: 0.1, tauRule: "total", theta: 0 },
      20_000,
      mean("S1", 3.266, 0.005),
      tally("steps", 44.58, 0.06, 16),
      tally("rejected", 0, 0, 0),
    ),
  ),
  slow(
    row(
      scarce,
      { method: "r-leap", until: 0.1, tauRule: "total", theta: 0.4 },
      20_000,
      mean("S1", 2.632, 0.005),
    ),
  ),
  row(
    dimer,
    { method: "r-leap", until: 10 },
    256,
    mean("S2", 13944, 2),
    tally("steps", 399.51, 0.04, 1.8),
  ),

  row(
    "lipkova2019-bacillus",
    { method: "s-leap", until: 10, epsilon: 0.05 },
    1024,
    tally("steps", 227.8, 0.2, 14),
    mean("S1", 136.05, 0.11),
    mean("S2", 31.05, 0.07),
    mean("S3", 251.3, 0.3),
  ),
  row(scarce, { method: "s-leap", until: 0.1, theta: 0.1 }, 10_000, mean("S3", 198.92, 0.04)),
  slow(
    row(
      dimer,
      { method: "s-leap", until: 10 },
      2000,
      mean("S2", 13944.6, 2.1),
      tally("steps", 399.31, 0.03, 1.4),
    ),
  ),
  row(
    "lipkova2019-stiff-dimer",
    { method: "implicit-s-leap", until: 10, epsilon: 0.05 },
    100,
    mean("S1", 1354.9, 0.3),
    mean("S2", 9174, 3),
    mean("S3", 25057, 3),
    tally("steps", 415.94, 0.06, 1.9),
  ),
  row(
    "lipkova2019-stiff-dimer",
    { method: "implicit-s-leap", until: 10, epsilon: 0.05 },
    100,
    sd("S1", 8.7, 0.2),
  ),

  row(
    "rathinam2007-isomerisation",
    { method: "implicit-tau", until: 500, step: 10 },
    2000,
    mean("S1 == 1", 0.739, 0.008),
  ),
  row(
    "rathinam2007-isomerisation",
    { method: "implicit-tau", until: 30, step: 1, unrounded: true, set: { S1: 3000 } },
    2000,
    sd("S1", 16.33, 0.005),
  ),
  slow(
    row(
      "rathinam2007-genetic-circuit",
      { method: "implicit-tau", until: 200, step: 1 },
      2000,
      mean("A", 13.06, 0.06),
      tally("bounded", 0, 0, 0),
    ),
  ),
  row(
    "rathinam2007-isomerisation",
    { method: "trapezoidal-tau", until: 500, step: 10 },
    2000,
    mean("S1 == 1", 0.601, 0.008),
  ),
  row(
    "rathinam2007-isomerisation",
    { method: "trapezoidal-tau", until: 30, step: 1, unrounded: true, set: { S1: 3000 } },
    2000,
    sd("S1", 25.82, 0.005),
  ),
  slow(
    row(
      "rathinam2007-genetic-circuit",
      { method: "trapezoidal-tau", until: 200, step: 1 },
      2000,
      mean("A", 13.17, 0.06),
      tally("bounded", 13.08, 0.08, 4.5),
    ),
  ),
  slow(
    row(
      "yang2011-two-pairs",
      { method: "trapezoidal-tau", until: 2, step: 0.2 },
      10_000,
      mean("S1", 43.81, 0.02),
    ),
  ),

  row(
    "rathinam2007-isomerisation",
    { method: "remm-tau", until: 500, step: 10 },
    2000,
    mean("S1 == 1", 2 / 3),
  ),
  row(
    "rathinam2007-binding",
    { method: "remm-tau", until: 30, step: 1 },
    5000,
    mean("S1 == 0", 0.0675, 5e-5),
    mean("S1 == 1", 0.2928, 5e-5),
    mean("S1 == 3", 0.2114, 5e-5),
  ),
  slow(
    row(
      "rathinam2007-two-pairs",
      { method: "remm-tau", until: 1000, step: 10 },
      4000,
      tally("bounded", 0.967, 0.01, 1),
    ),
  ),
  slow(
    row(
      "rathinam2007-genetic-circuit",
      { method: "remm-tau", until: 200, step: 1, order: "sequential" },
      4000,
      mean("A", 14.26, 0.035),
      sd("A", 3.54, 0.03),
    ),
  ),
  slow(row(circuit, { method: "remm-tau", until: 5, step: 0.5 }, 20_000, mean("A", 13.61, 0.01))),

  row(
    circuit,
    { method: "integral-tau", until: 5, step: 0.5 },
    5000,
    mean("S1", 1.296, 0.003),
    mean("A", 13.271, 0.007),
    sd("A", 2.331, 0.006),
  ),
  row(
    circuit,
    { method: "integral-tau", until: 5, step: 0.5, order: "sequential" },
    5000,
    mean("S1", 1.306, 0.003),
    mean("A", 13.294, 0.008),
    sd("A", 2.575, 0.006),
  ),
  slow(
    row(
      "yang2011-chain",
      { method: "integral-tau", until: 0.2, step: 0.02 },
      20_000,
      mean("S1", 2.01, 0.01),
    ),
  ),
  slow(
    row(
      "yang2011-chain",
      { method: "integral-tau", until: 0.2, step: 0.02, order: "sequential" },
      20_000,
      mean("S1", 1.949, 0.01),
    ),
  ),
  slow(
    row(
      "yang2011-feedback-loop",
      { method: "integral-tau", until: 50, step: 1 },
      1024,
      mean("y", 204.2, 0.3),
    ),
  ),
  slow(
    row(
      "yang2011-feedback-loop",
      { method: "integral-tau", until: 50, step: 1, order: "sequential" },
      1024,
      mean("y", 160.6, 0.7),
    ),
  ),

  row(
    dimer,
    { method: "partitioned", until: 10, tauRule: "propensity", epsilon: 0.05 },
    1024,
    mean("S2", 13919.1, 0.9),
  ),
  row(
    "harris2006-clustering-v15",
    { method: "partitioned", until: 1000 },
    256,
    tally("steps", 677.8, 0.2, 6.3),
    tally("exactSteps", 677.8, 0.2, 6.3),
  ),
  slow(
    row(
      "harris2006-gene-expression-v15",
      { method: "partitioned", until: 1, tauRule: "propensity" },
      256,
      mean("P", 310, 3.7),
      mean("R", 148.9, 0.6),
    ),
  ),
  slow(
    row(
      "harris2006-clustering",
      { method: "partitioned", until: 1000 },
      60,
      tally("steps", 24_250, 70, 540),
    ),
  ),

  row(
    "trigotrindade2024-lotka-volterra",
    { method: "hybrid-tau", until: 1, band: [5, 10], step: 0.01, mixedStep: 0.001 },
    4000,
    mean("A", 343.4, 0.23),
  ),
  row(
    "trigotrindade2024-autorepressive",
    { method: "hybrid-tau", ...hybridGene },
    256,
    mean("mRNA", 25.16, 0.13),
    mean("P", 62.84, 0.33),
  ),
  slow(
    row(
      "trigotrindade2024-schlogl",
      { method: "hybrid-tau", until: 50, step: 0.25, mixedStep: 0.01 },
      4000,
      mean("S < 250", 0.5065, 0.002),
    ),
  ),
  row(
    "trigotrindade2024-autorepressive",
    { method: "hybrid-langevin", ...hybridGene },
    256,
    mean("mRNA", 25.21, 0.13),
    mean("P", 63.17, 0.33),
  ),
  // Normal draws have the means of Poisson's, so the chain's mean is that of hybrid-tau.
  row(
    "trigotrindade2024-lotka-volterra",
    { method: "hybrid-langevin", until: 1, band: [5, 10], step: 0.01, mixedStep: 0.001 },
    4000,
    mean("A", 343.4, 0.23),
  ),

  row(
    "bayati2009-delayed-immigration",
    { method: "d-leap", until: 6, step: 1.5 },
    10_000,
    mean("X", 100),
    sd("X", 10),
  ),
  row("bayati2009-delayed-pulse", { method: "d-leap", until: 6 }, 1024, mean("B", 405.7, 0.3)),
  slow(
    row(
      "bayati2009-hes1",
      { method: "d-leap", until: 100, epsilon: 0.01 },
      2000,
      mean("P", 2433, 4),
      sd("P", 218, 3),
    ),
  ),
];

export function titleOf({ model, options: { method, ...rest } }: LeapRow): string {
  const settings = Object.entries(rest).map(([name, value]) => `${name} ${JSON.stringify(value)}`);
  return `${method} on ${model.replace(/^\w+-/, "")} (${settings.join(", ").replaceAll('"', "")})`;
}

/** Ours, for each of the row's figures. */
export async function measure(
  each: LeapRow,
  draw: { paths: number; seed: number; backend: "cpu" | "gpu" | "wasm" },
) {
  const observe = [
    ...new Set(each.figures.flatMap(({ kind, of }) => (kind === "tally" ? [] : of))),
  ];
  const { run, observables } = await simulate(await loadModel(`test/models/${each.model}.ant`), {
    ...each.options,
    ...("asPublished" in methodNamed(each.options.method).options && { asPublished: true }),
    ...draw,
    times: [each.options.until],
    observe: [...observe, "0"],
    threads: 1,
  });
  return each.figures.map(({ kind, of, spread = 0 }) => {
    const root = Math.sqrt(draw.paths);
    if (kind === "tally")
      return { value: run[of as Tally] / draw.paths, standardError: spread / root };
    const course = observables[observe.indexOf(of)];
    const [average, deviation] = [course.mean[0] ?? NaN, course.sd[0] ?? NaN];
    return kind === "mean"
      ? { value: average, standardError: deviation / root }
      : { value: deviation, standardError: deviation / root / Math.SQRT2 };
  });
}
