// The goal of an estimate, a tolerance or a number of paths, with its options.
import { OptionError } from "../../model/errors.js";
import { normalQuantile } from "../../numerics/distributions/normal.js";
import { varianceOf, type Moments } from "../../numerics/statistics/moments.js";
import { fraction, numberOrText, positive, whole } from "../../options/kinds.js";
import type { Kind, Settings } from "../../options/table.js";
import type { ConfidenceInterval } from "./sample.js";

type Tolerance = number | `${number}%`;

const tolerance: Kind<Tolerance> = {
  expected: "a number above 0, or a share such as 1%",
  accepts: (value): value is Tolerance =>
    typeof value === "string"
      ? value.endsWith("%") && positive.accepts(numberOrText(value.slice(0, -1)))
      : positive.accepts(value),
  fromTexts: ([text]) => numberOrText(text),
};

const DEFAULT_BUDGET = 1e12;

export const goalOptions = {
  tolerance: {
    placeholder: "E",
    help: "the half-width of the interval, absolute (0.5) or relative (1%)",
    kind: tolerance,
  },
  confidence: {
    placeholder: "C",
    help: "the probability that the interval holds the true value",
    kind: fraction,
    fallback: 0.95,
  },
  paths: { placeholder: "N", help: "how many samples, in place of --tolerance", kind: whole(2) },
  budget: {
    placeholder: "STEPS",
    help: "the most steps to spend on reaching the tolerance; default: 1e12",
    kind: whole(1),
  },
};

/** When to stop: at a number of samples, or else at a half-width. */
export interface Goal {
  confidence: number;
  paths: number | undefined;
  /** The half-width that may be left is `absolute` + `relative` × |value|. One of them is 0. */
  absolute: number;
  relative: number;
  budget: number;
}

export function goalOf(settings: Settings<typeof goalOptions>): Goal {
  const { tolerance, confidence, paths, budget } = settings;
  if (tolerance === undefined && paths === undefined) {
    throw new OptionError("Say how well to estimate, with --tolerance (0.5, or 1%) or --paths.");
  }
  if (paths !== undefined && (tolerance ?? budget) !== undefined) {
    const other = tolerance === undefined ? "--budget" : "--tolerance";
    throw new OptionError(`--paths and ${other} both set the size of the run. Give one of them.`);
  }
  return {
    confidence,
    paths,
    absolute: typeof tolerance === "number" ? tolerance : 0,
    relative: typeof tolerance === "string" ? parseFloat(tolerance) / 100 : 0,
    budget: paths === undefined ? (budget ?? DEFAULT_BUDGET) : Infinity,
  };
}

export function allowedError({ absolute, relative }: Goal, value: number): number {
  return absolute + relative * Math.abs(value);
}

export function normalCriticalValue(confidence: number): number {
  return normalQuantile((1 + confidence) / 2);
}

/**
 * Roughly how many plain paths the goal needs. If the probe's few paths all agree, the rule of
 * three gives the number.
 */
export function plainPathsFor(goal: Goal, probe: Moments): number {
  const criticalValue = normalCriticalValue(goal.confidence);
  return probe.mean.reduce((most, mean, entry) => {
    const error = allowedError(goal, mean);
    const paths = Math.max(3 / error, varianceOf(probe, entry) * (criticalValue / error) ** 2);
    return Number.isFinite(paths) ? Math.max(most, paths) : most;
  }, 0);
}

export function meetsGoal(
  goal: Goal,
  { value, criticalValue, standardError }: ConfidenceInterval,
): boolean {
  return goal.paths !== undefined || criticalValue * standardError <= allowedError(goal, value);
}

export function hasConverged(goal: Goal, interval: ConfidenceInterval): boolean {
  return Number.isFinite(interval.value) && meetsGoal(goal, interval);
}
