// A 32-bit path counts time in ticks, as a 64-bit integer of two words. This converts times to those.
import { beyondRange } from "../float32/refusals.js";

/** A whole number below 2^64 as the two words of a Long in shaders/numerics/long.wgsl. */
export function longWords(value: number): [low: number, high: number] {
  return [value % 2 ** 32, Math.floor(value / 2 ** 32)];
}

export function longOfWords(low: number, high: number): number {
  return high * 2 ** 32 + low;
}

/** The length of a tick: a power of two, such that the horizon is under 2^62 ticks. */
export function tickLengthFor(horizon: number): number {
  const exponent = horizon > 0 ? Math.ceil(Math.log2(horizon)) : 0;
  if (Math.abs(exponent) > 60) throw beyondRange(`The time ${horizon}`);
  return 2 ** (exponent - 61);
}

export function tickWords(time: number, tickLength: number): [low: number, high: number] {
  return longWords(Math.round(time / tickLength));
}
