import { allFeatures } from "../../model/features.js";
import { defineMethod } from "./entry.js";
import { numberWhere, positive } from "./kinds.js";

export const methodsWithoutSampling = [
  defineMethod({
    name: "ode",
    family: "without sampling",
    summary: "Solves the rate equations with adaptive steps, stiff ones too; it has no noise",
    paper: "Kurtz 1972",
    bias: "rate-equations",
    amounts: "real",
    deterministic: true,
    options: {
      relativeTolerance: {
        placeholder: "E",
        help: "the error allowed in a step, relative to each value",
        kind: numberWhere("a number from 1e-14 to 0.1", (value) => value >= 1e-14 && value <= 0.1),
        fallback: 1e-8,
      },
      absoluteTolerance: {
        placeholder: "E",
        help: "the error allowed in a step, for values near 0",
        kind: positive,
        fallback: 1e-12,
      },
    },
    support: { cpu: allFeatures.filter((feature) => feature !== "delays") },
    kernel: (tolerances) => ({ name: "ode", ...tolerances }),
  }),
] as const;
