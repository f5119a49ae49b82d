import type { Estimate, EstimateResult, Level } from "../formats/results/types.js";
import type { Job } from "../methods/batch.js";
import type { Kernel } from "../methods/kernels.js";
import type { Warning } from "../model/errors.js";
import { kurtosisOf, varianceOf } from "../numerics/moments.js";
import { isBlindZero } from "./estimators/allocation.js";
import type { Outcome } from "./estimators/estimator.js";
import { type Interval, intervalsOf } from "./estimators/intervals.js";
import { hasConverged } from "./estimators/rounds.js";
import type { Sample, Sampler } from "./estimators/sampler.js";
import { figure, undefinedValueWarnings } from "./report.js";

type Findings = Omit<EstimateResult, "formatVersion" | "command" | "run">;

interface Cell {
  name: string;
  time: number;
  index: number;
}

/** Each observable with all its times, then the next. */
function cellsOf({ network: { observables }, times }: Job): Cell[] {
  return observables.flatMap(({ name }, observable) =>
    times.map((time, at) => ({ name, time, index: at * observables.length + observable })),
  );
}

function estimateOf({ name, time }: Cell, { value, standardError, reach }: Interval): Estimate {
  return {
    name,
    time,
    value: figure(value),
    standardError: figure(standardError),
    lower: figure(value - reach * standardError),
    upper: figure(value + reach * standardError),
  };
}

function leapsOf(kernel: Kernel): number {
  if (!("grid" in kernel)) return 0;
  return kernel.grid.subdivision * (kernel.name === "leap-pair" ? kernel.refinement : 1);
}

function levelOf({ name, time, index }: Cell, { kernel, moments, steps }: Sample): Level {
  return {
    name,
    time,
    kind: kernel.name,
    leaps: leapsOf(kernel),
    mean: figure(moments.mean[index]),
    variance: figure(varianceOf(moments, index)),
    kurtosis: figure(kurtosisOf(moments, index)),
    cost: steps,
    samples: moments.count,
  };
}

function shortfallWarning({ goal }: Sampler, { name, time }: Cell, interval: Interval): Warning {
  const message = isBlindZero(goal, interval)
    ? `"${name}" was 0 at time ${time} on every path, so a relative tolerance cannot be met. ` +
      `Give an absolute one.`
    : `The tolerance was not met for "${name}" at time ${time} within the budget of ` +
      `${goal.budget} steps. Raise --budget or --tolerance.`;
  return { code: "not-converged", message };
}

export function findingsOf(sampler: Sampler, outcome: Outcome): Findings {
  const { estimator, bias, terms } = outcome;
  const cells = cellsOf(sampler.job);
  const intervals = intervalsOf(sampler, terms);
  const short = cells.filter(({ index }) => !hasConverged(sampler, intervals[index]));
  const isDefined = ({ index }: Cell): boolean => Number.isFinite(intervals[index].value);
  const example = short.find(isDefined);
  const levelled = terms.length > 1 ? terms : [];
  return {
    estimator,
    bias,
    converged: short.length === 0,
    confidence: sampler.goal.confidence,
    levels: cells.flatMap((cell) => levelled.map((term) => levelOf(cell, term))),
    estimates: cells.map((cell) => estimateOf(cell, intervals[cell.index])),
    warnings: [
      ...outcome.warnings,
      ...(example ? [shortfallWarning(sampler, example, intervals[example.index])] : []),
      ...undefinedValueWarnings(short.filter((cell) => !isDefined(cell)).map(({ name }) => name)),
    ],
  };
}
