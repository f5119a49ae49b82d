import { allFeatures } from "../../model/analysis/features.js";
import { DEFAULT_TOLERANCES } from "../../numerics/ode/system.js";
import { defineMethod } from "../definition.js";
import { numberWhere, positive, whole } from "../../options/kinds.js";

const toleranceOptions = {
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

const computed = { family: "without sampling", deterministic: true } as const;

export const methodsWithoutSampling = [
  defineMethod({
    ...computed,
    name: "ode",
    summary: "Solves the rate equations with adaptive steps, stiff ones too; it has no noise",
    paper: "Kurtz 1972",
    bias: "rate-equations",
    amounts: "real",
    options: toleranceOptions,
    support: { cpu: allFeatures.filter((feature) => feature !== "delays") },
    kernel: (tolerances) => ({ name: "ode", ...tolerances }),
  }),
  defineMethod({
    ...computed,
    name: "lna",
    summary: "Adds normal noise to the rate equations; sound at large counts with a single mode",
    paper: "van Kampen 1961",
    bias: "linear-noise",
    amounts: "real",
    options: toleranceOptions,
    support: { cpu: ["timed-events", "time-dependent-rates"] },
    kernel: (tolerances) => ({ name: "lna", ...tolerances }),
  }),
  defineMethod({
    ...computed,
    name: "fsp",
    summary: "Solves the master equation to an error bound; whole distributions of small models",
    paper: "Munsky and Khammash 2006",
    bias: "projection",
    amounts: "whole",
    options: {
      errorBound: {
        placeholder: "E",
        help: "the most probability that may be left out",
        kind: numberWhere(
          "a number from 1e-100 to 0.1",
          (value) => value >= 1e-100 && value <= 0.1,
        ),
        fallback: 1e-9,
      },
      maxStates: {
        placeholder: "N",
        help: "the most states that may be held at once",
        kind: whole(1, 1e7),
        fallback: 1e6,
      },
    },
    support: { cpu: [] },
    kernel: (bounds) => ({ name: "fsp", ...bounds }),
  }),
] as const;
