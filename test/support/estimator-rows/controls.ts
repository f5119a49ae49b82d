import { type EstimatorFigure, levelMean, levelVariance, value } from "../estimator-figures.js";
import { both, rowsOf, slow, slowOnCpu } from "./row.js";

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

export const controlRows = [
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
