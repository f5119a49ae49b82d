// A short pilot path, from which the optimized direct method learns the order of the reactions.
import { setIndexOf } from "../../contract.js";
import { emptyTallies } from "../../summary.js";
import { ManyleapError } from "../../../model/errors.js";
import { directWith } from "./direct-loop.js";
import type { Replicate } from "../path/path.js";
import { RateSums } from "./rate-sums.js";
import { TrajectoryDriver } from "../path/trajectory-driver.js";

/** How often each reaction is chosen in the first `events` firings of a path with a fixed seed. */
function countFirings({ job }: Replicate, replicateIndex: number, events: number): Float64Array {
  const firings = new Float64Array(job.network.reactions.length);
  class Counting extends RateSums {
    override choose(): number {
      const reaction = super.choose();
      firings[reaction]++;
      return reaction;
    }
  }
  const method = directWith(Counting);
  const trajectory = new TrajectoryDriver({ ...job, maxSteps: events }, method, emptyTallies());
  trajectory.random.reset(0, 0, 0);
  try {
    trajectory.start(replicateIndex);
    const horizon = job.times[job.times.length - 1];
    for (let iteration = 0; iteration < events; iteration++)
      if (trajectory.approach(horizon)) break;
  } catch (error) {
    // It ends at its step limit. Any other fault is for the real paths to find and report.
    if (!(error instanceof ManyleapError)) throw error;
  }
  return firings;
}

/**
 * Gives for a replicate what `conclude` makes of a pilot from the replicate's own parameter set, so that it does not
 * depend on which other replicates are in the batch.
 */
export function piloted<Conclusion>(
  replicate: Replicate,
  events: number,
  conclude: (firings: Float64Array) => Conclusion,
): (replicateIndex: number) => Conclusion {
  let known: { setIndex: number; conclusion: Conclusion } | undefined;
  return (replicateIndex) => {
    const setIndex = setIndexOf(replicate.job, replicateIndex);
    if (known?.setIndex !== setIndex)
      known = { setIndex, conclusion: conclude(countFirings(replicate, replicateIndex, events)) };
    return known.conclusion;
  };
}
