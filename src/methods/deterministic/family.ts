// What the methods have in common that compute their answer and draw no paths.
import { DEFAULT_TOLERANCES } from "../../numerics/ode/system.js";
import { numberWhere, positive } from "../../options/kinds.js";

export const withoutSampling = {
  family: "without sampling",
  deterministic: true,
  order: () => Infinity,
  cost: "event",
} as const;

export const toleranceOptions = {
  relativeTolerance: {
    placeholder: "E",
    help: "the error allowed in a step, relative to each value",
    kind: numberWhere("a number from 1e-14 to 0.1", (value) => value >= 1e-14 && value <= 0.1),
    fallback: DEFAULT_TOLERANCES.relativeTolerance,
  },
  absoluteTolerance: {
    placeholder: "E",
    help: "the error allowed in a step near 0; at its default, it is scaled to each quantity",
    kind: positive,
    fallback: DEFAULT_TOLERANCES.absoluteTolerance,
  },
};
