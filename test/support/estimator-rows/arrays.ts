import { reduction, value } from "../estimator-figures.js";
import { both, rowsOf, slow, slowOnCpu, slowOnGpu } from "./row.js";

const puchhammer = rowsOf("Puchhammer et al. 2021");
const arrays = { estimator: "array-rqmc", paths: 2 ** 13, replications: 24, observe: ["S1"] };
const schlogl = { ...arrays, until: 4, steps: 16 };
const longSchlogl = { ...arrays, until: 16, steps: 128 };
const isomerisation = { ...arrays, until: 1.6, steps: 8 };
const langevin = { ...isomerisation, method: "langevin", pointSet: "lattice-baker" };
const pka = { ...arrays, until: 0.05, steps: 256, paths: 2 ** 12 };
const enzyme = { ...arrays, until: 2 ** 17, steps: 1024, paths: 2 ** 12, replications: 16 };

/** A reduction from so few arrays is rough, so a third of the separate program's has to do. */
const third = (figure: number) => reduction(Math.round(figure / 3));

export const arrayRows = [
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
  // The paper's own figure, and for the CPU's smaller arrays that scaled by its rate of 2.01.
  puchhammer(
    slowOnGpu,
    "puchhammer2021-isomerisation",
    { ...langevin, paths: 2 ** 19, replications: 16 },
    value(100),
    third(1.9e8),
  ),
  puchhammer(slowOnCpu, "puchhammer2021-isomerisation", langevin, value(100), third(2.85e6)),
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
