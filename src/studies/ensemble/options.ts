// What `simulate` and `sweep` can report beside the mean and sd.
import { flag, numberList, numberWhere, someText, whole } from "../../options/kinds.js";
import type { Settings } from "../../options/table.js";

/** These decide which paths are drawn, and what is observed of each. */
export const pathOptions = {
  paths: { placeholder: "N", help: "how many paths to draw", kind: whole(1), fallback: 1000 },
  firings: { help: "also report how often each reaction has fired", kind: flag },
  stopWhen: {
    placeholder: "CONDITION",
    help: "stop each path when this first holds, and report when that was",
    kind: { ...someText("a condition, such as 'X >= 100'"), holds: "formulas" as const },
  },
};

export const ensembleOptions = {
  ...pathOptions,
  quantiles: {
    placeholder: "LIST",
    help: "report these quantiles at every output time, such as 0.05,0.5,0.95",
    kind: numberList(
      "a list of numbers from 0 to 1",
      (values) => values.length > 0 && values.every((value) => value >= 0 && value <= 1),
    ),
  },
  histogram: { help: "report how often each value occurs at every output time", kind: flag },
  covariance: { help: "report the covariance of every two observables", kind: flag },
  timeAverage: { help: "report each path's average over the output times", kind: flag },
  burnIn: {
    placeholder: "T",
    help: "leave the times before T out of --time-average",
    kind: numberWhere("a number from 0 up", (value) => value >= 0),
  },
};

export type EnsembleSettings = Settings<typeof ensembleOptions>;
