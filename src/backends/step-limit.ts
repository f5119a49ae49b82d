// The errors of a run that reached --max-steps. The kernel's definition supplies the remedy.
import { RunError } from "../model/errors.js";
import type { Job } from "./contract.js";
import { short } from "../model/failures.js";
import { definitionOf } from "../methods/index.js";

/** Turns that take no step have the steps' limit too, and this many more, which a sound path may need. */
export const FREE_IDLE_ITERATIONS = 100_000;

export function stepLimit({ kernel, network, maxSteps }: Job, time: number): RunError {
  const definition = definitionOf(kernel);
  const cause = definition.tooManySteps?.(maxSteps) ?? `A path took more than ${maxSteps} steps`;
  const advice = definition.fewerSteps?.(kernel, network);
  const remedy = advice ? `shorten the horizon, or ${advice}` : "or shorten the horizon";
  return new RunError(
    `${cause} and had only reached time ${short(time)}. Raise --max-steps, ${remedy}.`,
  );
}

export function idleLimit({ maxSteps }: Job, time: number): RunError {
  return new RunError(
    `A path stopped more than ${maxSteps} times without a step, for events or for rates that vary ` +
      `with time, and had only reached time ${short(time)}. Check how fast those are, raise ` +
      `--max-steps, or shorten the horizon.`,
  );
}
