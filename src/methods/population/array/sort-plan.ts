// The keys of each sort. Any order that ignores the coming randomisation leaves the mean unbiased,
// so poor keys show only in the variance.
import type { Job } from "../../../backends/contract.js";
import type { SortLevel } from "../../../numerics/qmc/ranking.js";
import { type Program, programOf } from "../../../compiler/float64/program.js";
import { horizonDirections, outputDirections, pulls, type SortDirection } from "./directions.js";
import { regressionScores } from "./regression.js";
import { linearScore, type Score, standardised } from "./score.js";
import { type Snapshot, spreadOf } from "./survey.js";
import type { ArrayKernel } from "./definition.js";

export interface SortPlan {
  /** What the keys are: the score, the term of each axis in turn, or a curve through those. */
  form: "score" | "batch" | "hilbert";
  /** The species that a batch or Hilbert sort goes by. */
  axes: number[];
  /** Empty if the chains are not sorted. */
  levels: SortLevel[];
  /** The score for each leap. */
  scores: Score[];
}

const MOST_REGRESSED_SPECIES = 6;
/** A species that barely matters would only stand in for curves in the others, and blur the order. */
const LEAST_REGRESSED_SHARE = 0.1;
const MOST_HILBERT_AXES = 10;

/** The variance that coarse keys leave falls as n^-2.2, faster than what the points leave. */
function keyBitsFor(bits: number): number {
  return Math.min(12, Math.ceil(0.6 * bits) + 1);
}

/**
 * The species that vary, those that move the outputs most coming first. Any that moves them by
 * less than `leastShare` of what the first does is left out.
 */
function byImportance(
  directions: SortDirection[],
  snapshots: Snapshot[],
  leastShare = 0,
): number[] {
  const totals = Array.from(directions[0], () => ({ effect: 0, sd: 0 }));
  snapshots.forEach((snapshot, at) =>
    totals.forEach((total, species) => {
      const { sd } = spreadOf(snapshot, (path) => path[species]);
      total.sd += sd;
      total.effect += sd * Math.abs(directions[at][species]);
    }),
  );
  const least = leastShare * totals.reduce((most, { effect }) => Math.max(most, effect), 0);
  const varying = [...totals.keys()].filter(
    (at) => totals[at].sd > 0 && totals[at].effect >= least,
  );
  return varying.sort((left, right) => totals[right].effect - totals[left].effect);
}

/** Where each leap is expected to take a path, along the direction that matters after it. */
function lookAheadScores(program: Program, snapshots: Snapshot[], ahead: SortDirection[]): Score[] {
  return snapshots.slice(0, -1).map((snapshot, leap) => {
    const direction = ahead[leap + 1];
    const score = linearScore(snapshot, direction, pulls(program, direction, snapshot.length));
    return standardised(score, snapshot);
  });
}

/** The term of each axis is its count, standardised. */
function axisScores({ network }: Program, snapshots: Snapshot[], axes: number[]): Score[] {
  return snapshots.slice(0, -1).map((snapshot) => {
    const weights = network.species.map((_, at) =>
      axes.includes(at) ? 0.5 / Math.max(1, spreadOf(snapshot, (path) => path[at]).sd) : 0,
    );
    return linearScore(snapshot, weights);
  });
}

/** The first species takes half of the bits of a rank, the second half of the rest, and so on. */
function batchLevels(bits: number, count: number): SortLevel[] {
  let groupBits = 0;
  return Array.from({ length: count }, (_, level) => {
    const own = level === count - 1 ? bits - groupBits : Math.ceil((bits - groupBits) / 2);
    groupBits += own;
    return { groupBits: groupBits - own, keyBits: Math.min(keyBitsFor(bits), own + 3) };
  });
}

export function planSort(job: Job, { sort, chains }: ArrayKernel, snapshots: Snapshot[]): SortPlan {
  const bits = Math.log2(chains);
  const program = programOf(job.network, "jumps");
  const levels = [{ groupBits: 0, keyBits: keyBitsFor(bits) }];
  const byScore = (scores: Score[]): SortPlan => ({ form: "score", axes: [], levels, scores });
  if (sort.name === "none") return { ...byScore(axisScores(program, snapshots, [])), levels: [] };
  if (sort.name === "batch") {
    const axes = sort.species;
    const scores = axisScores(program, snapshots, axes);
    if (axes.length === 1) return byScore(scores);
    return { form: "batch", axes, levels: batchLevels(bits, axes.length), scores };
  }
  if (sort.name === "look-ahead") {
    return byScore(lookAheadScores(program, snapshots, outputDirections(program, snapshots)));
  }

  const directions = horizonDirections(program, snapshots);
  const scores = snapshots
    .slice(0, -1)
    .map((snapshot, leap) => standardised(linearScore(snapshot, directions[leap]), snapshot));
  if (sort.name === "horizon") return byScore(scores);
  if (sort.name === "regression") {
    const leading = byImportance(directions, snapshots, LEAST_REGRESSED_SHARE);
    const fits = regressionScores(scores, snapshots, leading.slice(0, MOST_REGRESSED_SPECIES));
    return byScore(fits.map((fit, leap) => standardised(fit, snapshots[leap])));
  }
  const axes = byImportance(directions, snapshots).slice(0, MOST_HILBERT_AXES);
  const onAxes = axisScores(program, snapshots, axes);
  if (axes.length < 2) return byScore(onAxes);
  const axisBits = Math.min(Math.floor(30 / axes.length), Math.ceil((1.5 * bits) / axes.length));
  const curve = [{ groupBits: 0, keyBits: axisBits * axes.length }];
  return { form: "hilbert", axes, levels: curve, scores: onAxes };
}
