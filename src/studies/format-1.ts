// The choices of release 0.1.0, where later ones differ. A study that goes on with work of that
// release (`Session.isFormat1`) must ask for the same rounds, or it would not find them.
import type { Job } from "../methods/batch.js";
import { readingState } from "../model/dependencies.js";
import { effectOfOneMolecule, quantaOf } from "./estimators/quanta.js";

/** It took an output that one molecule does not move at the start to move in steps of 1. */
export function format1Quanta(job: Job): number[] {
  const readsState = readingState();
  const quanta = job.network.observables.map(({ value }) =>
    readsState(value) ? effectOfOneMolecule(job, value) || 1 : 0,
  );
  return quantaOf(job, quanta);
}
