// The implicit ODE solver, for stiff systems.
import { ShiftedLu } from "../linear-algebra/lu.js";
import type { ErrorControl } from "./error-control.js";
import {
  type DenseOutput,
  isVanishing,
  type OdeSystem,
  type SparseMatrix,
  vectors,
} from "./system.js";

const HIGHEST_ORDER = 5;
const HARMONIC = [0, 1, 3 / 2, 11 / 6, 25 / 12, 137 / 60];
const MOST_ITERATIONS = 4;

/** Newton's iteration stops when what is left is this share of the tolerance. */
const NEWTON_TOLERANCE = 0.03;

/** The weight of backward difference `order` in the value `steps` steps after the last point. */
function newtonWeight(order: number, steps: number): number {
  let weight = 1;
  for (let factor = 0; factor < order; factor++) weight *= (steps + factor) / (factor + 1);
  return weight;
}

/** The same weights as polynomials in the share of the last step, by order and then by power. */
const DENSE_WEIGHTS = [[1]];
for (let order = 1; order <= HIGHEST_ORDER; order++) {
  const last = DENSE_WEIGHTS[order - 1];
  DENSE_WEIGHTS.push(
    [...last, 0].map((weight, power) => ((order - 2) * weight + (last[power - 1] ?? 0)) / order),
  );
}

/**
 * Backward differentiation formulas of orders 1 to 5, for stiff systems, in the quasi-constant
 * step form of Shampine and Reichelt (1997). The Jacobian is kept until Newton's iteration fails.
 */
export class Bdf {
  time = 0;
  step = 0;
  private order = 1;
  private equalSteps = 0;
  /** Backward differences at the present step; the first is the state. */
  private readonly differences: Float64Array[];
  private readonly rescaled: Float64Array[];
  private readonly trial: Float64Array;
  private readonly history: Float64Array;
  private readonly correction: Float64Array;
  private readonly update: Float64Array;
  /** In units of `weights`, so that the choice of pivots does not depend on the model's units. */
  private jacobian!: SparseMatrix;
  private weights!: Float64Array;
  private lu?: ShiftedLu;
  private factoredScale = NaN;

  constructor(
    private readonly system: OdeSystem,
    private readonly control: ErrorControl,
  ) {
    this.differences = vectors(HIGHEST_ORDER + 3, system.size);
    this.rescaled = vectors(HIGHEST_ORDER + 1, system.size);
    [this.trial, this.history, this.correction, this.update] = vectors(4, system.size);
  }

  get state(): Float64Array {
    return this.differences[0];
  }

  start(time: number, state: Float64Array, step: number): void {
    const { differences } = this;
    this.time = time;
    this.step = step;
    this.order = 1;
    this.equalSteps = 0;
    for (const difference of differences) difference.fill(0);
    differences[0].set(state);
    this.system.derivative(time, state, differences[1]);
    for (let at = 0; at < state.length; at++) differences[1][at] *= step;
    this.renewJacobian();
  }

  /** Takes one step, to `limit` at most; false if no step meets the tolerances. */
  advance(limit: number, output: DenseOutput): boolean {
    let isJacobianFresh = false;
    while (!isVanishing(this.step, this.time)) {
      const isLast = this.time + 1.01 * this.step >= limit;
      if (isLast) this.rescale((limit - this.time) / this.step);
      const end = isLast ? limit : this.time + this.step;
      if (!this.solve(end)) {
        if (isJacobianFresh) this.rescale(0.25);
        this.renewJacobian(isJacobianFresh ? undefined : end);
        isJacobianFresh = true;
        continue;
      }
      const error = this.norm(this.correction) / (this.order + 1);
      if (error <= 1) {
        this.accept(end, output);
        if (++this.equalSteps > this.order) this.adapt(error);
        return true;
      }
      this.rescale(Math.max(0.2, 0.8 * error ** (-1 / (this.order + 1))) || 0.2);
    }
    return false;
  }

  private norm(error: Float64Array): number {
    const { time, step: length, state: before, trial: after } = this;
    return this.control.norm(error, { before, after, time, length });
  }

  /** At the state predicted for `end`, or else at the last state. */
  private renewJacobian(end?: number): void {
    if (end !== undefined) this.predict();
    const state = end === undefined ? this.differences[0] : this.trial;
    const { rows, columns, entries } = this.system.jacobian(end ?? this.time, state);
    const weights = (this.weights = this.control.weightsAt(state));
    const weighted = entries.map((entry, at) => entry * (weights[columns[at]] / weights[rows[at]]));
    this.jacobian = { rows, columns, entries: weighted };
    this.factoredScale = NaN;
  }

  private predict(): void {
    const { trial, history, differences } = this;
    trial.set(differences[0]);
    history.fill(0);
    for (let order = 1; order <= this.order; order++) {
      const weight = HARMONIC[order] / HARMONIC[this.order];
      for (let at = 0; at < trial.length; at++) {
        trial[at] += differences[order][at];
        history[at] += weight * differences[order][at];
      }
    }
  }

  /** Newton's iteration for the state at `end`; false if it does not converge. */
  private solve(end: number): boolean {
    const { trial, history, correction, update, weights } = this;
    const scale = this.step / HARMONIC[this.order];
    const lu = (this.lu ??= new ShiftedLu(this.system.size, this.jacobian));
    if (scale !== this.factoredScale)
      this.factoredScale = lu.factor(this.jacobian, scale) ? scale : NaN;
    if (Number.isNaN(this.factoredScale)) return false;
    this.predict();
    correction.fill(0);
    for (let iteration = 0, previous = NaN; iteration < MOST_ITERATIONS; iteration++) {
      this.system.derivative(end, trial, update);
      for (let at = 0; at < trial.length; at++) {
        update[at] = (scale * update[at] - history[at] - correction[at]) / weights[at];
      }
      lu.solve(update);
      for (let at = 0; at < trial.length; at++) {
        update[at] *= weights[at];
        trial[at] += update[at];
        correction[at] += update[at];
      }
      const size = this.norm(update);
      const rate = size / previous;
      // An update this small is rounding noise, whose ratios say nothing.
      if (size < (iteration > 0 ? NEWTON_TOLERANCE / 3 : 1e-8)) return true;
      if (!(size < Infinity) || rate >= 1) return false;
      if ((size * rate) / (1 - rate) < NEWTON_TOLERANCE) return true;
      previous = size;
    }
    return false;
  }

  private accept(end: number, output: DenseOutput): void {
    const { differences, correction, order } = this;
    for (let at = 0; at < correction.length; at++) {
      differences[order + 2][at] = correction[at] - differences[order + 1][at];
      differences[order + 1][at] = correction[at];
      for (let lower = order; lower >= 0; lower--)
        differences[lower][at] += differences[lower + 1][at];
    }
    for (let power = 0; power <= order; power++) {
      this.blend(output.coefficients[power], power, (source) => DENSE_WEIGHTS[source][power]);
    }
    output.degree = order;
    output.from = this.time;
    output.to = this.time = end;
  }

  /** Moves to whichever of this order and its neighbours promises the longest step. */
  private adapt(error: number): void {
    const { order: present, differences } = this;
    let best = error ** (-1 / (present + 1));
    for (const order of [present - 1, present + 1]) {
      if (order < 1 || order > HIGHEST_ORDER) continue;
      const factor = (this.norm(differences[order + 1]) / (order + 1)) ** (-1 / (order + 1));
      if (factor > best) [best, this.order] = [factor, order];
    }
    const factor = Math.min(10, 0.8 * best);
    // A slightly longer step is not worth a new factorisation.
    if (this.order !== present || factor < 1 || factor > 1.2) this.rescale(factor);
  }

  /** Takes the differences of the same polynomial at a step `factor` times as long. */
  private rescale(factor: number): void {
    for (let target = 1; target <= this.order; target++) {
      this.blend(this.rescaled[target], target, (source) => {
        let weight = 0;
        for (let back = 1; back <= target; back++) {
          weight += newtonWeight(back, -target) * newtonWeight(source, -back * factor);
        }
        return weight;
      });
    }
    for (let order = 1; order <= this.order; order++)
      this.differences[order].set(this.rescaled[order]);
    this.step *= factor;
    this.equalSteps = 0;
  }

  /** A weighted sum of the differences from `lowest` up to the present order. */
  private blend(out: Float64Array, lowest: number, weightOf: (order: number) => number): void {
    out.fill(0);
    for (let order = lowest; order <= this.order; order++) {
      const weight = weightOf(order);
      const difference = this.differences[order];
      for (let at = 0; at < out.length; at++) out[at] += weight * difference[at];
    }
  }
}
