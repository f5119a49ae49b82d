// The grid of a fixed-step method, and how it is cut at output times and breakpoints.

/**
 * A fixed grid of leaps: the multiples of `step`, cut at every output time and breakpoint, with
 * each leap then divided into `subdivision` equal parts. Grids that share a step therefore nest.
 */
export interface LeapGrid {
  step: number;
  subdivision: number;
  /** The length of the short leaps, if any, that come last before each cut. */
  downshift?: number;
}

/** Equal leaps, `leaps` of them, that end at `end`. */
export interface LeapRun {
  end: number;
  leaps: number;
}

/** This many short leaps, each a tenth of the fastest time scale, restore its noise to within 0.1%. */
export const DOWNSHIFTED_LEAPS = 40;

/** Rounding must not leave a sliver of a leap beside a time that is meant to lie on the grid. */
function inSteps(time: number, step: number): number {
  const exact = time / step;
  const nearest = Math.round(exact);
  const slack = nearest === 0 ? 0 : Math.max(1e-9, 8 * Number.EPSILON * nearest);
  return Math.abs(exact - nearest) <= slack ? nearest : exact;
}

export function liesOnGrid(time: number, step: number): boolean {
  return Number.isInteger(inSteps(time, step));
}

/** The leaps between two neighbouring stops: perhaps a cut one, whole ones, perhaps a cut one. */
export function leapRuns(from: number, to: number, grid: LeapGrid): LeapRun[] {
  if (to <= from) return [];
  const { step, subdivision, downshift } = grid;
  if (downshift !== undefined) {
    const leaps = Math.ceil(inSteps(to - from, downshift));
    if (leaps <= DOWNSHIFTED_LEAPS) return [{ end: to, leaps }];
    const long = leapRuns(from, to - DOWNSHIFTED_LEAPS * downshift, { step, subdivision });
    return [...long, { end: to, leaps: DOWNSHIFTED_LEAPS }];
  }
  const start = inSteps(from, step);
  const finish = inSteps(to, step);
  const firstPoint = Math.ceil(start);
  const lastPoint = Math.floor(finish);
  if (firstPoint >= finish || lastPoint <= start) return [{ end: to, leaps: subdivision }];

  const runs: LeapRun[] = [];
  if (start < firstPoint) runs.push({ end: firstPoint * step, leaps: subdivision });
  if (firstPoint < lastPoint) {
    const end = lastPoint < finish ? lastPoint * step : to;
    runs.push({ end, leaps: (lastPoint - firstPoint) * subdivision });
  }
  if (lastPoint < finish) runs.push({ end: to, leaps: subdivision });
  return runs;
}
