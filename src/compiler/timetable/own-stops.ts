// Whether parameter sets differ in their timetables, which the host must then work out for each.
import { ManyleapError } from "../../model/errors.js";
import { type Network, parameterSetWidth } from "../../model/network.js";
import { compiledModel } from "../compiled-model.js";
import { float32Network } from "../float32/network.js";
import { timetableOf } from "./timetable.js";

/** The stops that the last of these sets has for itself: 0 if it shares those of the first. */
export function stopsOfOwnSet(
  { network, times, maxSteps }: { network: Network; times: number[]; maxSteps: number },
  sets: Float64Array,
): number {
  const width = parameterSetWidth(network);
  const [first, last] = [sets.subarray(0, width), sets.subarray(-width)];
  try {
    const lowered = float32Network(compiledModel(network), first, times[times.length - 1]);
    const request = { network: lowered, times, maxSteps, cutFlag: 0 };
    const { stops, firstStops } = timetableOf(request, Float64Array.from([...first, ...last]));
    return firstStops[1] === 0 ? 0 : stops.length - firstStops[1];
  } catch (error) {
    if (error instanceof ManyleapError) return Infinity;
    throw error;
  }
}
