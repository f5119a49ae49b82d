// The points of a sweep: runs of replicates of one job, each summed up as if it were a job of its own.
import type { Batch, Job } from "./contract.js";

/** The replicates of a batch that belong to one point. A job without points is one point. */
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
  for (let done = 0; done < count;) {
    const [point, place] = [Math.floor((first + done) / size), (first + done) % size];
    const length = Math.min(count - done, size - place);
    pieces.push({ point, first: place, count: length });
    done += length;
  }
  return pieces;
}

/** The last replicate up to `replicate` at which a batch may start. Granules count from a point's start. */
export function cutBefore({ points }: Job, replicate: number, granule: number): number {
  return replicate - ((points ? replicate % points.size : replicate) % granule);
}

/** The index from which a replicate's random numbers are derived. */
export function randomIndexOf({ points }: Job, replicate: number): number {
  return points?.commonNumbers ? replicate % points.size : replicate;
}
