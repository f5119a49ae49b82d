// Defines `partitioned`, which sorts the reactions into four classes at every step.
import { flag, risingNumbers } from "../../../options/kinds.js";
import { defineMethod } from "../../define.js";
import { adaptiveStep, leap } from "../../leaping/family.js";
import { stepControl, stepControlOptions } from "../../leaping/options.js";

const options = {
  ...stepControlOptions,
  thresholds: {
    placeholder: "LIST",
    help: "the mean firings in a step from which a reaction is Poisson, normal and steady",
    kind: risingNumbers(3, "three rising numbers from 0, such as 3,100,10000"),
    fallback: [3, 100, 10_000],
  },
  keepNoise: { help: "treat no reaction as steady, however often it fires", kind: flag },
};

export const partitioned = defineMethod("partitioned", {
  ...leap,
  ...adaptiveStep,
  family: "mixed",
  summary: "Treats each reaction as exact, Poisson, normal or steady; for counts of many sizes",
  paper: "Harris and Clancy 2006",
  options,
  kernel: ({ thresholds, keepNoise, ...control }) => ({
    ...stepControl(control, ["species", "propensity"]),
    /** The mean firings from which a reaction is Poisson, normal and, if there is a third, deterministic. */
    thresholds: keepNoise ? thresholds.slice(0, 2) : thresholds,
  }),
});
