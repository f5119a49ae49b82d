// The list of the estimators of `sensitivity`.
import type { GivenToAny } from "../../options/table.js";
import { likelihoodRatio, pathwise } from "./derivatives.js";
import type { SensitivityEstimator } from "./design.js";
import { differences } from "./differences.js";

const entries = [...differences, likelihoodRatio, pathwise] as const;

/** The first is the default. */
export const sensitivityEstimators: readonly SensitivityEstimator[] = entries;

export type SensitivityEstimatorOptions = GivenToAny<(typeof entries)[number]>;
