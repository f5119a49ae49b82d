// Counts what crosses between host and device, and how well the dispatches use their lanes.

export interface Traffic {
  roundTrips: number;
  bytesRead: number;
  longestSeconds: number;
  /** The round trips that left paths unfinished, since they had reached their limit of time. */
  pausedTrips: number;
  /** The dispatches that advanced paths, and the sum of their lanes. */
  dispatches: number;
  lanes: number;
  /** The steps that paths took. */
  liveSteps: number;
  /** The same, if every lane of a warp of 32 took as many in each dispatch as the busiest. */
  laneSteps: number;
  /** Entry k holds the live steps of round trips that began with 2^k lanes or more, and under 2^(k+1). */
  stepsByWidth: number[];
}

export function noTraffic(): Traffic {
  return {
    roundTrips: 0,
    bytesRead: 0,
    longestSeconds: 0,
    pausedTrips: 0,
    dispatches: 0,
    lanes: 0,
    liveSteps: 0,
    laneSteps: 0,
    stepsByWidth: Array<number>(32).fill(0),
  };
}

/** A round trip that advanced paths. */
interface Trip {
  /** By dispatch. */
  lanes: readonly number[];
  steps: number;
  laneSteps: number;
  unfinished: number;
}

export function countTrip(traffic: Traffic, { lanes, steps, laneSteps, unfinished }: Trip): void {
  traffic.pausedTrips += Number(unfinished > 0);
  traffic.dispatches += lanes.filter((count) => count > 0).length;
  traffic.lanes += lanes.reduce((sum, count) => sum + count, 0);
  traffic.liveSteps += steps;
  traffic.laneSteps += laneSteps;
  traffic.stepsByWidth[31 - Math.clz32(lanes[0])] += steps;
}
