// Rank-1 lattices: coordinate j of point i is i × a_j / n, modulo 1.
import { RandomStream } from "../random/stream.js";

const CANDIDATES = 64;

/**
 * The sum of the squared partial quotients of multiplier / size. The smaller it is, the more
 * evenly the points (i / n, i × multiplier / n) fill the square (Zaremba 1966).
 */
export function unevenness(multiplier: number, size: number): number {
  let sum = 0;
  for (let [larger, smaller] = [size, multiplier]; smaller > 0;) {
    sum += Math.floor(larger / smaller) ** 2;
    [larger, smaller] = [smaller, larger % smaller];
  }
  return sum;
}

/** For a dimension past the searched ones: a multiplier that at least goes well with i / n. */
export function spareMultiplier(dimension: number, size: number): number {
  const random = new RandomStream().reset(0, dimension, size);
  const candidates = Array.from({ length: CANDIDATES }, () => (random.word() % size) | 1);
  return candidates.reduce((best, next) =>
    unevenness(next, size) < unevenness(best, size) ? next : best,
  );
}
