// How data are tied to a path: the models of measurement noise, and their densities.
import { poisson, poissonLogProbability } from "../../numerics/distributions/poisson.js";
import type { RandomStream } from "../../numerics/random/stream.js";

export type Noise = "none" | "gaussian" | "poisson";

/** The network's observables are the data's columns, and last the flag of a path that was cut. */
export interface Measurements {
  noise: Noise;
  /** By output time and then by column; NaN where there is no value. */
  data: Float64Array;
  /** The sd of Gaussian noise, for each of the job's parameter sets. */
  sds: Float64Array;
}

/** Under Poisson noise a count of 0 is seen as 1 this often (Trigo Trindade and Zygalakis 2024). */
export const FALSE_COUNT = 0.1;

/** Two real values that differ by a smaller share than this are one measurement. */
export const SAME_VALUE = 1e-9;

/** A value less its datum, without the error of rounding where they are one measurement. */
export function gapBetween(value: number, seen: number): number {
  return Math.abs(value - seen) <= SAME_VALUE * Math.abs(seen) ? 0 : value - seen;
}

export function logDensity(noise: Noise, seen: number, value: number, sd: number): number {
  if (noise === "gaussian")
    return -0.5 * ((seen - value) / sd) ** 2 - Math.log(sd * Math.sqrt(2 * Math.PI));
  if (noise === "none") return gapBetween(value, seen) === 0 ? 0 : -Infinity;
  if (value > 0) return poissonLogProbability(seen, value);
  return Math.log([1 - FALSE_COUNT, FALSE_COUNT][seen] ?? 0);
}

/** The log density of all the columns at one time; -Infinity if a value that was measured is undefined. */
export function logWeight(
  { noise, data }: Measurements,
  output: number,
  values: Float64Array,
  sd: number,
): number {
  const columns = values.length - 1;
  let total = values[columns] === 0 ? 0 : -Infinity;
  for (let column = 0; column < columns; column++) {
    const seen = data[output * columns + column];
    if (Number.isNaN(seen)) continue;
    total += Number.isFinite(values[column])
      ? logDensity(noise, seen, values[column], sd)
      : -Infinity;
  }
  return total;
}

export function withNoise(noise: Noise, value: number, sd: number, random: RandomStream): number {
  if (noise === "gaussian") return value + sd * random.normal();
  if (noise === "none" || !Number.isFinite(value)) return value;
  return value > 0 ? poisson(random, value) : Number(random.uniform() < FALSE_COUNT);
}
