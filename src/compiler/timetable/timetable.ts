import { slotsRead } from "../../model/analysis/dependencies.js";
import { type ParameterSet, parameterSetWidth } from "../../model/network.js";
import { type Bounds, boundsOfValues } from "../precision/bounds.js";
import type { DeviceNetwork } from "../device-network.js";
import type { Signal } from "../signals.js";
import { beyondRange } from "../../backends/webgpu/refusals.js";
import { NEGLIGIBLE } from "./panels.js";
import { type StopSchedule, type Stop, stopsOf } from "./stops.js";

/** The stops of every parameter set of a job. Parameter sets that agree in all that is timed share theirs. */
export interface Timetable {
  stops: Stop[];
  /** By parameter set. */
  firstStops: Uint32Array;
}

const MOST_STOPS = 2 ** 19;

/** Gives a text that is equal for two parameter sets only if their stops are. */
function timingKey({
  source,
  signals,
  dependences,
}: DeviceNetwork): (parameterSet: ParameterSet) => string {
  const timed = source.events.filter(dependences.isTimed);
  const formulas = [
    ...signals.signals.map((signal) => signal.source),
    ...timed.flatMap(({ trigger, assignments }) => [
      trigger,
      ...assignments.filter(({ target }) => target.kind === "variable").map(({ value }) => value),
    ]),
  ];
  const parameters = slotsRead(formulas, "parameter");
  const firstVariable = source.parameters.length + source.species.length;
  const scheduled = source.variables.flatMap((_, at) =>
    dependences.isScheduled(at) ? [firstVariable + at] : [],
  );
  const places = [...parameters, ...scheduled];
  return (parameterSet) => places.map((place) => parameterSet[place]).join();
}

export function timetableOf(course: StopSchedule, parameterSets: Float64Array): Timetable {
  const width = parameterSetWidth(course.network.source);
  const keyOf = timingKey(course.network);
  const known = new Map<string, number>();
  const stops: Stop[] = [];
  const firstStops = new Uint32Array(width === 0 ? 1 : parameterSets.length / width).map(
    (_, index) => {
      const parameterSet = parameterSets.subarray(index * width, (index + 1) * width);
      const key = keyOf(parameterSet);
      if (!known.has(key)) {
        known.set(key, stops.length);
        for (const stop of stopsOf(course, parameterSet, MOST_STOPS - stops.length))
          stops.push(stop);
      }
      return known.get(key) as number;
    },
  );
  return { stops, firstStops };
}

/** What is flushed to 0 then lies below 2^-50 of a signal's peak. */
const SIGNAL_RANGE = 60;

/** How far below its peak a signal that passes through 0 is still followed without underflow. */
const FOLLOWED_BITS = 40;

const CLOCK_BITS = 64;

export function flushed(value: number): number {
  return Math.abs(value) < NEGLIGIBLE ? 0 : value;
}

/** The sizes that each signal takes. Refuses one that f32 cannot hold. */
export function signalBounds(signals: readonly Signal[], { stops }: Timetable): Bounds[] {
  let smoothCount = 0;
  return signals.map(({ isSmooth, isClock }, signal) => {
    const values = stops.map((stop) => stop.signals[signal]);
    const fit = isSmooth ? smoothCount++ : NaN;
    const ranges = stops.flatMap(({ fits }) => fits?.[fit] ?? []);
    for (const { low, high } of ranges) values.push(low, high);
    const peak = boundsOfValues(values).most;
    const bounds = boundsOfValues(values.map(flushed));
    const losesLevel = !isSmooth && values.some((value) => flushed(value) !== value);
    if (!(Math.abs(peak) < SIGNAL_RANGE) || losesLevel) {
      throw beyondRange("A formula of the time that is undefined, huge or tiny");
    }
    if (isClock) return { ...bounds, mayBeZero: true, least: peak - CLOCK_BITS };
    if (!ranges.some(({ low, high }) => flushed(low) <= 0 && flushed(high) >= 0)) return bounds;
    return { ...bounds, mayBeZero: true, least: peak - FOLLOWED_BITS };
  });
}
