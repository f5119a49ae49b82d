import type { GivenToAny } from "../../options/table.js";
import { likelihoodRatio, pathwise } from "./derivatives.js";
import type { Differentiator } from "./design.js";
import { differences } from "./differences.js";

const entries = [...differences, likelihoodRatio, pathwise] as const;

/** The estimators of `sensitivity`. The first is the default. */
export const differentiators: readonly Differentiator[] = entries;

export type DifferentiatorOptions = GivenToAny<(typeof entries)[number]>;
