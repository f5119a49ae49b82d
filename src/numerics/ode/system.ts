// What an ODE solver needs to know of a system.

export interface Tolerances {
  relativeTolerance: number;
  absoluteTolerance: number;
}

/** At this absolute tolerance, each component gets one of its own: see error-control.ts. */
export const DEFAULT_TOLERANCES: Tolerances = { relativeTolerance: 1e-8, absoluteTolerance: 1e-12 };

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
  /** For each component, the sum of the sizes of its derivative's terms. */
  termSizes(time: number, state: Float64Array): Float64Array;
  /** Always has the same places. It only has to be near the truth. */
  jacobian(time: number, state: Float64Array): SparseMatrix;
}

/** Whether a step is too short to move the time by more than rounding. */
export function isVanishing(step: number, time: number): boolean {
  return !(step > Math.max(4 * Number.EPSILON * time, 1e-200));
}

export function vectors(count: number, size: number): Float64Array[] {
  return Array.from({ length: count }, () => new Float64Array(size));
}
