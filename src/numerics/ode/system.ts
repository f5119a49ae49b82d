// What an ODE solver needs to know of a system, and the solution that it gives over a step.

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

const HIGHEST_DEGREE = 5;

/** The solution over one step, as a polynomial in the share of the step that has passed. */
export class DenseOutput {
  from = 0;
  to = 0;
  degree = 0;
  /** By power, then by component. */
  readonly coefficients: Float64Array[];

  constructor(size: number) {
    this.coefficients = vectors(HIGHEST_DEGREE + 1, size);
  }

  valueAt(time: number, component: number): number {
    const share = this.shareAt(time);
    let value = 0;
    for (let power = this.degree; power >= 0; power--) {
      value = value * share + this.coefficients[power][component];
    }
    return value;
  }

  /** Bounds one component between two times, by its chord and the most that it can bend. */
  enclose(from: number, to: number, component: number, range: { low: number; high: number }): void {
    let bend = 0;
    for (let power = 2; power <= this.degree; power++) {
      bend += power * (power - 1) * Math.abs(this.coefficients[power][component]);
    }
    const slack = (bend * (this.shareAt(to) - this.shareAt(from)) ** 2) / 8;
    const first = this.valueAt(from, component);
    const last = this.valueAt(to, component);
    range.low = Math.min(first, last) - slack;
    range.high = Math.max(first, last) + slack;
  }

  private shareAt(time: number): number {
    return time >= this.to ? 1 : Math.max(0, (time - this.from) / (this.to - this.from));
  }
}
