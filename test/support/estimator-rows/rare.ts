import { reduction, value } from "../estimator-figures.js";
import { quickOnGpu, rowsOf, slow, slowOnCpu, slowOnGpu } from "./row.js";

const master = rowsOf("the master equation");
const rare = { until: 100, reach: "S >= 80" };
const uncommon = { until: 100, reach: "S >= 65", paths: 50_000 };

export const rareRows = [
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
