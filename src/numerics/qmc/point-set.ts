// Randomised point sets, as 32-bit fractions. shaders/methods/population/array/points.wgsl does the same on a device.
import { spareMultiplier } from "./lattice.js";
import searched from "./searched.json" with { type: "json" };
import { directionNumbers } from "./sobol.js";

export const pointSetNames = ["sobol", "lattice", "lattice-baker"] as const;

export type PointSetName = (typeof pointSetNames)[number];

export const MOST_DIMENSIONS = 8192;

/** Past the searched dimensions, any valid numbers have to do. */
export function sobolNumbers(dimension: number): Uint32Array {
  return directionNumbers(dimension, searched.sobolCandidates[dimension] ?? 0);
}

function reverseBits(word: number): number {
  let bits = ((word & 0x55555555) << 1) | ((word >>> 1) & 0x55555555);
  bits = ((bits & 0x33333333) << 2) | ((bits >>> 2) & 0x33333333);
  bits = ((bits & 0x0f0f0f0f) << 4) | ((bits >>> 4) & 0x0f0f0f0f);
  bits = ((bits & 0x00ff00ff) << 8) | ((bits >>> 8) & 0x00ff00ff);
  return (bits << 16) | (bits >>> 16);
}

/**
 * A nested scramble (Owen 1995) of reversed digits, by hashing as Laine and Karras (2011) do:
 * sums and products change a digit only by those before it. Every step is one to one, so a
 * uniform `shift` makes the result exactly uniform.
 */
function scramble(digits: number, shift: number, factor: number): number {
  let word = digits ^ Math.imul(digits, 0x9e3779ba);
  word = Math.imul(word + shift, factor | 1);
  word ^= Math.imul(word, 0x85ebca6c);
  word = (word + (factor >>> 16)) | 0;
  return word ^ Math.imul(word, 0xc2b2ae36);
}

/** 2^bits points. Every dimension is evenly spread also beside the index, taken as i / n. */
export class PointSet {
  /** An index is split into two halves of this many bits, and each is looked up. */
  readonly halfBits: number;
  /** For each dimension, the entries of the low half and then those of the high half. */
  readonly table: Int32Array;
  private readonly isSobol: boolean;
  private readonly isFolded: boolean;

  constructor(
    name: PointSetName,
    private readonly bits: number,
    dimensions: number,
  ) {
    this.isSobol = name === "sobol";
    this.isFolded = name === "lattice-baker";
    this.halfBits = Math.ceil(bits / 2);
    this.table = new Int32Array(dimensions << (this.halfBits + 1));
    for (let dimension = 0; dimension < dimensions; dimension++) this.fill(dimension);
  }

  /**
   * A coordinate that is not randomised; dimension -1 is i / n. The baker's fold pays only if every
   * coordinate has it, since it is what makes the integrand periodic.
   */
  plain(index: number, dimension: number): number {
    if (dimension < 0) return this.folded(index << (32 - this.bits));
    const word = this.lookUp(index, dimension);
    return this.folded(this.isSobol ? reverseBits(word) : word);
  }

  /** A coordinate, uniform over all words if the two seeds are. */
  word(index: number, dimension: number, shift: number, factor: number): number {
    const word = this.lookUp(index, dimension);
    if (this.isSobol) return reverseBits(scramble(word, shift, factor)) >>> 0;
    return this.folded(word + shift);
  }

  private folded(word: number): number {
    return (this.isFolded ? (word << 1) ^ (word >> 31) : word) >>> 0;
  }

  private lookUp(index: number, dimension: number): number {
    const { table, halfBits } = this;
    const start = dimension << (halfBits + 1);
    const low = table[start + (index & ((1 << halfBits) - 1))];
    const high = table[start + (1 << halfBits) + (index >> halfBits)];
    return this.isSobol ? low ^ high : (low + high) | 0;
  }

  private fill(dimension: number): void {
    const { table, halfBits } = this;
    const generators = this.generatorsOf(dimension);
    for (const half of [0, 1]) {
      const start = (2 * dimension + half) << halfBits;
      for (let entry = 1; entry < 1 << halfBits; entry++) {
        const bit = 31 - Math.clz32(entry);
        const rest = table[start + entry - (1 << bit)];
        const added = generators[half * halfBits + bit];
        table[start + entry] = this.isSobol ? rest ^ added : rest + added;
      }
    }
  }

  /** What each bit of the index contributes. */
  private generatorsOf(dimension: number): Uint32Array {
    const { bits } = this;
    if (this.isSobol) return sobolNumbers(dimension);
    const multiplier =
      searched.latticeVectors[bits][dimension] ?? spareMultiplier(dimension, 2 ** bits);
    return new Uint32Array(bits + 1).map((_, bit) => multiplier * 2 ** (32 - bits + bit));
  }
}
