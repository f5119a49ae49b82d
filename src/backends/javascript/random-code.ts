// `RandomStream`, written out for generated loops, which keep its state in local variables.
import { COARSE_CELLS } from "../../numerics/random/stream.js";

/** These two read and write `state`, the stream's own. */
export const LOAD_RANDOM =
  "let sum = 0, s0 = state[0], s1 = state[1], s2 = state[2], s3 = state[3];";
export const STORE_RANDOM = "state[0] = s0; state[1] = s1; state[2] = s2; state[3] = s3;";

/** Declares a signed word. */
export function drawWord(name: string): string {
  return `sum = (s0 + s3) | 0;
    const ${name} = (((sum << 7) | (sum >>> 25)) + s0) | 0;
    sum = s1 << 9; s2 ^= s0; s3 ^= s1; s1 ^= s2; s0 ^= s3; s2 ^= sum; s3 = (s3 << 11) | (s3 >>> 21);`;
}

/** `RandomStream.uniform` times 2^52, from two words. */
export function uniformCells(high: string, low: string): string {
  return `((${high} >>> 6) * ${2 ** 26} + (${low} >>> 6) + 0.5)`;
}

/** The ziggurat's first try at an exponential, from a word. It reads `edges`. */
export function exponentialOf(word: string): string {
  return `((${word} >>> 8) + 0.5) * ${2 ** -24} * edges[${word} & 255]`;
}

/** Whether that try stands. If not, `finishExponential` gives the value. */
export function isEasyDraw(word: string, value: string): string {
  return `${value} < edges[(${word} & 255) + 1] && ${word} >>> 8 >= ${COARSE_CELLS}`;
}

export function finishExponential(word: string): string {
  return `random.finishExponential(${word} & 255, ${word} >>> 8)`;
}
