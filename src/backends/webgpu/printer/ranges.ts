// The ranges within which a path's state must stay, for the generated formulas to be right.
import { beyondRange } from "../refusals.js";
import { signalBounds, type Timetable } from "../../../compiler/timetable/timetable.js";
import { type Bounds, COUNT, signedBounds } from "../../../compiler/precision/bounds.js";
import type { DeviceNetwork } from "../../../compiler/device-network.js";

/** A variable that events assign is 0, or has a size within 2^±VARIABLE_RANGE. */
export const VARIABLE_RANGE = 40;

const LARGEST_CHANGE = 2 ** 16;

export function fitsVariable(value: number): boolean {
  return value === 0 || Math.abs(Math.log2(Math.abs(value))) < VARIABLE_RANGE;
}

/** For the network's own variables and their errors, then for those that hold signals. */
export function variableBounds(
  { source, signals, errorVariables }: DeviceNetwork,
  timetable: Timetable,
): Bounds[] {
  const own = Array<Bounds>(source.variables.length + errorVariables.size).fill(
    signedBounds(-VARIABLE_RANGE, VARIABLE_RANGE),
  );
  const timed = signalBounds(signals.signals, timetable).flatMap((bounds, at) =>
    signals.signals[at].isSmooth ? [bounds, bounds, bounds] : [bounds],
  );
  return [...own, ...timed];
}

/**
 * The largest count, and the most firings in a leap, such that nothing wraps round in i32: not a
 * count after one more leap, a weighted sum of counts, or the spread of a pair's differences.
 */
export function countLimits(
  { reactions }: DeviceNetwork,
  heft: number,
  paired: boolean,
): { countLimit: number; firingLimit: number } {
  let largest = 1;
  for (const { name, changes, delay } of reactions) {
    for (const { amount } of [...changes, ...(delay?.onStart ?? []), ...(delay?.onFinish ?? [])]) {
      if (Math.abs(amount) > LARGEST_CHANGE) throw beyondRange(`The stoichiometry of "${name}"`);
      largest = Math.max(largest, Math.abs(amount));
    }
  }
  return {
    countLimit: Math.floor((2 ** COUNT.most - 1) / heft / (paired ? 2 : 1)),
    firingLimit: Math.floor(2 ** (COUNT.most - 1) / largest),
  };
}
