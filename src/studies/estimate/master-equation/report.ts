// Turns the means that the master equation gave into what a result shows.
import type { Estimate, Figure } from "../../../results/types.js";
import { type ReportedMean, subjectOf } from "../../checks/means.js";
import { figure } from "../../report.js";
import { allowedError, normalCriticalValue } from "../../sampling/goal.js";
import type { SolvedMean } from "../../sampling/plan.js";
import type { Sampler } from "../../sampling/sampler.js";
import { gainOver } from "../gain.js";

/** What plain paths would cost to meet the tolerance, over the counted cost. It needs their pilot. */
function gainOf(sampler: Sampler, solution: SolvedMean[]): Figure {
  const { goal, state } = sampler;
  if (!state.plain) return null;
  const paths = solution.reduce((most, { value, variance }) => {
    const needed =
      variance * (normalCriticalValue(goal.confidence) / allowedError(goal, value)) ** 2;
    return Number.isFinite(needed) ? Math.max(most, needed) : most;
  }, state.plain.moments.count);
  return gainOver(sampler, paths);
}

function shortfallOf({ value, error }: SolvedMean): string {
  return Math.abs(value) <= error
    ? `: the master equation cannot tell it from 0. Give an absolute one.`
    : ` within the solver's limits. Raise --tolerance, --budget or --max-states.`;
}

/** Each observable with all its times, then the next. */
export function reportOfSolution(
  sampler: Sampler,
  solution: SolvedMean[],
): { converged: boolean; gain: Figure; estimates: Estimate[]; means: ReportedMean[] } {
  const { network, times } = sampler.job;
  const hasTolerance = sampler.goal.paths === undefined;
  const entries = network.observables.flatMap(({ name }, observable) =>
    times.map((time, at) => {
      const mean = solution[at * network.observables.length + observable];
      return { name, time, mean, isShort: hasTolerance && !mean.isMet };
    }),
  );
  return {
    converged: entries.every(({ mean, isShort }) => !isShort && Number.isFinite(mean.value)),
    gain: gainOf(sampler, solution),
    estimates: entries.map(({ name, time, mean: { value, error } }) => ({
      name,
      time,
      value: figure(value),
      standardError: 0,
      lower: figure(value - error),
      upper: figure(value + error),
    })),
    means: entries.map(({ name, time, mean, isShort }) => ({
      name,
      subject: subjectOf(name, time),
      value: mean.value,
      standardError: 0,
      samplingError: 0,
      criticalValue: 0,
      varied: mean.variance > 0,
      effectiveSampleSize: Infinity,
      caveats: {},
      shortfall: isShort ? shortfallOf(mean) : undefined,
    })),
  };
}
