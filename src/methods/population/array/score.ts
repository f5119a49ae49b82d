// What the chains are sorted by at one leap. shaders/methods/population/array/keys.wgsl reads the same numbers.
import { type Snapshot, spreadOf } from "./survey.js";

export const TERM_LENGTH = 4;

/** A sum of a cubic in each count and a multiple of each propensity. */
export interface Score {
  offset: number;
  /** For each species a whole-number centre, then the weights of the three powers of its gap. */
  terms: Float64Array;
  rateWeights: Float64Array;
}

export function termOf({ terms }: Score, species: number, count: number): number {
  const at = TERM_LENGTH * species;
  const gap = count - terms[at];
  return gap * (terms[at + 1] + gap * (terms[at + 2] + gap * terms[at + 3]));
}

export function scoreOf(score: Score, counts: Float64Array, rates: Float64Array): number {
  const { terms, rateWeights } = score;
  let sum = score.offset;
  for (let at = 0; TERM_LENGTH * at < terms.length; at++) sum += termOf(score, at, counts[at]);
  for (let at = 0; at < rateWeights.length; at++) sum += rateWeights[at] * rates[at];
  return sum;
}

export function scoreOfPath(score: Score, features: Float64Array): number {
  return scoreOf(score, features, features.subarray(score.terms.length / TERM_LENGTH));
}

/** Most scores lie within ±1, and get most of the keys. Far ones still keep their order. */
export function keyOf(score: number, bits: number): number {
  const share = 0.5 + (0.5 * score) / Math.sqrt(1 + score * score);
  return Math.min((share * (1 << bits)) | 0, (1 << bits) - 1);
}

export function linearScore(
  snapshot: Snapshot,
  weights: ArrayLike<number>,
  rateWeights: ArrayLike<number> = [],
): Score {
  const terms = new Float64Array(TERM_LENGTH * weights.length);
  for (let species = 0; species < weights.length; species++) {
    terms[TERM_LENGTH * species] = Math.round(spreadOf(snapshot, (path) => path[species]).mean);
    terms[TERM_LENGTH * species + 1] = weights[species];
  }
  return { offset: 0, terms, rateWeights: Float64Array.from(rateWeights) };
}

export function scaled({ offset, terms, rateWeights }: Score, factor: number): Score {
  return {
    offset: offset * factor,
    terms: terms.map((entry, at) => (at % TERM_LENGTH === 0 ? entry : entry * factor)),
    rateWeights: rateWeights.map((weight) => weight * factor),
  };
}

/** The same order, with a mean of 0 and an sd of a half over the paths of the snapshot. */
export function standardised(score: Score, snapshot: Snapshot): Score {
  const { mean, sd } = spreadOf(snapshot, (path) => scoreOfPath(score, path));
  // Where the few paths all agree, the many chains may still differ by a molecule.
  const molecule = score.terms.reduce(
    (most, weight, at) => (at % TERM_LENGTH === 1 ? Math.max(most, Math.abs(weight)) : most),
    0,
  );
  const spread = sd > 1e-9 * molecule ? sd : molecule || 1;
  return scaled({ ...score, offset: score.offset - mean }, 0.5 / spread);
}
