// Where firings change the differential equations, the solver would start afresh after each. If they
// come fast, a method may instead take one short step from each firing to the next. The bounds on the
// rates then rest on a box around the ODE part's values, which the method must show that they stay in.
import { Trait } from "../../../compiler/compiled-model.js";
import { IntervalTape } from "../../../model/analysis/intervals/interval-tape.js";
import { gapOf, sideOf } from "../../../model/analysis/switches/switching-timer.js";
import type { Scope } from "../../../model/expression.js";
import type { Formulas } from "../../../compiler/float64/formulas.js";
import type { Program } from "../../../compiler/float64/program.js";
import type { OdeRanges, PropensityBounds } from "../path/propensity-bounds.js";
import type { OdePart } from "./ode-part.js";

/** A fresh start of the solver costs about as much as this many short steps. */
const STEPS_PER_RESTART = 20;

/** The box has room for this many times the present speed of each value. */
const SPEED_MARGIN = 1.5;

/** The share of its room for speed that a box leaves to the next. */
const SPEED_KEPT = 0.7;

/** At first, no step can go more than this share of the way to the box's side. */
const STEP_SHARE = 0.25;

/** How the limit on steps recovers with each box, and with each start of the solver. */
const [GROWTH_IN_BOX, GROWTH_OUTSIDE] = [1.5, 1.03];

function slopeRangesOf(program: Program): Formulas {
  return program.compile(program.model.bounds.fluxes.flat());
}

export class Enclosure implements OdeRanges {
  /** Whether the method, and not the solver, moves the ODE part in the present window. */
  isActive = false;
  /** The method's longest step in this window. */
  step = 0.5;
  /** The low and the high side for each component in turn. */
  readonly box: Float64Array;
  private readonly steering: number[];
  private readonly speeds: Float64Array;
  private readonly slopes: Float64Array;
  private readonly slopeRanges: Float64Array;
  private readonly gaps: IntervalTape;
  /** No step is longer than this, since one has failed. */
  private longest = 0.5;
  /** The total rate of the firings that change the equations. */
  private pace = 0.5;

  constructor(
    private readonly program: Program,
    private readonly odePart: OdePart,
    private readonly path: { values: Float64Array; scope: Scope; horizon: number },
  ) {
    const { size } = odePart.system;
    this.steering = [...program.traits.keys()].filter((at) => program.traits[at] & Trait.steers);
    this.box = new Float64Array(2 * size);
    this.speeds = new Float64Array(size);
    this.slopes = new Float64Array(size);
    this.slopeRanges = new Float64Array(2 * size);
    this.gaps = new IntervalTape(program.dynamics.crossings.map(gapOf), odePart.ranges);
  }

  reset(): void {
    this.isActive = false;
    this.longest = this.path.horizon;
    this.speeds.fill(0);
  }

  /** Just after the solver's restart: gives the end of a window in a box, if that is worth having. */
  open(rates: Float64Array, bounds: PropensityBounds, limit: number): number | undefined {
    const { speeds, slopes, steering } = this;
    const { values, scope, horizon } = this.path;
    const growth = this.isActive ? GROWTH_IN_BOX : GROWTH_OUTSIDE;
    this.longest = Math.min(horizon, growth * this.longest);
    this.isActive = false;
    let pace = 0;
    for (let at = 0; at < steering.length; at++) pace += rates[steering[at]];
    this.pace = pace;
    if (!this.pays(Math.min(this.longest, limit - scope.time))) return undefined;
    this.program.fluxes.all(values, scope.time, slopes);
    for (let at = 0; at < speeds.length; at++)
      speeds[at] = Math.max(SPEED_MARGIN * Math.abs(slopes[at]) || 0, SPEED_KEPT * speeds[at]);
    this.gaps.fix(scope);
    const to = bounds.openWindow(scope, limit, this);
    this.isActive = this.suits(scope.time, to);
    if (!this.isActive) this.longest = 0.25 / (STEPS_PER_RESTART * pace);
    return this.isActive ? to : undefined;
  }

  /** The method's step of this length has missed the tolerance. The solver takes it instead. */
  solveStep(length: number): void {
    this.longest = Math.max(length / 2, 0.25 / (STEPS_PER_RESTART * this.pace));
    this.odePart.solveFor(length);
  }

  enclose(from: number, to: number): void {
    const { box, speeds } = this;
    const { places } = this.odePart.system;
    for (const range of this.odePart.ranges.values()) {
      const at = range.component;
      const room = speeds[at] * (to - from);
      box[2 * at] = range.low = this.path.values[places[at]] - room;
      box[2 * at + 1] = range.high = this.path.values[places[at]] + room;
    }
  }

  isTooWide(from: number, to: number): boolean {
    return this.pays((to - from) / 2) && !this.suits(from, to);
  }

  private pays(step: number): boolean {
    return step * this.pace * STEPS_PER_RESTART >= 1;
  }

  /** Sets the step. The solver alone can locate a crossing, or follow a narrow pulse. */
  private suits(from: number, to: number): boolean {
    const { slopeRanges, speeds, gaps } = this;
    this.program.once(slopeRangesOf).all(this.path.values, 0, slopeRanges);
    let step = Math.min(this.longest, to - from);
    for (let at = 0; at < speeds.length; at++) {
      const fastest = Math.max(-slopeRanges[2 * at], slopeRanges[2 * at + 1]);
      if (fastest !== 0) step = Math.min(step, (STEP_SHARE * speeds[at] * (to - from)) / fastest);
    }
    this.step = step;
    if (!this.pays(step)) return false;
    gaps.bound(from, to);
    const isClear = this.program.dynamics.crossings.every(
      (node, at) => sideOf(node, gaps.results[at].low) === sideOf(node, gaps.results[at].high),
    );
    return isClear && this.odePart.firstPulse(from, to) === to;
  }
}
