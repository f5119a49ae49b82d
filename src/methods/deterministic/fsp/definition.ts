// Defines `fsp`, the finite state projection of the master equation.
import type { MeanRequest } from "../../../master-equation/projection.js";
import { numberWhere, whole } from "../../../options/kinds.js";
import type { Settings } from "../../../options/table.js";
import { defineMethod } from "../../define.js";
import { withoutSampling } from "../family.js";

export const fspOptions = {
  errorBound: {
    placeholder: "E",
    help: "the most probability that may be left out",
    kind: numberWhere("a number from 1e-100 to 0.1", (value) => value >= 1e-100 && value <= 0.1),
    fallback: 1e-9,
  },
  maxStates: {
    placeholder: "N",
    help: "the most states that may be held at once",
    kind: whole(1, 1e7),
    fallback: 1e6,
  },
};

export const fsp = defineMethod("fsp", {
  ...withoutSampling,
  summary: "Solves the master equation to an error bound; whole distributions of small models",
  paper: "Munsky and Khammash 2006",
  bias: "projection",
  amounts: "whole",
  options: fspOptions,
  kernel: (bounds): Settings<typeof fspOptions> & { forMeans?: MeanRequest } => bounds,
  support: { cpu: ["timed-events", "time-dependent-rates", "bursts"] },
  reportsOnly: "distributions",
  alternative: "paths instead, by --method direct or --estimator auto",
  fewerSteps: () => "draw paths with --method direct",
  tooManySteps: (limit) => `The master equation took more than ${limit} steps`,
});
