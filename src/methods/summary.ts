import { type Moments, MomentTree } from "../numerics/moments.js";

/** What is counted beside the observables, over all units. Whole numbers, so sums are exact. */
export interface Tallies {
  /** Events and leaps. A pair counts each joint event, or each fine leap, once. */
  steps: number;
  /** Leaps that ended with a negative count, which was reset to 0. */
  clamped: number;
}

/** The values of the units from `first` on: all the cells of one unit, then the next unit. */
export interface Samples {
  first: number;
  values: Float64Array;
}

/** What a backend makes of a batch. Plain data. */
export interface Summary {
  tallies: Tallies;
  /** The nodes of a MomentTree; empty if the job records samples. */
  moments: Moments[];
  /** In unit order; empty unless the job records samples. */
  samples: Samples[];
}

export function emptyTallies(): Tallies {
  return { steps: 0, clamped: 0 };
}

export function addTallies(total: Tallies, part: Tallies): void {
  for (const key of Object.keys(total) as (keyof Tallies)[]) total[key] += part[key];
}

/** Joins summaries of disjoint batches of one job, alike in any order. It uses up the parts. */
export function mergeSummaries(parts: readonly Summary[]): Summary {
  const tallies = emptyTallies();
  const tree = new MomentTree();
  for (const part of parts) {
    addTallies(tallies, part.tallies);
    for (const node of part.moments) tree.addNode(node);
  }
  const samples = parts.flatMap((part) => part.samples).sort((a, b) => a.first - b.first);
  return { tallies, moments: tree.nodes, samples };
}
