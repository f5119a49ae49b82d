// The interface that every estimator of `sensitivity` implements, and the experiments that it
// designs.
import type { Job } from "../../backends/contract.js";
import type { Decide } from "../../execution/decisions.js";
import type { Probe } from "../../execution/probe.js";
import type { Warning } from "../../model/errors.js";
import { apply, literal, time, type Expression } from "../../model/expression.js";
import type { OptionTable, Settings } from "../../options/table.js";
import type { PlannerRules } from "../format-1.js";
import type { Goal } from "../sampling/goal.js";
import type { Setup } from "../setup/index.js";
import type { Listed } from "../setup/refusals.js";
import type { SensitivityParameter } from "./parameters.js";

/** Where one sensitivity stands: by the indices of its parameter, observable and output time. */
export interface SensitivityIndex {
  parameter: number;
  observable: number;
  time: number;
}

/** Replicates whose means are sensitivities. */
export interface Experiment {
  job: Job;
  /** By entry. An entry without a place is not reported. */
  places: (SensitivityIndex | undefined)[];
}

export interface SensitivityProblem {
  setup: Setup;
  parameters: SensitivityParameter[];
  goal: Goal;
  probe: Probe;
  decide: Decide;
  rules: PlannerRules;
}

export interface SensitivityDesign {
  /** Whether some step is too fine for 32-bit arithmetic. */
  needsCpu?: boolean;
  warnings?: Warning[];
  /** By parameter, the step of its finite difference. */
  deltas?: number[];
  /** `roughMeans` gives the observables' means by entry, from a pilot. */
  experiments(roughMeans: () => Promise<Float64Array>): Promise<Experiment[]> | Experiment[];
}

export interface SensitivityEstimator<
  Table extends OptionTable = OptionTable,
> extends Listed<Table> {
  bias: string;
  /** The methods that it runs by, beside `auto`. Left out, it takes any. */
  methods?: readonly string[];
  /** Throws, before any path of the study is drawn, if the estimator cannot do what is asked. */
  design(
    problem: SensitivityProblem,
    settings: Settings<Table>,
  ): SensitivityDesign | Promise<SensitivityDesign>;
}

/** Ties an entry's functions to the types of its options. */
export function defineSensitivityEstimator<Table extends OptionTable>(
  entry: SensitivityEstimator<Table>,
): SensitivityEstimator<Table> {
  return entry;
}

/** A formula of the time is tabulated at no more output times than this. */
const MOST_KNOTS = 128;

/** The output time whose value `byTime` takes for this one. */
export function knotOf(index: number, times: readonly number[]): number {
  const stride = Math.ceil(times.length / MOST_KNOTS);
  return Math.min(times.length - 1, Math.ceil(index / stride) * stride);
}

/** A formula that takes given values at the output times. */
export function byTime(
  times: readonly number[],
  valueAt: (index: number) => Expression,
): Expression {
  const knots = [...new Set(times.map((_, index) => knotOf(index, times)))];
  const pieces = knots.flatMap((knot) => [
    valueAt(knot),
    apply("lessOrEqual", [time, literal(times[knot])]),
  ]);
  return knots.length > 1 ? apply("piecewise", pieces.slice(0, -1)) : pieces[0];
}
