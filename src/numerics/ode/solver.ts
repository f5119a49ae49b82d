// The ODE solver that the backends use: explicit at first, and implicit if need be.
import { Bdf } from "./bdf.js";
import { DormandPrince } from "./dormand-prince.js";
import type { ErrorControl } from "./error-control.js";
import { DenseOutput, type OdeSystem } from "./system.js";

/** At tight tolerances a stiff system holds the explicit step well short of its stability limit. */
const STIFFNESS_THRESHOLD = 1;

const STIFF_STEPS_BEFORE_SWITCHING = 25;

/** This many explicit steps in a row suggest stiffness that the test for it has not seen. */
const MOST_EXPLICIT_STEPS = 20_000;

/** Beyond this the matrix of an implicit step would not fit in memory. */
const LARGEST_IMPLICIT_SIZE = 10_000;

/** A review of the tolerances costs about as much as a step or two. */
const STEPS_BETWEEN_REVIEWS = 16;

/** An adaptive solver that starts explicit, and turns implicit once the system proves stiff. */
export class OdeSolver {
  /** The solution over the last step. */
  readonly output: DenseOutput;
  private readonly explicit: DormandPrince;
  private implicit?: Bdf;
  private isStiff = false;
  private stiffSteps = 0;
  private explicitSteps = 0;
  private steps = 0;

  constructor(
    private readonly system: OdeSystem,
    private readonly control: ErrorControl,
  ) {
    this.output = new DenseOutput(system.size);
    this.explicit = new DormandPrince(system, control);
  }

  /** Forgets the step size and the scales, which otherwise carry over from one start to the next. */
  reset(): void {
    this.control.reset();
    this.steps = 0;
    this.explicit.step = NaN;
  }

  /** No next step is longer than this. */
  get longestNextStep(): number {
    const { step } = this.active;
    return Number.isNaN(step) ? Infinity : 1.01 * step;
  }

  /** Starts at time 0, with `span` left to solve. */
  start(state: Float64Array, span: number): void {
    if (this.isStiff) this.explicit.step = NaN;
    this.control.start(state, span);
    this.explicit.start(0, state);
    this.isStiff = false;
    this.stiffSteps = this.explicitSteps = 0;
    this.output.coefficients[0].set(state);
    this.output.from = this.output.to = this.output.degree = 0;
  }

  /** Takes one step, to `limit` at most; false if no step meets the tolerances. */
  advance(limit: number): boolean {
    const { explicit, output } = this;
    if (++this.steps % STEPS_BETWEEN_REVIEWS === 0) {
      const { time, state, step } = this.active;
      this.control.review(time, state, time + (step || 0));
    }
    if (!this.isStiff && !this.shouldSwitch()) {
      if (!explicit.advance(limit, output)) return false;
      const isHeldBack = explicit.stiffness > STIFFNESS_THRESHOLD;
      this.stiffSteps = Math.max(0, this.stiffSteps + (isHeldBack ? 1 : -0.25));
      this.explicitSteps++;
      return true;
    }
    this.implicit ??= new Bdf(this.system, this.control);
    if (!this.isStiff) this.implicit.start(explicit.time, explicit.state, explicit.step);
    this.isStiff = true;
    return this.implicit.advance(limit, output);
  }

  private get active(): Bdf | DormandPrince {
    return this.isStiff && this.implicit ? this.implicit : this.explicit;
  }

  private shouldSwitch(): boolean {
    if (this.system.size > LARGEST_IMPLICIT_SIZE) return false;
    return (
      this.stiffSteps >= STIFF_STEPS_BEFORE_SWITCHING || this.explicitSteps >= MOST_EXPLICIT_STEPS
    );
  }
}
