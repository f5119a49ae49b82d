// Multilevel Monte Carlo with fixed steps. Anderson and Higham 2012, Multiscale Modeling and
// Simulation.
//
// 1. Estimate the mean from many tau-leaping paths of a coarse base level. Level l takes M^l leaps.
// 2. For each finer level, add the mean difference between coupled paths of that level and the one
//    before.
// 3. Add the mean difference between exact paths and coupled ones of the finest level, which
//    removes the bias.
//
// The paper's M is `refinement`, and its l0 and L are the two numbers of `levels`.
import { everywhere } from "../../../methods/support.js";
import { OptionError } from "../../../model/errors.js";
import { flag, numberList, whole } from "../../../options/kinds.js";
import type { Settings } from "../../../options/table.js";
import { defineEstimator, type Estimation } from "../estimator.js";
import { planMultilevel, type MultilevelDesign } from "./plan.js";

const MOST_LEAPS = 2 ** 30;

function isSpan(levels: readonly number[]): boolean {
  const [base, finest] = levels;
  return levels.length === 2 && levels.every(Number.isInteger) && base >= 0 && finest >= base;
}

export const biasOption = {
  help: "leave out the exact correction, and estimate the mean of the finest level's leaps",
  kind: flag,
};

export const levelOptions = {
  levels: {
    placeholder: "BASE,FINEST",
    help: "the levels, of M^level leaps each; default: a pilot picks them",
    kind: numberList("two rising whole numbers, such as 2,5", isSpan),
  },
  refinement: {
    placeholder: "M",
    help: "how many times more leaps each level takes than the one before",
    kind: whole(2, 64),
    fallback: 3,
  },
  biased: biasOption,
};

export function fixedLevels(
  { sampler: { job } }: Estimation,
  { levels, refinement, biased }: Settings<typeof levelOptions>,
): MultilevelDesign {
  if (levels && refinement ** levels[1] > Math.min(MOST_LEAPS, job.maxSteps)) {
    throw new OptionError(
      `Level ${levels[1]} has ${refinement}^${levels[1]} leaps, more than a path may take. ` +
        `Lower --levels.`,
    );
  }
  if (biased && !levels) {
    throw new OptionError("--biased needs --levels, since the finest level sets the bias.");
  }
  const span = levels && ([levels[0], levels[1]] as const);
  return { scheme: { refinement }, span, isBiased: biased };
}

export const multilevel = defineEstimator({
  name: "multilevel",
  summary: "Many coarse leaps, corrected by coupled pairs; unbiased, and best with many events",
  paper: "Anderson and Higham 2012",
  options: levelOptions,
  support: everywhere(["timed-events", "time-dependent-rates"]),
  methods: ["direct"],
  plan: (estimation, settings) => planMultilevel(estimation, fixedLevels(estimation, settings)),
});
