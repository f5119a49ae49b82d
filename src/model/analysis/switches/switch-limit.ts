// A switch of a condition on the time is no step, but the limit on steps holds for switches too.
import { switchLimit } from "../../failures.js";

/** From so many switches on, the rest of the horizon is taken to hold as many in each unit of time. */
const TELLING_SWITCHES = 4096;
const MARGIN = 16;

/** Whether `count` switches by `time` are more than `most`, or come so fast that they will be far more. */
export function exceedsSwitches(
  count: number,
  time: number,
  horizon: number,
  most: number,
): boolean {
  return count > most || (count >= TELLING_SWITCHES && count * horizon > MARGIN * most * time);
}

export function checkSwitches(
  count: number,
  time: number,
  { times, maxSteps }: { maxSteps: number; times: readonly number[] },
): void {
  if (exceedsSwitches(count, time, times[times.length - 1], maxSteps))
    throw switchLimit(count, time);
}
