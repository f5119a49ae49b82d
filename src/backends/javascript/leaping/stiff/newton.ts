// Newton's method for the equation of an implicit leap.
import { RefusalError } from "../../../../model/errors.js";
import {
  type JacobianTerm,
  jacobianTermsOf,
} from "../../../../model/analysis/kinetics/couplings.js";
import { ShiftedLu } from "../../../../numerics/linear-algebra/lu.js";
import type { SparseMatrix } from "../../../../numerics/ode/system.js";
import type { Path, Replicate } from "../../path/path.js";
import { Laws } from "../laws.js";

export const MOST_ITERATIONS = 50;
export const TOLERANCE = 1e-6;

const UNDAMPED_ITERATIONS = 12;

/**
 * The share of a Newton step to take. On a law that is steep near 0, as a root or a saturating one
 * is, full steps jump below 0 and back for ever. So a late step that would do that keeps an eighth of the count.
 */
export function dampingOf(count: number, step: number, iteration: number): number {
  const overshoots = iteration >= UNDAMPED_ITERATIONS && count > 0 && count + step < 0;
  return overshoots ? (-0.875 * count) / step : 1;
}

/** The most species, since the Jacobian is factored as a dense matrix. */
const MOST_UNKNOWNS = 4000;

/** Solves the equation of an implicit leap, for a path's present state. */
export class Newton {
  /** The laws at the start, and at the solution. Either may be negative. */
  readonly before: Float64Array;
  readonly after: Float64Array;
  private readonly laws: Laws;
  private readonly jacobian: SparseMatrix;
  private readonly lu: ShiftedLu;
  private readonly terms: JacobianTerm[];
  private readonly derivatives: Float64Array;
  private readonly guess: Float64Array;
  private readonly residual: Float64Array;

  constructor(
    private readonly replicate: Replicate,
    private readonly path: Path,
  ) {
    const { reactions, species } = replicate.program.network;
    if (species.length > MOST_UNKNOWNS) {
      throw new RefusalError(
        `An implicit leap solves for at most ${MOST_UNKNOWNS} species, and the model has ` +
          `${species.length}. Use --method remm-tau, or integral-tau with --order sequential.`,
      );
    }
    const laws = (this.laws = Laws.of(replicate.program));
    const terms = (this.terms = jacobianTermsOf(laws.derivatives, reactions));
    this.jacobian = {
      rows: Int32Array.from(terms, ({ row }) => row),
      columns: Int32Array.from(terms, ({ column }) => column),
      entries: new Float64Array(terms.length),
    };
    this.lu = new ShiftedLu(species.length, this.jacobian);
    this.before = new Float64Array(reactions.length);
    this.after = new Float64Array(reactions.length);
    this.derivatives = new Float64Array(laws.derivatives.length);
    this.guess = new Float64Array(path.values.length);
    this.residual = new Float64Array(species.length);
  }

  /** Computes `before`. */
  begin(): void {
    this.laws.values.all(this.path.values, this.replicate.clock.time, this.before);
  }

  /**
   * Finds the state y that is reached when each reaction fires `known + length × law(y)` times,
   * and computes `after`. False if the iteration does not settle. `shares` may take reactions out.
   */
  solve(known: Float64Array, length: number, shares?: Float64Array): boolean {
    const { guess, residual, after } = this;
    const { time } = this.replicate.clock;
    guess.set(this.path.values);
    after.set(this.before);
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      this.findResidual(known, length, shares);
      if (!this.factor(length, shares)) return false;
      this.lu.solve(residual);
      let hasSettled = true;
      for (let species = 0; species < residual.length; species++) {
        guess[species] +=
          residual[species] * dampingOf(guess[species], residual[species], iteration);
        hasSettled &&= Math.abs(residual[species]) < TOLERANCE * (1 + Math.abs(guess[species]));
      }
      this.laws.values.all(guess, time, after);
      if (hasSettled) return after.every(Number.isFinite);
    }
    return false;
  }

  private findResidual(known: Float64Array, length: number, shares?: Float64Array): void {
    const { residual, guess, after } = this;
    const { starts, items, amounts } = this.replicate.program.changes;
    for (let at = 0; at < residual.length; at++) residual[at] = this.path.values[at] - guess[at];
    for (let reaction = 0; reaction < after.length; reaction++) {
      const firings = known[reaction] + length * after[reaction] * (shares?.[reaction] ?? 1);
      for (let at = starts[reaction]; at < starts[reaction + 1]; at++) {
        residual[items[at]] += amounts[at] * firings;
      }
    }
  }

  private factor(length: number, shares?: Float64Array): boolean {
    const { terms, derivatives, jacobian } = this;
    this.laws.derivativesAt(this.guess, this.replicate.clock.time, derivatives);
    if (shares)
      this.laws.derivatives.forEach(({ reaction }, at) => (derivatives[at] *= shares[reaction]));
    for (let at = 0; at < terms.length; at++) {
      jacobian.entries[at] = terms[at].amount * derivatives[terms[at].derivative];
    }
    return this.lu.factor(jacobian, length);
  }
}
