// The points of a sweep: runs of units of one job, each summed up as if it were a job of its own.
import type { Batch, Job } from "./batch.js";

export interface Points {
  /** The units of each point. */
  size: number;
  /** Every point draws the same random numbers. */
  commonNumbers: boolean;
  /** A point that leaves the backend's range fails alone too, as no other backend will be tried. */
  isolatesRefusals: boolean;
}

/** The units of a batch that belong to one point. A job without points is one point. */
export interface Piece {
  point: number;
  /** Counted from the start of the point. */
  first: number;
  count: number;
}

export function piecesOf({ job, first, count }: Batch): Piece[] {
  if (!job.points) return [{ point: 0, first, count }];
  const { size } = job.points;
  const pieces: Piece[] = [];
  for (let unit = first, end = first + count; unit < end; unit += size - (unit % size)) {
    const length = Math.min(end - unit, size - (unit % size));
    pieces.push({ point: Math.floor(unit / size), first: unit % size, count: length });
  }
  return pieces;
}

/** The last unit up to `unit` at which a batch may start. Granules count from a point's start. */
export function cutBefore({ points }: Job, unit: number, granule: number): number {
  return unit - ((points ? unit % points.size : unit) % granule);
}

/** The index from which a unit's random numbers are derived. */
export function randomIndexOf({ points }: Job, unit: number): number {
  return points?.commonNumbers ? unit % points.size : unit;
}
