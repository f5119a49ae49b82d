// A few plain paths on an array's grid, which show where its chains will be at every leap. The
// seed is fixed, so every thread and every batch sorts by the same keys.
import type { Job } from "../../../backends/contract.js";
import { leapingOnGrid } from "../../../backends/javascript/leaping/grid-leaping.js";
import type { JavaScriptMethod } from "../../../backends/javascript/method.js";
import { Path } from "../../../backends/javascript/path/path.js";
import { TrajectoryDriver } from "../../../backends/javascript/path/trajectory-driver.js";
import { emptyTallies } from "../../../backends/summary.js";
import { RefusalError } from "../../../model/errors.js";
import { parameterSetWidth } from "../../../model/network.js";
import { poisson } from "../../../numerics/distributions/poisson.js";
import { powerSum } from "../../../numerics/statistics/weights.js";
import type { LeapGrid } from "../../leaping/grid.js";

/** The paths at the start of one leap, or at the horizon. */
export interface Snapshot {
  time: number;
  /** The length of the leap that starts here. */
  length: number;
  isOutput: boolean;
  /** All the values of the first path, as its program lays them out. */
  values: Float64Array;
  /** For each path, its counts and then its propensities. */
  features: Float64Array[];
}

const LEAST_PATHS = 16;
/** The survey makes do with fewer paths past this many numbers, and gives up past twice as many. */
const USUAL_NUMBERS = 2 ** 23;
/** What a path's entry in a snapshot takes beside its numbers, in numbers. */
const ENTRY_OVERHEAD = 12;

function pathsFor({ network, times }: Job, { step, subdivision }: LeapGrid, most: number): number {
  const leaps = (times[times.length - 1] / step + times.length - 1) * subdivision;
  const numbers = leaps * (network.species.length + network.reactions.length + ENTRY_OVERHEAD);
  if (LEAST_PATHS * numbers > 2 * USUAL_NUMBERS) {
    throw new RefusalError(
      `Array-RQMC cannot hold the sort keys for ${Math.round(leaps)} leaps of this network. ` +
        `Take fewer steps, or use --estimator monte-carlo.`,
    );
  }
  return Math.max(LEAST_PATHS, Math.min(most, Math.floor(USUAL_NUMBERS / numbers)));
}

export function survey(job: Job, grid: LeapGrid, mostPaths: number): Snapshot[] {
  const { species, reactions } = job.network;
  const snapshots: Snapshot[] = [];
  let leap = 0;
  let note: (length: number) => void = () => undefined;
  const method: JavaScriptMethod = {
    create(replicate) {
      const path = new Path(replicate, { exact: false });
      note = (length) => {
        const { time } = replicate.clock;
        const features = new Float64Array(species.length + reactions.length);
        for (let at = 0; at < species.length; at++) features[at] = path.values[at];
        features.set(path.rates, species.length);
        snapshots[leap] ??= {
          time,
          length,
          isOutput: false,
          values: path.values.slice(),
          features: [],
        };
        snapshots[leap++].features.push(features);
      };
      return leapingOnGrid(replicate, path, grid, (length) => {
        note(length);
        path.rates.forEach((rate, at) => path.react(at, poisson(replicate.random, rate * length)));
      });
    },
  };

  const parameterSets = job.parameterSets.subarray(0, parameterSetWidth(job.network));
  const firstSet = { ...job, parameterSets, replicatesPerSet: undefined };
  const trajectory = new TrajectoryDriver(firstSet, method, emptyTallies());
  const outputs = new Set<number>();
  for (let path = pathsFor(job, grid, mostPaths); path > 0; path--) {
    leap = 0;
    trajectory.random.reset(0, 0, path);
    trajectory.start(0);
    for (const time of job.times) {
      while (!trajectory.approach(time));
      outputs.add(leap);
    }
    note(0);
  }
  for (const output of outputs) snapshots[output].isOutput = true;
  return snapshots;
}

/** The mean and sd of some value of a path, over the paths of a snapshot. */
export function spreadOf(
  { features }: Snapshot,
  valueOf: (path: Float64Array) => number,
): { mean: number; sd: number } {
  const values = features.map(valueOf);
  const mean =
    values.reduce((sum, value) => sum + (value - values[0]), 0) / values.length + values[0];
  return { mean, sd: Math.sqrt(powerSum(values, mean, 2) / values.length) };
}
