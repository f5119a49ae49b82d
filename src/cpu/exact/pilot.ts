import { rowIndexOf } from "../../methods/batch.js";
import { emptyTallies } from "../../methods/summary.js";
import { ManyleapError } from "../../model/errors.js";
import type { Method } from "../method.js";
import { Direct } from "../methods/direct.js";
import type { Unit } from "../path.js";
import { RateSums } from "../rate-sums.js";
import { Walk } from "../walk.js";

/** How often each reaction is chosen in the first so many events of a path with a fixed seed. */
function countFirings({ job }: Unit, unitIndex: number, events: number): Float64Array {
  const firings = new Float64Array(job.network.reactions.length);
  class Counting extends RateSums {
    override choose(): number {
      const reaction = super.choose();
      firings[reaction]++;
      return reaction;
    }
  }
  const method: Method = { refuses: [], create: (unit) => new Direct(unit, Counting) };
  const walk = new Walk({ ...job, maxSteps: events }, method, emptyTallies());
  walk.random.reset(0, 0, 0);
  try {
    walk.start(unitIndex);
    for (let turn = 0; turn < events && !walk.approach(job.times[job.times.length - 1]); turn++);
  } catch (error) {
    // It ends at its step limit. Any other fault is for the real paths to find and report.
    if (!(error instanceof ManyleapError)) throw error;
  }
  return firings;
}

/**
 * Gives for a unit what `conclude` makes of a pilot from the unit's own row, so that it does not
 * depend on which other units are in the batch.
 */
export function piloted<Lesson>(
  unit: Unit,
  events: number,
  conclude: (firings: Float64Array) => Lesson,
): (unitIndex: number) => Lesson {
  let known: { row: number; lesson: Lesson } | undefined;
  return (unitIndex) => {
    const row = rowIndexOf(unit.job, unitIndex);
    if (known?.row !== row)
      known = { row, lesson: conclude(countFirings(unit, unitIndex, events)) };
    return known.lesson;
  };
}
