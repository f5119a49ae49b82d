// The variables that a path holds in f32. One that events set only to constants has a known list of
// values. Any other is computed, and carries a bound on its error in a variable of its own.
import { type Column, entriesOf } from "../../model/columns.js";
import { drawsOfEvent } from "../../model/draws.js";
import { type Expression, slot } from "../../model/expression.js";
import { families } from "../../numerics/distributions/families.js";
import { boundsOfValues, signedBounds } from "../precision/bounds.js";
import { assignedTo } from "./events.js";
import type { Float32Network } from "./network.js";
import { flushed, type Timetable } from "../timetable/timetable.js";
import { ONE } from "../precision/build.js";
import { denominatorFinder } from "../precision/denominators.js";
import { Facts, type VariableFacts } from "../precision/facts.js";
import { beyondRange } from "./refusals.js";
import type { Signal } from "./signals.js";

/** A variable that events assign is 0, or has a size within 2^±VARIABLE_RANGE. */
export const VARIABLE_RANGE = 40;

export function fitsVariable(value: number): boolean {
  return value === 0 || Math.abs(Math.log2(Math.abs(value))) < VARIABLE_RANGE;
}

/** What is flushed to 0 then lies below 2^-50 of a signal's peak. */
const SIGNAL_RANGE = 60;

/** How far below its peak a signal that passes through 0 is still followed without underflow. */
const FOLLOWED_BITS = 40;

const CLOCK_BITS = 64;

/** For each variable that holds a signal. Refuses a signal that f32 cannot hold. */
function signalFacts(signals: readonly Signal[], { stops }: Timetable): VariableFacts[] {
  let smoothCount = 0;
  return signals.flatMap(({ isSmooth, isClock }, signal): VariableFacts[] => {
    const values = stops.map((stop) => stop.signals[signal]);
    const fit = isSmooth ? smoothCount++ : NaN;
    const ranges = stops.flatMap(({ fits }) => fits?.[fit] ?? []);
    for (const { low, high } of ranges) values.push(low, high);
    const peak = boundsOfValues(values).most;
    const losesLevel = !isSmooth && values.some((value) => flushed(value) !== value);
    if (!(Math.abs(peak) < SIGNAL_RANGE) || losesLevel) {
      throw beyondRange("A formula of the time that is undefined, huge or tiny");
    }
    const bounds = boundsOfValues(values.map(flushed));
    if (!isSmooth && !isClock) return [{ values, bounds }];
    if (isClock || ranges.some(({ low, high }) => flushed(low) <= 0 && flushed(high) >= 0)) {
      bounds.mayBeZero = true;
      bounds.least = peak - (isClock ? CLOCK_BITS : FOLLOWED_BITS);
    }
    return Array<VariableFacts>(isSmooth ? 3 : 1).fill({ range: values, bounds });
  });
}

/** For a timer that starts from these values. */
function timerFacts(starts: readonly number[], { stops }: Timetable): VariableFacts {
  const horizon = stops[stops.length - 1].time;
  const range = [...starts, ...starts.map((start) => start + horizon)];
  const bounds = boundsOfValues(range);
  return { range, bounds: { ...bounds, mayBeZero: true, least: bounds.most - CLOCK_BITS } };
}

const SIGNS = [-1, 0, 1];

/** For the network's own variables, then for those that hold errors, the timers' values and signals. */
export function variableFacts(
  { source, events, errorVariables, signals, timers }: Float32Network,
  timetable: Timetable,
  evaluate: (constant: Expression) => Column,
): VariableFacts[] {
  const bounds = signedBounds(-VARIABLE_RANGE, VARIABLE_RANGE);
  const valuesOf = (node: Expression): number[] => [...entriesOf(evaluate(node))];
  const draws = [
    ...source.events.flatMap(drawsOfEvent),
    ...source.reactions
      .flatMap(({ delay, bursts = [] }) => [delay, ...bursts])
      .flatMap((each) => each?.draws ?? []),
  ];
  const drawnCounts = new Set(
    draws
      .filter(({ distribution }) => families[distribution].counts)
      .map(({ target }) => target.index),
  );
  const own = source.variables.map(({ isKept, isDrawn }, variable): VariableFacts => {
    if (isDrawn) return { bounds, isWhole: drawnCounts.has(variable) };
    const initial = valuesOf(slot("variable", variable));
    const errorVariable = errorVariables.get(variable);
    if (errorVariable) return { bounds, errorVariable, isWhole: initial.every(Number.isInteger) };
    return isKept
      ? { bounds }
      : { bounds, values: initial.concat(...assignedTo(variable, events).map(valuesOf)) };
  });
  const ofTimers = timers.timers.map(
    ({ variable }) => (own[variable] = timerFacts(own[variable].values ?? [], timetable)),
  );
  const all = [
    ...own,
    ...Array.from(errorVariables, () => ({ bounds })),
    ...ofTimers,
    ...timers.thresholds.map(() => ({ values: SIGNS, bounds: boundsOfValues(SIGNS) })),
    ...signalFacts(signals.signals, timetable),
  ];
  // Each pass but the last finds one more variable that may not be whole.
  for (;;) {
    const denominatorOf = denominatorFinder(new Facts(evaluate, all));
    const mayBeFraction = (value: Expression): boolean => denominatorOf(value) !== ONE;
    const spoilt = own.filter(
      ({ isWhole }, variable) => isWhole && assignedTo(variable, events).some(mayBeFraction),
    );
    if (spoilt.length === 0) return all;
    for (const facts of spoilt) facts.isWhole = false;
  }
}
