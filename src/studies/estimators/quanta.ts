import type { Job } from "../../methods/batch.js";
import { containing, evaluator, type Expression, nodesOf } from "../../model/expression.js";
import { scopeOfRow } from "../../model/network.js";

/** The most that one more molecule moves an observable at the start; 1 if that shows nothing. */
function quantumOf(job: Job, observable: Expression): number {
  const scope = scopeOfRow(job.network, job.rows);
  const before = evaluator(scope)(observable);
  const moves = nodesOf([observable]).map((node) => {
    if (node.kind !== "species") return 0;
    scope.species[node.index]++;
    const move = Math.abs(evaluator(scope)(observable) - before);
    scope.species[node.index]--;
    return Number.isFinite(move) ? move : 0;
  });
  return moves.reduce((most, move) => Math.max(most, move)) || 1;
}

/**
 * For each cell, how far a path might differ from others that all agree. It is 0 where nothing
 * random can have happened: at time 0, and for a formula that reads no state.
 */
export function quantaOf(job: Job): number[] {
  const scratch = { ...job, rows: job.rows.slice() };
  const readsState = containing((node) => node.kind === "species" || node.kind === "variable");
  const quanta = job.network.observables.map(({ value }) =>
    readsState(value) ? quantumOf(scratch, value) : 0,
  );
  return job.times.flatMap((time) => quanta.map((quantum) => (time === 0 ? 0 : quantum)));
}
