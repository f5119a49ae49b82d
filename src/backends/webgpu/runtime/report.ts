// The layout of `Work` in shaders/driver.wgsl, up to its `words`.
import { longOfWords } from "../../../compiler/timetable/ticks.js";
import type { Tallies } from "../../summary.js";
import { MOST_DISPATCHES, WARP_SIZE } from "../device/packing.js";

const REPORT_WORDS = 32;
const REPORT_COUNT = 16;
const LANE_COUNTS = REPORT_WORDS * REPORT_COUNT;

export const WORK_WORDS = LANE_COUNTS + 2 * (MOST_DISPATCHES + 1);

export const reportSettings = {
  reportCount: REPORT_COUNT,
  listCount: MOST_DISPATCHES + 1,
  warpSize: WARP_SIZE,
};

/** What the dispatches of one round trip did. */
export interface Report extends Tallies {
  /** The steps, with those that lanes spent idle beside the busiest of their warp. */
  laneSteps: number;
  /** The lanes of each dispatch. */
  lanes: number[];
  unfinished: number;
  left: LaneCounts;
  /** The sum of the unfinished lanes' shares of the horizon. */
  progress: number;
  failedLane?: number;
}

/** The lanes in a list. */
export type LaneCounts = [busy: number, quiet: number];

export const warpsOf = (lanes: number): number => Math.ceil(lanes / WARP_SIZE);

/** With the words of its dispatches' warps. */
export function blankReport(lanes: LaneCounts, dispatches: number): Uint32Array {
  const words = new Uint32Array(WORK_WORDS + dispatches * warpsOf(lanes[0] + lanes[1]));
  words.set(lanes, LANE_COUNTS);
  return words;
}

export function reportOf(words: Uint32Array, dispatches: number): Report {
  const parts = Array.from({ length: REPORT_COUNT }, (_, at) => words.subarray(at * REPORT_WORDS));
  const total = (word: number): number => parts.reduce((sum, part) => sum + part[word], 0);
  const tally = (at: number): number => longOfWords(total(2 * at), total(2 * at + 1));
  const failed = Math.max(...parts.map((part) => part[16]));
  const listed = (at: number): LaneCounts => [
    words[LANE_COUNTS + 2 * at],
    words[LANE_COUNTS + 2 * at + 1],
  ];
  const lanesOf = (at: number): number => listed(at)[0] + listed(at)[1];
  return {
    steps: tally(0),
    clamped: tally(1),
    rejected: tally(2),
    bounded: tally(3),
    exact: tally(4),
    solverSteps: 0,
    rounded: tally(5),
    divergence: tally(6),
    laneSteps: WARP_SIZE * total(14),
    lanes: Array.from({ length: dispatches }, (_, at) => lanesOf(at)),
    unfinished: lanesOf(dispatches),
    left: listed(dispatches),
    progress: total(15) / 256,
    failedLane: failed === 0 ? undefined : ~failed >>> 0,
  };
}
