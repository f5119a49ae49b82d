// The CPU's random numbers. A seed, a stream, a replicate and a channel decide each sequence.
import { NORMAL_EDGES, ZIGGURAT_EDGES } from "./ziggurat.js";
import { normalQuantile } from "../distributions/normal.js";

const TWO_TO_32 = 2 ** 32;

/** The high word of the product of two unsigned words. */
function multiplyHigh(left: number, right: number): number {
  const low = (left & 0xffff) * (right >>> 0);
  const high = (left >>> 16) * (right >>> 0);
  return Math.floor((high + Math.floor(low / 0x10000)) / 0x10000);
}

/** Encrypts the four words of `block` in place by Philox4x32-10 (Salmon et al. 2011). */
export function philox(block: Int32Array, keyLow: number, keyHigh: number): void {
  for (let round = 0; round < 10; round++) {
    const first = block[0];
    const third = block[2];
    block[0] = multiplyHigh(0xcd9e8d57, third) ^ block[1] ^ (keyLow + round * 0x9e3779b9);
    block[1] = Math.imul(0xcd9e8d57, third);
    block[2] = multiplyHigh(0xd2511f53, first) ^ block[3] ^ (keyHigh + round * 0xbb67ae85);
    block[3] = Math.imul(0xd2511f53, first);
  }
}

/** xoshiro128++ (Blackman and Vigna 2021), started at a point that Philox derives from a label. */
export class RandomStream {
  /** Public for generated loops, which keep it in local variables while they run. */
  readonly state = Int32Array.of(1, 0, 0, 0);

  /** `seed` and `replicate` are whole numbers below 2^53; `stream` and `channel`, below 2^32. */
  reset(seed: number, stream: number, replicate: number, channel = 0): this {
    const { state } = this;
    state[0] = replicate;
    state[1] = replicate / TWO_TO_32;
    state[2] = stream;
    state[3] = channel;
    philox(state, seed >>> 0, (seed / TWO_TO_32) >>> 0);
    if ((state[0] | state[1] | state[2] | state[3]) === 0) state[0] = 1;
    return this;
  }

  /** A whole number from 0 to 2^32 - 1. */
  word(): number {
    return this.signedWord() >>> 0;
  }

  /** The same bits as a signed number, which an engine can pass on without allocating. */
  signedWord(): number {
    const { state } = this;
    const first = state[0];
    const second = state[1];
    const sum = (first + state[3]) | 0;
    const third = state[2] ^ first;
    const fourth = state[3] ^ second;
    state[0] = first ^ fourth;
    state[1] = second ^ third;
    state[2] = third ^ (second << 9);
    state[3] = (fourth << 11) | (fourth >>> 21);
    return (((sum << 7) | (sum >>> 25)) + first) | 0;
  }

  /** The middle of one of 2^52 equal cells of (0, 1), so never 0 or 1. */
  uniform(): number {
    return ((this.word() >>> 6) * 2 ** 26 + (this.word() >>> 6) + 0.5) * 2 ** -52;
  }

  /** Exponential with mean 1, and never 0, by the ziggurat of Marsaglia and Tsang (2000). */
  exponential(): number {
    const word = this.word();
    const layer = word & 255;
    const cell = word >>> 8;
    const value = (cell + 0.5) * 2 ** -24 * ZIGGURAT_EDGES[layer];
    if (value < ZIGGURAT_EDGES[layer + 1] && cell >= COARSE_CELLS) return value;
    return this.finishExponential(layer, cell);
  }

  /** The rare cases of `exponential`: a value near 0, which needs more bits, a wedge, the tail. */
  finishExponential(layer: number, cell: number): number {
    const outer = ZIGGURAT_EDGES[layer];
    const inner = ZIGGURAT_EDGES[layer + 1];
    const value = (cell + (cell < COARSE_CELLS ? this.uniform() : 0.5)) * 2 ** -24 * outer;
    if (value < inner) return value;
    if (layer === 0) return inner + this.exponential();
    const floor = Math.exp(-outer);
    const height = floor + this.uniform() * (Math.exp(-inner) - floor);
    return height < Math.exp(-value) ? value : this.exponential();
  }

  /** By inversion. Priors draw from it, so stored work depends on its very numbers. */
  normal(): number {
    return normalQuantile(this.uniform());
  }

  /** Many times faster than `normal`, by the ziggurat of Marsaglia and Tsang (2000). */
  zigguratNormal(): number {
    const word = this.signedWord();
    const layer = word & 127;
    const value = ((word >> 7) + 0.5) * 2 ** -24 * NORMAL_EDGES[layer];
    return Math.abs(value) < NORMAL_EDGES[layer + 1] ? value : this.finishNormal(layer, value);
  }

  /** The rare cases of `zigguratNormal`: a wedge, and the tail (Marsaglia 1964). */
  private finishNormal(layer: number, value: number): number {
    const [outer, inner] = [NORMAL_EDGES[layer], NORMAL_EDGES[layer + 1]];
    while (layer === 0) {
      const beyond = this.exponential() / inner;
      if (2 * this.exponential() > beyond * beyond) return Math.sign(value) * (inner + beyond);
    }
    const floor = Math.exp(-0.5 * outer * outer);
    const height = floor + this.uniform() * (Math.exp(-0.5 * inner * inner) - floor);
    return height < Math.exp(-0.5 * value * value) ? value : this.zigguratNormal();
  }
}

/** This many cells of a ziggurat's layer lie too near 0 for their middles to stand for them. */
export const COARSE_CELLS = 4096;
