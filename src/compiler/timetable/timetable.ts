// The timetable of a job: for each parameter set, the moments at which every path must stop.
import { slotsRead } from "../../model/analysis/dependencies.js";
import { slot } from "../../model/expression.js";
import { type ParameterSet, parameterSetWidth, placeInSet } from "../../model/network.js";
import type { Float32Network } from "../float32/network.js";
import { NEGLIGIBLE } from "./panels.js";
import { type Stop, StopFinder, type TimetableRequest } from "./stops.js";

/** The stops of every parameter set of a job. Sets that agree in everything timed share their stops. */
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
  model,
}: Float32Network): (parameterSet: ParameterSet) => string {
  const timed = source.events.filter((_, event) => model.schedule.isTimed[event]);
  const formulas = [
    ...signals.signals.map((signal) => signal.source),
    ...source.variables.flatMap(({ rate }) => rate ?? []),
    ...timed.flatMap(({ trigger, assignments }) => [
      trigger,
      ...assignments.filter(({ target }) => target.kind === "variable").map(({ value }) => value),
    ]),
  ];
  const parameters = slotsRead(formulas, "parameter");
  const scheduled = model.schedule.isScheduled.flatMap((isSo, at) =>
    isSo ? [placeInSet(source, slot("variable", at))] : [],
  );
  const places = [...parameters, ...scheduled];
  return (parameterSet) => places.map((place) => parameterSet[place]).join();
}

export function timetableOf(request: TimetableRequest, parameterSets: Float64Array): Timetable {
  const width = parameterSetWidth(request.network.source);
  const keyOf = timingKey(request.network);
  const known = new Map<string, number>();
  const stops: Stop[] = [];
  const firstStops = new Uint32Array(width === 0 ? 1 : parameterSets.length / width).map(
    (_, index) => {
      const parameterSet = parameterSets.subarray(index * width, (index + 1) * width);
      const key = keyOf(parameterSet);
      if (!known.has(key)) {
        known.set(key, stops.length);
        for (const stop of new StopFinder(request, parameterSet, MOST_STOPS - stops.length).run())
          stops.push(stop);
      }
      return known.get(key) as number;
    },
  );
  return { stops, firstStops };
}

/** The variables at each output of a parameter set. Only the scheduled ones are kept up. */
export function scheduledAtOutputs(
  { stops, firstStops }: Timetable,
  set: number,
  outputs: number,
): Float64Array[] {
  const byOutput: Float64Array[] = [];
  for (let at = firstStops[set]; byOutput.length < outputs; at++) {
    if (stops[at].output !== undefined) byOutput.push(stops[at].variables);
  }
  return byOutput;
}

export function flushed(value: number): number {
  return Math.abs(value) < NEGLIGIBLE ? 0 : value;
}
