// The solution of an ODE between the ends of a step.
import { vectors } from "./system.js";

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
