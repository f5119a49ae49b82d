// Exact paths that carry derivatives along: Sheppard, Rathinam and Khammash, J. Chem. Phys. 136,
// 034115 (2012). Both estimators are the direct loop, with accounts kept at each wait and firing.
// - The likelihood ratio adds ∂a_j/a_j when reaction j fires, and takes off the integral of Σ ∂a_j.
// - The pathwise derivative follows ∂S_j (`lags`), the derivative of each reaction's integrated
//   propensity, and from it ∂T (`shifts`), that of the time of the last firing.
import { withTablesWrittenOut } from "../../../model/analysis/switches/switching.js";
import { rateWithoutSlope } from "../../../model/failures.js";
import type { KernelNamed } from "../../kernels.js";
import type { Formulas } from "../../../compiler/float64/formulas.js";
import type { Path, Replicate } from "../../../backends/javascript/path/path.js";
import { directWith } from "../../../backends/javascript/exact/direct-loop.js";
import { RateSums } from "../../../backends/javascript/exact/rate-sums.js";
import { type RateSlope, rateDerivativesOf } from "./directions.js";

/** Has the derivatives of the propensities at hand whenever time passes. */
abstract class WithDerivatives extends RateSums {
  protected readonly places: RateSlope[];
  protected readonly derivatives: Float64Array;
  /** The network's last variables, which the method keeps. */
  protected readonly kept: Float64Array;
  private readonly formulas: Formulas;

  constructor(path: Path, replicate: Replicate) {
    super(path, replicate);
    const { program, job } = replicate;
    const { variables } = program.network;
    const { directions } = job.kernel as KernelNamed<"likelihood-ratio" | "pathwise">;
    const first = program.layout.starts.variable;
    const { propensities, switches } = program.dynamics;
    const rates = propensities.map(withTablesWrittenOut(switches, variables.length));
    this.places = rateDerivativesOf(rates, directions);
    this.formulas = program.compile(this.places.map(({ value }) => value));
    this.derivatives = new Float64Array(this.places.length);
    const own = variables.filter(({ isKept }) => !isKept).length;
    this.kept = path.values.subarray(first + own, first + variables.length);
  }

  protected updateDerivatives(): void {
    const { derivatives, places } = this;
    const { values, rates } = this.path;
    const { clock, program } = this.replicate;
    this.formulas.all(values, clock.time, derivatives);
    for (let at = 0; at < derivatives.length; at++) {
      const { reaction } = places[at];
      if (rates[reaction] > 0 ? Number.isFinite(derivatives[at]) : derivatives[at] === 0) continue;
      throw rateWithoutSlope(program.network.reactions[reaction].name, clock.time);
    }
  }
}

/** Girsanov's likelihood ratio, with the wait after the last firing, which the paper omits. */
class LikelihoodRatio extends WithDerivatives {
  wait(duration: number): void {
    const { places, derivatives, kept } = this;
    this.updateDerivatives();
    for (let at = 0; at < derivatives.length; at++)
      kept[places[at].direction] -= duration * derivatives[at];
  }

  override choose(): number {
    const { places, derivatives, kept } = this;
    const reaction = super.choose();
    for (let at = 0; at < derivatives.length; at++) {
      if (places[at].reaction !== reaction) continue;
      kept[places[at].direction] += derivatives[at] / this.path.rates[reaction];
    }
    return reaction;
  }
}

/** The regularised pathwise derivative. */
class Pathwise extends WithDerivatives {
  private readonly kernel = this.replicate.job.kernel as KernelNamed<"pathwise">;
  private readonly lags = this.kernel.directions.map(
    () => new Float64Array(this.path.rates.length),
  );
  private readonly shifts = new Float64Array(this.lags.length);
  private readonly integrands = this.replicate.program.compile(this.kernel.integrands);
  /** The integrands on either side of a firing. */
  private readonly before = new Float64Array(this.integrands.count);
  private readonly after = new Float64Array(this.integrands.count);

  start(): void {
    for (const values of [...this.lags, this.shifts]) values.fill(0);
  }

  wait(duration: number): void {
    const { places, derivatives, lags } = this;
    this.updateDerivatives();
    for (let at = 0; at < derivatives.length; at++) {
      lags[places[at].direction][places[at].reaction] += duration * derivatives[at];
    }
  }

  /** Whatever the parameter, the reaction fires when its integrated propensity reaches the same value. */
  override choose(): number {
    const { rates, values } = this.path;
    const reaction = super.choose();
    this.lags.forEach((lags, direction) => {
      const shift = -lags[reaction] / rates[reaction];
      for (let at = 0; at < rates.length; at++) lags[at] += rates[at] * shift;
      lags[reaction] = 0;
      this.shifts[direction] += shift;
    });
    if (this.isInWindow()) this.integrands.all(values, 0, this.before);
    return reaction;
  }

  override update(): void {
    const { shifts, before, after, kept } = this;
    super.update();
    if (!this.isInWindow()) return;
    this.integrands.all(this.path.values, 0, after);
    for (let at = 0; at < kept.length; at++) {
      const integrand = at % before.length;
      kept[at] -= (after[integrand] - before[integrand]) * shifts[Math.floor(at / before.length)];
    }
  }

  private isInWindow(): boolean {
    return this.replicate.clock.time > this.replicate.job.times[0];
  }
}

export const likelihoodRatio = directWith(LikelihoodRatio, "always");

export const pathwise = directWith(Pathwise, "always");
