import { levelMean, levelVariance, value } from "../estimator-figures.js";
import { quickOnGpu, rowsOf, slow, slowOnCpu, slowIn32Bits } from "./row.js";

const anderson = rowsOf("Anderson and Higham 2012");
const lester = rowsOf("Lester et al. 2015");
const gene = { until: 1, observe: ["D"], estimator: "multilevel" };
const adaptive = { estimator: "adaptive-multilevel", observe: ["S3"] };

export const multilevelRows = [
  anderson(
    slowIn32Bits,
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
    slowIn32Bits,
    "anderson2012-gene",
    { ...gene, levels: [2, 5], biased: true, tolerance: 2 },
    value(3694.5, 0.5),
  ),
  anderson(
    slowIn32Bits,
    "anderson2012-gene",
    { ...gene, levels: [2, 7], biased: true, tolerance: 2 },
    value(3712.6, 0.5),
  ),
  anderson(
    slowIn32Bits,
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
    slowIn32Bits,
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
    slowIn32Bits,
    "lester2015-growth",
    { ...adaptive, until: 100, controls: [0.2, 0.04], tolerance: 8 },
    value(1535.73),
    levelMean(1, 7.8, 0.4),
    levelVariance(1, 162.8, 8),
    levelVariance(2, 39.1, 6),
  ),
];
