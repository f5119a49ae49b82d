import type { SimulateResult } from "../src/index.js";

export interface Tolerance {
  absolute: number;
  relative: number;
}

/** For each observable, the first point that lies too far from its column of `expected`. */
export function courseMisses(
  { observables, times }: SimulateResult,
  expected: (readonly (number | null)[])[],
  { absolute, relative }: Tolerance,
): string[] {
  // A result holds null for whatever is not a finite number.
  const agrees = (got: number | null, wanted: number | null): boolean =>
    wanted === null || !Number.isFinite(wanted)
      ? got === null
      : got !== null && Math.abs(got - wanted) <= absolute + relative * Math.abs(wanted);
  if (observables.length !== expected.length) return [`${expected.length} columns were expected`];
  return observables.flatMap(({ name, mean }, column) => {
    const wanted = expected[column];
    if (wanted.length !== mean.length) return [`${name} should have ${wanted.length} points`];
    const at = mean.findIndex((got, point) => !agrees(got, wanted[point]));
    return at < 0 ? [] : [`${name} is ${mean[at]} at time ${times[at]}, not ${wanted[at]}`];
  });
}
