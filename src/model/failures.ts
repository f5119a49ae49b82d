// The ways in which a run can fail, worded once for the compiler and every backend.
import { ModelError, RefusalError, RunError } from "./errors.js";
import { significant } from "./wording.js";

export function short(value: number): string {
  return String(significant(value, 6));
}

export function badPropensity(reaction: string, value: number, time: number): ModelError {
  const remedy =
    value < 0
      ? "If it is reversible, write each direction as its own reaction, or use --net-rates reverse."
      : "Check its rate law for a division by zero or a function outside its domain.";
  return new ModelError(
    `Reaction "${reaction}" has propensity ${short(value)} at time ${short(time)}. ${remedy}`,
  );
}

export function badAssignment(event: string, time: number): ModelError {
  return new ModelError(
    `Event "${event}" assigns a negative count or an undefined value at time ${short(time)}. ` +
      `Guard its formula, for example with max(0, ...).`,
  );
}

export function endlessEvents(time: number): ModelError {
  return new ModelError(
    `Events keep triggering each other at time ${short(time)}. Break the cycle in their triggers.`,
  );
}

/** A run error of its own kind, since a fit cuts such a path as it does one of too many steps. */
export class SwitchLimitError extends RunError {}

export function switchLimit(count: number, time: number): SwitchLimitError {
  return new SwitchLimitError(
    `A condition or a rounding of the time switched ${count} times by time ${short(time)}, too ` +
      `often for the step limit. Check its period, raise --max-steps, or shorten the horizon.`,
  );
}

/** A device or a thread was lost, or memory ran out. The same work may succeed another time. */
export class DeviceError extends RunError {}

/** The driver would not compile a shader, so nothing is gained by trying again on this machine. */
export class ShaderError extends DeviceError {}

/** A run error of its own kind, since a planner answers it with a finer step. */
export class ExplosionError extends RunError {}

export function explosion(species: string, time: number): ExplosionError {
  return new ExplosionError(
    `The count of "${species}" passed 2^53 at time ${short(time)}. If the population really ` +
      `explodes, shorten the horizon; in a leaping method, take a smaller step.`,
  );
}

export function badDelay(owner: string, value: number, time: number): ModelError {
  return new ModelError(
    `The delay of "${owner}" is ${short(value)} at time ${short(time)}. ` +
      `Give it a value of 0 or more.`,
  );
}

export function badDerivative(owner: string, value: number, time: number): ModelError {
  return new ModelError(
    `The rate of "${owner}" is ${short(value)} at time ${short(time)}. ` +
      `Check its formula for a division by zero or a function outside its domain.`,
  );
}

export function stalledFlow(time: number): RunError {
  return new RunError(
    `The differential equations cannot be followed past time ${short(time)}. ` +
      `A value may blow up or become undefined there: check the rates, or shorten the horizon.`,
  );
}

export function crowdedDelay(reaction: string, most: number, time: number): RunError {
  return new RunError(
    `Over ${most} firings of "${reaction}" and other delayed reactions are under way at time ` +
      `${short(time)}. Shorten the horizon, or lower the rate.`,
  );
}

export function overflowingRates(time: number): ModelError {
  return new ModelError(
    `The propensities add up to infinity at time ${short(time)}. Check the scale of the rate laws.`,
  );
}

export function unboundedRate(reaction: string, time: number): ModelError {
  return new ModelError(
    `No upper bound is found for the propensity of "${reaction}" after time ${short(time)}. ` +
      `Check its rate law for a division by zero or an overflow, and write it more simply.`,
  );
}

export function unsolvedLeap(time: number): RunError {
  return new RunError(
    `The equation of the implicit leap at time ${short(time)} has no solution that Newton's ` +
      `method finds. Take a smaller step.`,
  );
}

export function rateWithoutSlope(reaction: string, time: number): RefusalError {
  return new RefusalError(
    `At time ${short(time)} the rate of "${reaction}" has no derivative by the parameter, or is 0 ` +
      `and would not be if that moved. Use --estimator coupled.`,
  );
}
