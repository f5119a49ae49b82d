import type { Estimate, EstimateResult, Figure, Level } from "../formats/results/types.js";
import type { Job } from "../methods/batch.js";
import { averagedPaths, type Kernel } from "../methods/kernels.js";
import type { Warning } from "../model/errors.js";
import { kurtosisOf, varianceOf } from "../numerics/moments.js";
import { isBlindZero, worstRatio } from "./estimators/allocation.js";
import type { Outcome } from "./estimators/estimator.js";
import { type Interval, intervalsOf } from "./estimators/intervals.js";
import { monteCarlo } from "./estimators/monte-carlo.js";
import { hasConverged } from "./estimators/rounds.js";
import type { Sample, Sampler } from "./estimators/sampler.js";
import { figure, undefinedValueWarnings } from "./report.js";

export type Findings = Omit<EstimateResult, "formatVersion" | "command" | "run">;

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

/** Null where the plain paths all agree, and show no variance to reduce. */
function reductionOf(plain: Sample, [term]: Sample[], cell: number, interval: Interval): Figure {
  const paths = term.moments.count * averagedPaths(term.kernel);
  return figure(varianceOf(plain.moments, cell) / paths / interval.standardError ** 2 || NaN);
}

function gainOf(sampler: Sampler, { estimator }: Outcome, intervals: Interval[]): Figure {
  const { plain } = sampler;
  if (estimator === monteCarlo.name) return 1;
  if (!plain) return null;
  const variances = intervals.map(({ standardError }) => standardError ** 2);
  const paths = worstRatio(variances, (cell) => varianceOf(plain.moments, cell));
  return figure((paths * sampler.unitCost(plain)) / sampler.spent.cost || NaN);
}

function stepsOf(kernel: Kernel): Pick<Level, "leaps" | "control"> {
  if (kernel.name === "adaptive-pair") return { leaps: null, control: kernel.fineControl };
  if ("control" in kernel) return { leaps: null, control: kernel.control };
  if (!("grid" in kernel)) return { leaps: null };
  return { leaps: kernel.grid.subdivision * (kernel.name === "leap-pair" ? kernel.refinement : 1) };
}

function levelOf({ name, time, index }: Cell, { kernel, kind, moments, steps }: Sample): Level {
  return {
    name,
    time,
    kind: kind ?? kernel.name,
    ...stepsOf(kernel),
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

/** Rounding a rate constant to f32 can move a mean by about this share of itself. */
const F32_SHARE = 2 ** -24;

/** That is no sampling error, but an interval without it would claim digits that it lacks. */
function withRounding({ session }: Sampler, interval: Interval): Interval {
  if (session.backend !== "gpu" || !interval.varied) return interval;
  const standardError = Math.hypot(interval.standardError, F32_SHARE * interval.value);
  return { ...interval, standardError };
}

function roundingWarnings({ session }: Sampler, cells: Cell[], intervals: Interval[]): Warning[] {
  const tooFine = cells.find(({ index }) => {
    const { value, standardError, varied } = intervals[index];
    return varied && standardError < F32_SHARE * Math.abs(value);
  });
  if (session.backend !== "gpu" || !tooFine) return [];
  const message =
    `The interval of "${tooFine.name}" is mostly the rounding of WebGPU's 32-bit rates. ` +
    `Use --backend cpu for more than seven digits.`;
  return [{ code: "f32-rounding", message }];
}

const LEAST_CARRIERS = 8;

function tailWarnings(cells: Cell[], intervals: Interval[]): Warning[] {
  const heavy = cells.find(({ index }) => intervals[index].carriers < LEAST_CARRIERS);
  if (!heavy) return [];
  const message =
    `A few paths make up the variance of "${heavy.name}" at time ${heavy.time}, and rarer ones ` +
    `may lie beyond its interval. Take more paths, or a tighter --tolerance.`;
  return [{ code: "heavy-tail", message }];
}

export function findingsOf(sampler: Sampler, outcome: Outcome): Findings {
  const { estimator, bias, terms, array, plain, warnings = [] } = outcome;
  const cells = cellsOf(sampler.job);
  const intervals = intervalsOf(sampler, terms);
  const short = cells.filter(
    ({ index }) => !hasConverged(sampler, withRounding(sampler, intervals[index])),
  );
  const isDefined = ({ index }: Cell): boolean => Number.isFinite(intervals[index].value);
  const example = short.find(isDefined);
  const levelled = terms.length > 1 ? terms : [];
  return {
    estimator,
    bias,
    converged: short.length === 0,
    confidence: sampler.goal.confidence,
    gain: gainOf(sampler, outcome, intervals),
    ...(array && { array: { ...array, replications: terms[0].moments.count } }),
    levels: cells.flatMap((cell) => levelled.map((term) => levelOf(cell, term))),
    estimates: cells.map((cell) => ({
      ...estimateOf(cell, withRounding(sampler, intervals[cell.index])),
      ...(plain && {
        varianceReduction: reductionOf(plain, terms, cell.index, intervals[cell.index]),
      }),
    })),
    warnings: [
      ...warnings,
      ...roundingWarnings(sampler, cells, intervals),
      ...tailWarnings(cells, intervals),
      ...(example ? [shortfallWarning(sampler, example, intervals[example.index])] : []),
      ...undefinedValueWarnings(short.filter((cell) => !isDefined(cell)).map(({ name }) => name)),
    ],
  };
}
