// Searches for good Sobol' direction numbers and lattice vectors, and writes what it finds:
//
//   node scripts/run.js scripts/search-points.ts
import { writeFileSync } from "node:fs";
import { unevenness } from "../src/numerics/qmc/lattice.js";
import { directionNumbers, MOST_POINT_BITS } from "../src/numerics/qmc/sobol.js";

const SOBOL_DIMENSIONS = 384;
/** A dimension is judged beside this many of the first, and as many of those just before it. */
const NEIGHBOURS = 8;
const JUDGED_BITS = [6, 8, 10, 12, 14, 16, 18, 20];

const LATTICE_DIMENSIONS = 16;
/** The weight of a reaction's coordinate in the figure of merit; that of the rank is 1. */
const LATTICE_WEIGHT = 0.1;
/** Points times candidates, for each coordinate. */
const LATTICE_EFFORT = 2 ** 25;

/** Row r has the bits of the index on which digit r of the coordinate depends. */
function generatorRows(dimension: number, candidate: number): number[] {
  const columns = directionNumbers(dimension, candidate);
  return Array.from(columns, (_, digit) =>
    columns.reduce((row, column, bit) => row | (((column >> digit) & 1) << bit), 0),
  );
}

/** Adds a row to a basis that is indexed by leading bit; false if it adds nothing. */
function extend(basis: Int32Array, row: number): boolean {
  for (let rest = row; rest !== 0; rest ^= basis[Math.clz32(rest)]) {
    if (basis[Math.clz32(rest)] !== 0) continue;
    basis[Math.clz32(rest)] = rest;
    return true;
  }
  return false;
}

const basis = new Int32Array(32);

/** The t of the (t, bits, 2)-net that two coordinates form (Niederreiter 1987); 0 is the best. */
function defect(left: number[], right: number[], bits: number): number {
  const mask = 2 ** bits - 1;
  let strength = bits;
  for (let taken = 1; taken < strength; taken++) {
    basis.fill(0);
    for (let digit = 0; digit < taken; digit++) extend(basis, left[digit] & mask);
    let more = 0;
    while (taken + more < strength && extend(basis, right[more] & mask)) more++;
    strength = taken + more;
  }
  return bits - strength;
}

/** Each unit of t can multiply the variance of a pair's interaction by about four. */
function penaltyOf(rows: number[], others: number[][]): number {
  const defects = others.flatMap((other) => JUDGED_BITS.map((bits) => defect(rows, other, bits)));
  return defects.reduce((sum, t) => sum + 4 ** t, 0);
}

function leastBy(candidates: number[], penalty: (candidate: number) => number): number {
  const penalties = candidates.map(penalty);
  return candidates[penalties.indexOf(Math.min(...penalties))];
}

function searchSobol(): number[] {
  const chosen: number[][] = [];
  return Array.from({ length: SOBOL_DIMENSIONS }, (_, dimension) => {
    const others = chosen.filter((_, at) => at < NEIGHBOURS || at >= dimension - NEIGHBOURS);
    const candidates = Array.from({ length: dimension < 32 ? 256 : 16 }, (_, at) => at);
    const best = leastBy(candidates, (at) => penaltyOf(generatorRows(dimension, at), others));
    chosen.push(generatorRows(dimension, best));
    return best;
  });
}

/** Component by component, for the P2 criterion (Sloan and Reztsov 2002). */
function searchLattice(size: number): number[] {
  const bernoulli = (point: number): number => {
    const x = (point & (size - 1)) / size;
    return 2 * Math.PI ** 2 * (x * x - x + 1 / 6);
  };
  const products = Float64Array.from({ length: size }, (_, point) => 1 + bernoulli(point));
  const merit = (multiplier: number): number => {
    let sum = 0;
    // Point n - i mirrors point i, and the two that have no mirror add the same for any multiplier.
    for (let i = 1; i < size / 2; i++) sum += products[i] * bernoulli(Math.imul(i, multiplier));
    return sum;
  };
  const candidates = Array.from({ length: Math.ceil(size / 4) }, (_, at) => 2 * at + 1)
    .map((multiplier) => ({ multiplier, figure: unevenness(multiplier, size) }))
    .sort((left, right) => left.figure - right.figure)
    .slice(0, Math.max(128, LATTICE_EFFORT / size))
    .map(({ multiplier }) => multiplier);
  return Array.from({ length: LATTICE_DIMENSIONS }, () => {
    const best = leastBy(candidates, merit);
    for (let i = 0; i < size; i++)
      products[i] *= 1 + LATTICE_WEIGHT * bernoulli(Math.imul(i, best));
    return best;
  });
}

const found = {
  sobolCandidates: searchSobol(),
  latticeVectors: Array.from({ length: MOST_POINT_BITS + 1 }, (_, bits) =>
    searchLattice(2 ** bits),
  ),
};
writeFileSync("src/numerics/qmc/searched.json", `${JSON.stringify(found)}\n`);
