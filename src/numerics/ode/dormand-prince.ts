// The explicit ODE solver.
import type { ErrorControl } from "./error-control.js";
import { type DenseOutput, isVanishing, type OdeSystem, vectors } from "./system.js";

const NODES = [0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1];
const STAGES = [
  [],
  [1 / 5],
  [3 / 40, 9 / 40],
  [44 / 45, -56 / 15, 32 / 9],
  [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
  [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
];
const ERROR = [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40];
const DENSE = [
  -12715105075 / 11282082432,
  0,
  87487479700 / 32700410799,
  -10690763975 / 1880347072,
  701980252875 / 199316789632,
  -1453857185 / 822651844,
  69997945 / 29380423,
];

/** The explicit 5(4) pair of Dormand and Prince (1980), with Shampine's (1986) dense output. */
export class DormandPrince {
  time = 0;
  readonly state: Float64Array;
  /** The step to try next; NaN if none is known. */
  step = NaN;
  /** The last step times the fastest rate that it met. Stability holds it below about 3.3. */
  stiffness = 0;
  private readonly derivatives: Float64Array[];
  private readonly trial: Float64Array;
  private readonly scratch: Float64Array;

  constructor(
    private readonly system: OdeSystem,
    private readonly control: ErrorControl,
  ) {
    [this.state, this.trial, this.scratch] = vectors(3, system.size);
    this.derivatives = vectors(NODES.length, system.size);
  }

  start(time: number, state: Float64Array): void {
    this.time = time;
    this.state.set(state);
    this.system.derivative(time, state, this.derivatives[0]);
  }

  /** Takes one step, to `limit` at most; false if no step meets the tolerances. */
  advance(limit: number, output: DenseOutput): boolean {
    if (Number.isNaN(this.step)) this.step = 1e-4 * (limit - this.time);
    for (let mostGrowth = 10; !isVanishing(this.step, this.time); mostGrowth = 1) {
      const end = Math.min(this.time + this.step, limit);
      const length = end - this.time;
      const error = this.attempt(length);
      const factor = Math.min(mostGrowth, Math.max(0.1, 0.9 * error ** -0.2) || 0.1);
      if (error <= 1) {
        if (end < limit || factor < 1) this.step = length * factor;
        this.accept(end, output);
        return true;
      }
      this.step = length * factor;
    }
    return false;
  }

  private combine(weights: number[], length: number, out: Float64Array): void {
    out.fill(0);
    for (let stage = 0; stage < weights.length; stage++) {
      const derivative = this.derivatives[stage];
      const weight = length * weights[stage];
      for (let at = 0; at < out.length; at++) out[at] += weight * derivative[at];
    }
  }

  private attempt(length: number): number {
    const { state, trial, scratch, derivatives } = this;
    for (let stage = 1; stage < NODES.length; stage++) {
      const point = stage + 1 < NODES.length ? scratch : trial;
      this.combine(STAGES[stage], length, point);
      for (let at = 0; at < point.length; at++) point[at] += state[at];
      this.system.derivative(this.time + NODES[stage] * length, point, derivatives[stage]);
    }
    // The last two stages share a time, so they show how fast the derivative changes with the state.
    const step = { before: state, after: trial, time: this.time, length };
    let [rise, run] = [0, 0];
    for (let at = 0; at < trial.length; at++) {
      const tolerance = this.control.toleranceOf(at, step) || Infinity;
      rise += ((length * (derivatives[6][at] - derivatives[5][at])) / tolerance) ** 2;
      run += ((trial[at] - scratch[at]) / tolerance) ** 2;
    }
    this.stiffness = run > 0 ? Math.sqrt(rise / run) : 0;
    this.combine(ERROR, length, scratch);
    return this.control.norm(scratch, step);
  }

  private accept(end: number, output: DenseOutput): void {
    const { state, trial, derivatives } = this;
    const [constant, linear, square, cube, fourth] = output.coefficients;
    const length = end - this.time;
    this.combine(DENSE, length, fourth);
    for (let at = 0; at < state.length; at++) {
      const change = trial[at] - state[at];
      const first = length * derivatives[0][at];
      const last = length * derivatives[6][at];
      constant[at] = state[at];
      linear[at] = first;
      square[at] = 3 * change - 2 * first - last + fourth[at];
      cube[at] = first + last - 2 * change - 2 * fourth[at];
    }
    output.degree = 4;
    output.from = this.time;
    output.to = this.time = end;
    state.set(trial);
    derivatives[0].set(derivatives[6]);
  }
}
