// Extends the network of a job with what a study needs to record.
import type { Job } from "../../backends/contract.js";
import { withChanges } from "../../model/effects.js";
import { slot, type Expression } from "../../model/expression.js";
import { widenedSet, type Network } from "../../model/network.js";

/** The species and variables that `network` adds start at 0. */
export function withNetwork(job: Job, network: Network): Job {
  return { ...job, network, parameterSets: widenedSet(job.parameterSets, job.network, network) };
}

/** Adds a species for each group of reactions, which counts their firings as they start. */
export function countingGroups(
  job: Job,
  groups: readonly number[][],
  names = groups.map(() => ""),
): { job: Job; counts: Expression[] } {
  const first = job.network.species.length;
  const reactions = job.network.reactions.map((reaction, index) => {
    const ticks = groups.flatMap((group, at) =>
      group.includes(index) ? [{ species: first + at, amount: 1 }] : [],
    );
    return withChanges(reaction, ticks, "start");
  });
  const species = [...job.network.species, ...names.map((name) => ({ name }))];
  const counts = groups.map((_, at) => slot("species", first + at));
  return { job: withNetwork(job, { ...job.network, species, reactions }), counts };
}

/**
 * The job with `count` more variables, in which its kernel accumulates, and with observables that
 * read them.
 */
export function withKeptVariables(
  job: Job,
  count: number,
  valuesOf: (kept: Expression[]) => Expression[],
): Job {
  const { variables, observables } = job.network;
  const kept = Array.from({ length: count }, (_, at) => slot("variable", variables.length + at));
  const network = {
    ...job.network,
    variables: [...variables, ...kept.map(() => ({ name: "", isKept: true }))],
    observables: valuesOf(kept).map((value, at) => ({
      ...observables[at % observables.length],
      value,
    })),
  };
  return withNetwork(job, network);
}
