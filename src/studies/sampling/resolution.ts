// The resolution of an output: how far one more path might differ from a sample whose paths all
// agree.
import type { Job } from "../../backends/contract.js";
import { readsState } from "../../model/analysis/dependencies.js";
import { evaluator, type Expression, nodesOf } from "../../model/expression.js";
import { AMPLE_COUNT } from "../../model/analysis/kinetics/rate-laws.js";
import { startingScope } from "../../model/network.js";
import type { Reachable } from "../../model/analysis/intervals/reachable.js";

export interface OutputScale {
  /** The width of the output's range if it is bounded, or else the effect of one molecule. */
  resolution: number;
  /** No path can differ by more than the resolution, as for a condition. */
  isBounded: boolean;
}

/** A range of more molecules than this is too loose a bound to plan by. */
const WIDEST_BOUND = 4;

/**
 * Where one molecule has no effect at the start, it is tried again with these numbers added to
 * every count.
 */
const OFFSETS = [AMPLE_COUNT, 1e3, 1e6];

/** The most that one more molecule moves an observable, with `offset` added to every count. */
export function effectOfOneMolecule(job: Job, observable: Expression, offset = 0): number {
  const start = startingScope(job.network, job.parameterSets);
  const scope = { ...start, species: start.species.map((count) => count + offset) };
  const before = evaluator(scope)(observable);
  return nodesOf([observable]).reduce((most, node) => {
    if (node.kind !== "species") return most;
    scope.species[node.index]++;
    const move = Math.abs(evaluator(scope)(observable) - before);
    scope.species[node.index]--;
    return Number.isFinite(move) ? Math.max(most, move) : most;
  }, 0);
}

/** For an observable that reads variables alone: the effect of doubling them, or of 1 on a 0. */
function effectOfVariables({ network, parameterSets }: Job, observable: Expression): number {
  const start = startingScope(network, parameterSets);
  const variable = start.variable.map((value, at) => (value ? 2 * value : 1 + at));
  const move = evaluator({ ...start, variable })(observable) - evaluator(start)(observable);
  return Number.isFinite(move) ? Math.abs(move) : 0;
}

/** For each observable. The resolution is 0 where nothing random can happen. */
export function scalesOf(job: Job, { rangeOf }: Reachable): OutputScale[] {
  return job.network.observables.map(({ value }) => {
    if (!readsState(value)) return { resolution: 0, isBounded: true };
    const { low, high } = rangeOf(value);
    const atStart = effectOfOneMolecule(job, value);
    const width = high - low;
    if (width < Infinity && (atStart === 0 || width <= WIDEST_BOUND * atStart)) {
      return { resolution: width, isBounded: true };
    }
    const effect = OFFSETS.reduce(
      (found, offset) => found || effectOfOneMolecule(job, value, offset),
      atStart,
    );
    return { resolution: effect || effectOfVariables(job, value) || 1, isBounded: false };
  });
}

/** For each entry, from those of the observables. Nothing random has happened at time 0. */
export function resolutionsOf({ times }: Job, resolutions: readonly number[]): number[] {
  return times.flatMap((time) => resolutions.map((resolution) => (time === 0 ? 0 : resolution)));
}
