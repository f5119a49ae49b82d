// What a backend makes of a batch (moments, histograms, samples and tallies), and how summaries
// merge.
import type { ComputedDistribution } from "../master-equation/solver.js";
import { type Histogram, mergeHistograms } from "../numerics/statistics/histogram.js";
import { type Moments, MomentTree, pooled } from "../numerics/statistics/moments.js";
import { entryCount, type Job } from "./contract.js";
import type { Piece } from "./points.js";

/** What is counted beside the observables, over all replicates. Whole numbers, so sums are exact. */
export interface Tallies {
  /** Events and leaps. A pair counts each joint event and each joint leap once. */
  steps: number;
  /** Leaps that ended with a negative count, which was reset to 0. */
  clamped: number;
  /** Leaps that would have done so, and were drawn again at half the length. */
  rejected: number;
  /** Leaps that would have done so, and had some of their firings taken back. */
  bounded: number;
  /** The steps for which a leaping method fell back on exact simulation. */
  exact: number;
  /** The steps that solved the ODE part of a path. */
  solverSteps: number;
  /** Executions of an event at which a count had to be rounded. */
  rounded: number;
  /** On a 32-bit backend, how far rounding may have moved the law: see divergence.ts. */
  divergence: number;
}

/** The values of the replicates from `first` on: all the entries of one replicate, then the next replicate. */
export interface Samples {
  first: number;
  values: Float64Array;
}

export interface Statistics {
  /** The nodes of a MomentTree; empty if the job records samples. */
  moments: Moments[];
  /** For each of the job's `histogramEntries`. */
  histograms?: Histogram[];
  /** The nodes of a MomentTree of the replicates' averages over time, with an entry for each observable. */
  averages?: Moments[];
  /** For each entry of a single replicate, whose values are the means. */
  distributions?: ComputedDistribution[];
}

export interface PointSummary extends Statistics {
  /** The replicates that the whole point has. */
  size: number;
  /** The error of its earliest failing batch, which began at `first`. It then has no statistics. */
  failure?: { first: number; message: string };
}

/** What a backend makes of a batch. Plain data, which is stored: a new field must be optional. */
export interface Summary extends Statistics {
  tallies: Tallies;
  /** In replicate order; empty unless the job keeps samples. */
  samples: Samples[];
  /** If the job has points, its statistics are here. */
  points?: Map<number, PointSummary>;
}

/** The entries of each replicate whose samples a summary holds. */
export function replicatesOf(job: Job, { samples }: Summary): Float64Array[] {
  const entries = entryCount(job);
  return samples.flatMap(({ values }) =>
    Array.from({ length: values.length / entries }, (_, at) =>
      values.subarray(at * entries, (at + 1) * entries),
    ),
  );
}

export function emptyTallies(): Tallies {
  return {
    steps: 0,
    clamped: 0,
    rejected: 0,
    bounded: 0,
    exact: 0,
    solverSteps: 0,
    rounded: 0,
    divergence: 0,
  };
}

/** A stored part lacks the tallies that later releases count. */
export function addTallies(total: Tallies, part: Tallies): void {
  for (const key of Object.keys(total) as (keyof Tallies)[]) total[key] += part[key] ?? 0;
}

export function mergeHistogramLists(
  left: Histogram[] | undefined,
  right: Histogram[] | undefined,
): Histogram[] | undefined {
  return left && right ? left.map((each, at) => mergeHistograms(each, right[at])) : (left ?? right);
}

function mergeNodes(nodes: readonly Moments[]): Moments[] {
  const tree = new MomentTree();
  for (const node of nodes) tree.addNode(node);
  return tree.nodes;
}

function mergeStatistics(parts: readonly Statistics[]): Statistics {
  const merged: Statistics = { moments: mergeNodes(parts.flatMap(({ moments }) => moments)) };
  const histograms = parts.map((part) => part.histograms).reduce(mergeHistogramLists, undefined);
  const averages = mergeNodes(parts.flatMap((part) => part.averages ?? []));
  const laws = parts.find((part) => part.distributions)?.distributions;
  if (laws) merged.distributions = laws;
  if (histograms) merged.histograms = histograms;
  if (averages.length > 0) merged.averages = averages;
  return merged;
}

/** The nodes of a complete point are the same however it was cut, so one can stand for them. */
function pointOf(statistics: Statistics, size: number): PointSummary {
  const { moments } = statistics;
  const isComplete = moments.reduce((replicates, { count }) => replicates + count, 0) === size;
  return { ...statistics, size, moments: isComplete ? [pooled(moments)] : moments };
}

function mergePoints(left: PointSummary | undefined, right: PointSummary): PointSummary {
  if (!left) return right;
  if (!left.failure && !right.failure) return pointOf(mergeStatistics([left, right]), left.size);
  return (left.failure?.first ?? Infinity) < (right.failure?.first ?? Infinity) ? left : right;
}

/** Puts the statistics of a batch's pieces where a summary of its job holds them. */
export function summaryOfPieces(
  { points }: Job,
  pieces: readonly Piece[],
  statistics: readonly Statistics[],
): Omit<Summary, "tallies" | "samples"> {
  if (!points) return statistics[0] ?? { moments: [] };
  const summaries = pieces.map(
    ({ point }, at) => [point, pointOf(statistics[at], points.size)] as const,
  );
  return { moments: [], points: new Map(summaries) };
}

/** Joins summaries of disjoint batches of one job, alike in any order. It uses up the parts. */
export function mergeSummaries(parts: readonly Summary[]): Summary {
  const samples = parts.flatMap((part) => part.samples).sort((a, b) => a.first - b.first);
  const merged: Summary = { tallies: emptyTallies(), samples, ...mergeStatistics(parts) };
  for (const { tallies, points } of parts) {
    addTallies(merged.tallies, tallies);
    if (!points) continue;
    const known = merged.points;
    if (!known) merged.points = points;
    else points.forEach((point, index) => known.set(index, mergePoints(known.get(index), point)));
  }
  return merged;
}
