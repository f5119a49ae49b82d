export interface Tolerances {
  relativeTolerance: number;
  absoluteTolerance: number;
}

/** The entries of a matrix that may differ from 0. Entries at the same place add up. */
export interface SparseMatrix {
  rows: Int32Array;
  columns: Int32Array;
  entries: Float64Array;
}

/** y' = f(t, y). */
export interface OdeSystem {
  readonly size: number;
  derivative(time: number, state: Float64Array, out: Float64Array): void;
  /** Always has the same places. It only has to be near the truth. */
  jacobian(time: number, state: Float64Array): SparseMatrix;
}

/** The root mean square of `error`, with each component in units of its tolerance. */
export function errorNorm(
  error: Float64Array,
  before: Float64Array,
  after: Float64Array,
  { relativeTolerance, absoluteTolerance }: Tolerances,
): number {
  let sum = 0;
  for (let at = 0; at < error.length; at++) {
    if (error[at] === 0) continue;
    const size = Math.max(Math.abs(before[at]), Math.abs(after[at]));
    sum +=
      size < Infinity ? (error[at] / (absoluteTolerance + relativeTolerance * size)) ** 2 : NaN;
  }
  return Math.sqrt(sum / error.length);
}

/** Whether a step is too short to move the time by more than rounding. */
export function isVanishing(step: number, time: number): boolean {
  return !(step > Math.max(4 * Number.EPSILON * time, 1e-200));
}

export function vectors(count: number, size: number): Float64Array[] {
  return Array.from({ length: count }, () => new Float64Array(size));
}
