import { beyondRange } from "../float32/refusals.js";

/** A whole number below 2^64 as the two words of a Long in shaders/numerics/long.wgsl. */
export function longWords(value: number): [low: number, high: number] {
  return [value % 2 ** 32, Math.floor(value / 2 ** 32)];
}

export function longOfWords(low: number, high: number): number {
  return high * 2 ** 32 + low;
}

/** The replicate of the device's clock: a power of two, such that the horizon is under 2^62 of it. */
export function tickLengthFor(horizon: number): number {
  const exponent = horizon > 0 ? Math.ceil(Math.log2(horizon)) : 0;
  if (Math.abs(exponent) > 60) throw beyondRange(`The time ${horizon}`);
  return 2 ** (exponent - 61);
}

export function tickWords(time: number, tickLength: number): [low: number, high: number] {
  return longWords(Math.round(time / tickLength));
}
