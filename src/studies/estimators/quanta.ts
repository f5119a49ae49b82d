// How far one path might differ from a sample whose paths all agree.
import type { Job } from "../../methods/batch.js";
import { readingState } from "../../model/dependencies.js";
import { evaluator, type Expression, nodesOf } from "../../model/expression.js";
import { PLENTY } from "../../model/kinetics.js";
import { scopeOfRow } from "../../model/network.js";
import type { Reachable } from "../../model/reachable.js";

export interface OutputScale {
  /** The width of the output's range if it is bounded, or else the effect of one molecule. */
  quantum: number;
  /** No path can differ by more than the quantum, as for a condition. */
  isBounded: boolean;
}

/** A range of more molecules than this is too loose a bound to plan by. */
const WIDEST_BOUND = 4;

/** Where one molecule has no effect at the start, it is tried beside so many more of each kind. */
const OFFSETS = [PLENTY, 1e3, 1e6];

/** The most that one more molecule moves an observable, with `offset` added to every count. */
export function effectOfOneMolecule(job: Job, observable: Expression, offset = 0): number {
  const start = scopeOfRow(job.network, job.rows);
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
function effectOfVariables({ network, rows }: Job, observable: Expression): number {
  const start = scopeOfRow(network, rows);
  const variable = start.variable.map((value, at) => (value ? 2 * value : 1 + at));
  const move = evaluator({ ...start, variable })(observable) - evaluator(start)(observable);
  return Number.isFinite(move) ? Math.abs(move) : 0;
}

/** For each observable. The quantum is 0 where nothing random can happen. */
export function scalesOf(job: Job, { rangeOf }: Reachable): OutputScale[] {
  const readsState = readingState();
  return job.network.observables.map(({ value }) => {
    if (!readsState(value)) return { quantum: 0, isBounded: true };
    const { low, high } = rangeOf(value);
    const atStart = effectOfOneMolecule(job, value);
    const width = high - low;
    if (width < Infinity && (atStart === 0 || width <= WIDEST_BOUND * atStart)) {
      return { quantum: width, isBounded: true };
    }
    const effect = OFFSETS.reduce(
      (found, offset) => found || effectOfOneMolecule(job, value, offset),
      atStart,
    );
    return { quantum: effect || effectOfVariables(job, value) || 1, isBounded: false };
  });
}

/** For each cell, from those of the observables. Nothing random has happened at time 0. */
export function quantaOf({ times }: Job, quanta: readonly number[]): number[] {
  return times.flatMap((time) => quanta.map((quantum) => (time === 0 ? 0 : quantum)));
}
