// What leaps need of the rate laws besides their values, compiled once for a program.
import {
  extendedLaws,
  type PartialDerivative,
  partialDerivativesOf,
} from "../../../model/analysis/kinetics/rate-laws.js";
import type { Formulas } from "../../../compiler/float64/formulas.js";
import type { Program } from "../../../compiler/float64/program.js";

/** The laws for any real counts, and their derivatives. */
export class Laws {
  readonly values: Formulas;
  readonly derivatives: PartialDerivative[];
  private readonly derivativeFormulas: Formulas;

  private constructor(program: Program) {
    const laws = extendedLaws(program.dynamics.laws);
    this.derivatives = partialDerivativesOf(laws);
    this.values = program.compile(laws);
    this.derivativeFormulas = program.compile(this.derivatives.map(({ value }) => value));
  }

  private static readonly make = (program: Program): Laws => new Laws(program);

  static of(program: Program): Laws {
    return program.once(Laws.make);
  }

  /** A derivative that is infinite or undefined, as that of a root at 0, counts as 0. */
  derivativesAt(values: Float64Array, time: number, out: Float64Array): void {
    this.derivativeFormulas.all(values, time, out);
    for (let at = 0; at < out.length; at++) if (!Number.isFinite(out[at])) out[at] = 0;
  }
}
