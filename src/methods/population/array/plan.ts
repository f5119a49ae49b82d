// All that both backends work out on the host before an array runs.
import type { Job } from "../../../backends/contract.js";
import { oncePer } from "../../../model/cache.js";
import { RefusalError } from "../../../model/errors.js";
import type { Network } from "../../../model/network.js";
import { MOST_DIMENSIONS, PointSet } from "../../../numerics/qmc/point-set.js";
import { Ranking, type SortLevel } from "../../../numerics/qmc/ranking.js";
import { sumOf } from "../../../numerics/statistics/weights.js";
import type { ArrayKernel } from "./definition.js";
import { planSort, type SortPlan } from "./sort-plan.js";
import { type Snapshot, spreadOf, survey } from "./survey.js";

export interface ArrayPlan extends SortPlan {
  /** There are 2^bits chains. */
  bits: number;
  points: PointSet;
  /** A leap takes a coordinate for each reaction, from `firstDimension + leap × dimensionsPerLeap`. */
  firstDimension: number;
  dimensionsPerLeap: number;
  /** The reactions in the order of their coordinates. The first are spread best, so the commonest get them. */
  reactions: number[];
  /** Left out where it is the rank itself. */
  pointOfRank?: Int32Array;
}

const SURVEY_PATHS = 32;
const REGRESSION_PATHS = 1024;

/** The points go through the chains' sort once, by i / n and their first coordinates. */
function pointOrder(points: PointSet, bits: number, levels: SortLevel[]): Int32Array {
  const exact = levels.map(({ groupBits }) => ({
    groupBits,
    keyBits: Math.min(bits, 30 - groupBits),
  }));
  const ranking = new Ranking(bits, exact);
  ranking.keys.forEach((keys, level) => {
    const { keyBits } = exact[level];
    for (let point = 0; point < keys.length; point++) {
      keys[point] = points.plain(point, level - 1) >>> (32 - keyBits);
    }
  });
  ranking.rank();
  return ranking.order;
}

function commonestFirst({ species, reactions }: Network, snapshots: Snapshot[]): number[] {
  const firingsIn = (snapshot: Snapshot, reaction: number): number =>
    snapshot.length * spreadOf(snapshot, (path) => path[species.length + reaction]).mean;
  const firings = reactions.map((_, at) => sumOf(snapshots.map((each) => firingsIn(each, at))));
  return [...reactions.keys()].sort((left, right) => firings[right] - firings[left]);
}

function planArray(job: Job, kernel: ArrayKernel): ArrayPlan {
  const bits = Math.log2(kernel.chains);
  const paths = kernel.sort.name === "regression" ? REGRESSION_PATHS : SURVEY_PATHS;
  const snapshots = survey(job, kernel.grid, paths);
  const sort = planSort(job, kernel, snapshots);
  const { length } = job.network.reactions;
  const firstDimension = Math.max(0, sort.levels.length - 1);
  const dimensionsPerLeap = sort.levels.length === 0 ? length : 0;
  const dimensions = firstDimension + Math.max(1, length, dimensionsPerLeap * sort.scores.length);
  if (dimensions > MOST_DIMENSIONS) {
    throw new RefusalError(
      `The points would need ${dimensions} dimensions, and the limit is ${MOST_DIMENSIONS}. Use ` +
        `--estimator ${dimensionsPerLeap > 0 ? "array-rqmc, or fewer steps" : "monte-carlo"}.`,
    );
  }
  const points = new PointSet(kernel.pointSet, bits, dimensions);
  const isFolded = kernel.pointSet === "lattice-baker" && sort.levels.length > 0;
  const pointOfRank =
    isFolded || sort.form === "batch" ? pointOrder(points, bits, sort.levels) : undefined;
  const reactions = commonestFirst(job.network, snapshots);
  return { ...sort, reactions, bits, points, firstDimension, dimensionsPerLeap, pointOfRank };
}

/** `kernel` is the job's own. */
export const arrayPlanOf = oncePer(planArray);
