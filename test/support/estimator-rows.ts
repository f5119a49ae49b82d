import {
  type EstimatorFigure,
  type EstimatorRow,
  levelMean,
  levelVariance,
  reduction,
  value,
} from "./estimator-figures.js";

type Where = Pick<EstimatorRow, "quick" | "slow">;

const both: Where = { quick: ["cpu", "gpu"] };
const quickOnGpu: Where = { quick: ["gpu"], slow: ["cpu"] };
const slow: Where = { slow: ["cpu", "gpu"] };
const slowOnGpu: Where = { slow: ["gpu"] };
const slowOnCpu: Where = { slow: ["cpu"] };

const rowsOf =
  (source: string) =>
  (
    where: Where,
    model: string,
    options: EstimatorRow["options"],
    ...figures: EstimatorFigure[]
  ): EstimatorRow => ({ source, model, options, figures, ...where });

const puchhammer = rowsOf("Puchhammer et al. 2021");
const arrays = { estimator: "array-rqmc", paths: 2 ** 13, replications: 24, observe: ["S1"] };
const schlogl = { ...arrays, until: 4, steps: 16 };
const longSchlogl = { ...arrays, until: 16, steps: 128 };
const isomerisation = { ...arrays, until: 1.6, steps: 8 };
const pka = { ...arrays, until: 0.05, steps: 256, paths: 2 ** 12 };
const enzyme = { ...arrays, until: 2 ** 17, steps: 1024, paths: 2 ** 12, replications: 16 };

/** A reduction from so few arrays is rough, so a third of the separate program's has to do. */
const third = (figure: number) => reduction(Math.round(figure / 3));

const arrayRows = [
  puchhammer(
    both,
    "puchhammer2021-schlogl-1d",
    { ...schlogl, replications: 16 },
    value(309.0363),
    reduction(500),
  ),
  puchhammer(
    slowOnGpu,
    "puchhammer2021-schlogl-1d",
    { ...schlogl, paths: 2 ** 16 },
    value(309.0363),
    third(6094),
  ),
  puchhammer(
    slowOnGpu,
    "puchhammer2021-schlogl-1d",
    { ...schlogl, pointSet: "lattice" },
    value(309.0363),
    third(213),
  ),
  puchhammer(
    slowOnGpu,
    "puchhammer2021-schlogl-1d",
    { ...schlogl, pointSet: "lattice-baker" },
    value(309.0363),
    third(1962),
  ),
  puchhammer(
    slowOnGpu,
    "puchhammer2021-schlogl-1d",
    { ...schlogl, estimator: "rqmc" },
    value(309.0363),
    third(9),
  ),
  puchhammer(
    slowOnGpu,
    "puchhammer2021-schlogl-1d",
    { ...longSchlogl, observe: ["S1", "S1 > 300"] },
    value(318.2678),
    value(0.492264, 0, 1),
  ),
  puchhammer(slow, "puchhammer2021-isomerisation", isomerisation, value(100), third(1546)),
  puchhammer(
    slow,
    "puchhammer2021-isomerisation",
    { ...isomerisation, pointSet: "lattice" },
    value(100),
    third(912),
  ),
  puchhammer(
    slow,
    "puchhammer2021-isomerisation",
    { ...isomerisation, pointSet: "lattice-baker" },
    value(100),
    third(1296),
  ),
  // The paper's 1.9e8 at 2^19 chains, scaled by its rate of 2.01.
  puchhammer(
    slow,
    "puchhammer2021-isomerisation",
    { ...isomerisation, method: "langevin", pointSet: "lattice-baker" },
    value(100),
    third(2.85e6),
  ),
  puchhammer(
    slow,
    "puchhammer2021-schlogl",
    { ...schlogl, sort: "batch:S1,S2" },
    value(243.114, 0.004),
    third(1276),
  ),
  puchhammer(
    slowOnGpu,
    "puchhammer2021-schlogl",
    { ...schlogl, sort: "species:S1" },
    value(243.114, 0.004),
    third(1368),
  ),
  puchhammer(
    slowOnGpu,
    "puchhammer2021-schlogl",
    { ...schlogl, sort: "look-ahead" },
    value(243.114, 0.004),
    third(1713),
  ),
  puchhammer(
    slowOnGpu,
    "puchhammer2021-schlogl",
    { ...schlogl, sort: "regression" },
    value(243.114, 0.004),
    third(1713),
  ),
  puchhammer(
    slowOnGpu,
    "puchhammer2021-schlogl",
    { ...schlogl, sort: "hilbert" },
    value(243.114, 0.004),
    third(334),
  ),
  puchhammer(
    slowOnGpu,
    "puchhammer2021-pka",
    { ...pka, observe: ["PKA"], sort: "batch:PKA,cAMP" },
    value(19663.627, 0.003),
    third(822),
  ),
  puchhammer(
    slowOnGpu,
    "puchhammer2021-pka",
    { ...pka, observe: ["PKA"], sort: "look-ahead" },
    value(19663.627, 0.003),
    third(281),
  ),
  puchhammer(
    slowOnGpu,
    "puchhammer2021-pka",
    { ...pka, observe: ["PKAr"], sort: "look-ahead", pointSet: "lattice" },
    value(716.594, 0.001),
    third(121),
  ),
  puchhammer(
    slowOnGpu,
    "puchhammer2021-enzyme",
    { ...enzyme, sort: "look-ahead" },
    value(61512.46, 0.01),
    third(7605),
  ),
  puchhammer(
    slowOnGpu,
    "puchhammer2021-enzyme",
    { ...enzyme, observe: ["S2"], sort: "species:S1" },
    value(4023.533, 0.006),
    third(1026),
  ),
];

const anderson = rowsOf("Anderson and Higham 2012");
const lester = rowsOf("Lester et al. 2015");
const gene = { until: 1, observe: ["D"], estimator: "multilevel" };
const adaptive = { estimator: "adaptive-multilevel", observe: ["S3"] };

const multilevelRows = [
  anderson(
    slowOnGpu,
    "anderson2012-gene",
    { ...gene, levels: [2, 5], tolerance: 2 },
    value(3714.2, 0.5),
    levelMean(0, 3187.07, 0.36),
    levelVariance(0, 1.0295e6, 500),
    levelMean(1, 350.2, 0.18),
    levelVariance(1, 16233, 40),
    levelMean(2, 117.44, 0.13),
    levelVariance(2, 2680, 29),
    levelMean(3, 39.4, 0.13),
    levelVariance(3, 644, 34),
    levelMean(4, 19.85, 0.16),
  ),
  anderson(
    slowOnGpu,
    "anderson2012-gene",
    { ...gene, levels: [2, 5], biased: true, tolerance: 2 },
    value(3694.5, 0.5),
  ),
  anderson(
    slowOnGpu,
    "anderson2012-gene",
    { ...gene, levels: [2, 7], biased: true, tolerance: 2 },
    value(3712.6, 0.5),
  ),
  anderson(
    slowOnGpu,
    "anderson2012-gene",
    { ...gene, observe: ["D^2"], tolerance: 3e4 },
    value(1.5035e7, 4e3),
  ),
  anderson(
    quickOnGpu,
    "anderson2012-gene",
    { ...gene, estimator: "multilevel-rqmc", tolerance: 2 },
    value(3714.2, 0.5),
  ),
  anderson(
    slow,
    "anderson2012-isomerisation",
    { ...gene, observe: ["A"], levels: [2, 5], tolerance: 0.15 },
    value(1000),
    levelVariance(0, 556.4),
    levelVariance(1, 7.4, 0.05),
    levelVariance(2, 2.22, 0.02),
    levelVariance(3, 1.11, 0.02),
    levelVariance(4, 0.8, 0.01),
  ),
  anderson(
    slow,
    "anderson2012-viral",
    {
      until: 20,
      observe: ["V"],
      estimator: "reduced-model",
      reduced: "anderson2012-viral-reduced",
      tolerance: 0.3,
    },
    value(13.91, 0.035),
    levelMean(0, 13.935, 0.013),
    levelVariance(0, 96.7),
    levelVariance(1, 1.44, 0.09),
  ),
  lester(
    slowOnGpu,
    "lester2015-dimerisation",
    { ...adaptive, until: 30, controls: [0.3, 0.1, 0.03], tolerance: 2 },
    value(20591.6, 0.5),
    levelMean(0, 20827.4, 0.6),
    levelMean(1, -192.4, 1),
    levelMean(2, -37.6, 0.4),
  ),
  lester(
    slowOnCpu,
    "lester2015-dimerisation",
    { ...adaptive, until: 30, controls: [0.3, 0.1], biased: true, tolerance: 4 },
    levelMean(0, 20827.4, 0.6),
    levelMean(1, -192.4, 1),
  ),
  lester(
    slowOnGpu,
    "lester2015-growth",
    { ...adaptive, until: 100, controls: [0.2, 0.04], tolerance: 8 },
    value(1535.73),
    levelMean(1, 7.8, 0.4),
    levelVariance(1, 162.8, 8),
    levelVariance(2, 39.1, 6),
  ),
];

const maginnis = rowsOf("Maginnis et al. 2019");
const levien = rowsOf("Levien and Bressloff 2017");
const pairs = { estimator: "antithetic", until: 10, paths: 20_000 };
const limit = {
  estimator: "hybrid-limit",
  until: 10,
  observe: ["M"],
  slow: ["switch_off", "switch_on"],
};

/** Twice the variance of a pair's mean, summed over the observables, times `weight`. */
const scaledError = (expected: number, error: number, weight = 1): EstimatorFigure => ({
  what: weight === 1 ? "scaled MSE" : "integrated scaled MSE",
  value: expected,
  error,
  read({ estimates, run }) {
    const paths = Number(run.options.paths);
    const sum = estimates.reduce((total, each) => total + Number(each.standardError) ** 2, 0);
    // As for one variance with a kurtosis of 5, which a sum of several can only better.
    return { value: weight * paths * sum, standardError: expected * Math.sqrt(8 / paths) };
  },
});
const midpoints = {
  ...pairs,
  until: 9.9,
  times: Array.from({ length: 50 }, (_, at) => (2 * at + 1) / 10),
};

const controlRows = [
  maginnis(
    slow,
    "maginnis2019-poisson",
    { ...pairs, blockLength: 2.5, depth: 0 },
    value(10),
    scaledError(0.9304, 0),
  ),
  maginnis(
    slow,
    "maginnis2019-poisson",
    { ...midpoints, blockLength: 2.5, depth: 0 },
    scaledError(8.4311, 0, 0.2),
  ),
  maginnis(
    slow,
    "maginnis2019-poisson",
    { ...midpoints, blockLength: 10, depth: 0 },
    scaledError(17.334, 0, 0.2),
  ),
  maginnis(
    both,
    "maginnis2019-poisson",
    { ...midpoints, blockLength: 10, depth: 2 },
    scaledError(6.257, 0.009, 0.2),
  ),
  maginnis(
    slow,
    "maginnis2019-gene",
    { ...pairs, blockLength: 20, depth: 3 },
    value(82.7212),
    value(99.5476, 0, 1),
  ),
  maginnis(
    slow,
    "maginnis2019-gene",
    { ...midpoints, blockLength: 5, depth: 0 },
    scaledError(53.3, 0.1, 0.2),
  ),
  maginnis(
    slow,
    "maginnis2019-gene",
    { ...midpoints, blockLength: 20, depth: 3 },
    scaledError(31.69, 0.08, 0.2),
  ),
  maginnis(
    slow,
    "maginnis2019-aerosol",
    { ...pairs, paths: 1000, observe: ["Ml"], blockLength: 100, depth: 0 },
    value(6959.7, 0.13),
  ),
  maginnis(
    slowOnCpu,
    "maginnis2019-aerosol",
    { ...midpoints, paths: 1000, blockLength: 100, depth: 0 },
    scaledError(1336, 9, 0.2),
  ),
  levien(
    { quick: ["cpu"] },
    "levien2017-gene-switch",
    { ...limit, tolerance: 1.5 },
    value(57.7794),
    levelMean(1, 0),
    levelVariance(1, 57.779),
  ),
  levien(
    slowOnCpu,
    "levien2017-gene-feedback",
    { ...limit, tolerance: 0.8 },
    value(67.9705),
    levelMean(0, 67.85, 0.03),
    levelVariance(1, 80.1, 1.3),
  ),
  levien(
    slowOnCpu,
    "levien2017-goutsias",
    {
      ...limit,
      until: 5,
      observe: ["M", "D", "RNA"],
      slow: ["r3", "r4", "r5", "r6"],
      negligible: ["r1", "r2", "r7", "r8"],
      tolerance: 0.3,
    },
    value(29.94, 0.04),
    value(135.09, 0.02, 1),
    value(1.985, 0.002, 2),
  ),
];

const master = rowsOf("the master equation");
const rare = { until: 100, reach: "S >= 80" };
const uncommon = { until: 100, reach: "S >= 65", paths: 50_000 };

const rareRows = [
  master(
    slow,
    "gillespie2013-rare-birth-death",
    { ...uncommon, estimator: "weighted" },
    value(2.290662e-3),
    reduction(3),
  ),
  master(
    quickOnGpu,
    "gillespie2013-rare-birth-death",
    { ...uncommon, estimator: "weighted", bias: { birth: 1.2, death: 1 / 1.2 } },
    value(2.290662e-3),
  ),
  master(
    slowOnGpu,
    "gillespie2013-rare-birth-death",
    { ...rare, estimator: "doubly-weighted", tolerance: 2e-8 },
    value(2.985961e-7),
  ),
  master(
    slowOnCpu,
    "gillespie2013-rare-birth-death",
    { ...rare, estimator: "state-dependent", tolerance: 6e-9 },
    value(2.985961e-7),
  ),
];

export const estimatorRows = [...arrayRows, ...multilevelRows, ...controlRows, ...rareRows];
