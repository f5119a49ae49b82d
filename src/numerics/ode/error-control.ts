// The error that a step may make in each component, in a way that no choice of units can change.
import { DEFAULT_TOLERANCES, type OdeSystem, type Tolerances } from "./system.js";

/** A component is followed to its relative tolerance until it falls to about 1e-12 of its scale. */
const SCALE_SHARE = 1e-20;

/** What rounding may leave of the terms of a derivative where they cancel, with room to spare. */
const ROUNDING_SHARE = 1e-14;

/** The solver's error may carry a value below 0 by this share of its size. */
const UNDERSHOOT_SHARE = 1e-9;

/** The same, in absolute tolerances where one was given. */
const UNDERSHOOT_TOLERANCES = 1000;

/** No step can place a jump of the derivative more closely than this share of the time. */
const TIME_RESOLUTION = 64 * Number.EPSILON;

/** What the Jacobian at a state says of each component. */
interface Rates {
  /** How fast it relaxes, or grows, by itself. */
  ownRates: Float64Array;
  /** The largest such rate among the components that it reads. */
  sourceRates: Float64Array;
}

/** A step that was tried. */
export interface TrialStep {
  before: Float64Array;
  after: Float64Array;
  time: number;
  length: number;
}

/**
 * Unless an absolute tolerance other than the default is given, each component gets its own: a tiny
 * share of its scale, or the rounding error of its derivative if that is more. The scale is its
 * first value, or for one that starts at 0 an estimate of what flows into it over its lifetime.
 */
export class ErrorControl {
  private readonly isScaled: boolean;
  /** 0 until one is known. */
  private readonly scales: Float64Array;
  private readonly peaks: Float64Array;
  private readonly roundings: Float64Array;
  private hasStarted = false;

  constructor(
    private readonly system: OdeSystem,
    private readonly tolerances: Tolerances,
  ) {
    this.isScaled = tolerances.absoluteTolerance === DEFAULT_TOLERANCES.absoluteTolerance;
    this.scales = new Float64Array(system.size);
    this.peaks = new Float64Array(system.size);
    this.roundings = new Float64Array(system.size);
  }

  reset(): void {
    for (const each of [this.scales, this.peaks, this.roundings]) each.fill(0);
    this.hasStarted = false;
  }

  /** At the start, and after each jump. `span` is the time that is left to solve. */
  start(state: Float64Array, span: number): void {
    if (!this.isScaled) return;
    const { scales } = this;
    let isNew = !this.hasStarted;
    for (let at = 0; at < scales.length; at++) {
      if (scales[at] > 0 || state[at] === 0) continue;
      scales[at] = Math.abs(state[at]);
      isNew = true;
    }
    this.hasStarted = true;
    // Each pass reaches the components that those with a scale feed.
    while (isNew && scales.includes(0)) isNew = this.spreadScales(state, span);
  }

  /** Now and then, as the terms of the derivatives change. `longest` bounds the coming steps. */
  review(time: number, state: Float64Array, longest: number): void {
    if (!this.isScaled) return;
    const { ownRates } = this.ratesAt(time, state);
    const sizes = this.system.termSizes(time, state);
    for (let at = 0; at < state.length; at++) {
      this.roundings[at] = ROUNDING_SHARE * sizes[at] * Math.min(longest, 1 / ownRates[at]);
      this.peaks[at] = Math.max(this.peaks[at], Math.abs(state[at]));
    }
  }

  /** How far below 0 the solver's error alone may carry a component. */
  undershootOf(at: number): number {
    return this.isScaled
      ? UNDERSHOOT_SHARE * Math.max(this.scales[at], this.peaks[at])
      : UNDERSHOOT_TOLERANCES * this.tolerances.absoluteTolerance;
  }

  toleranceOf(at: number, { before, after, time, length }: TrialStep): number {
    const { relativeTolerance, absoluteTolerance } = this.tolerances;
    const relative = relativeTolerance * Math.max(Math.abs(before[at]), Math.abs(after[at]));
    if (!this.isScaled) return relative + absoluteTolerance;
    const unresolved = Math.abs(after[at] - before[at]) * ((TIME_RESOLUTION * time) / length);
    return relative + SCALE_SHARE * this.scales[at] + this.roundings[at] + unresolved;
  }

  /** A positive size for each component, in proportion to its tolerance at a state. */
  weightsAt(state: Float64Array): Float64Array {
    const still = { before: state, after: state, time: 0, length: 1 };
    const weights = state.map((_, at) => this.toleranceOf(at, still));
    const least = weights.reduce(
      (least, each) => (each > 0 && each < least ? each : least),
      Infinity,
    );
    return weights.map((weight) => (weight > 0 ? weight : Math.min(least, 1)));
  }

  /** The root mean square of `error`, with each component in units of its tolerance. */
  norm(error: Float64Array, trial: TrialStep): number {
    const { scales } = this;
    let [sum, lacksScale] = [0, false];
    for (let at = 0; at < error.length; at++) {
      if (error[at] === 0) continue;
      const tolerance = this.toleranceOf(at, trial);
      if (!(tolerance < Infinity)) return NaN;
      if (this.isScaled && scales[at] === 0) lacksScale = true;
      else sum += (error[at] / tolerance) ** 2;
    }
    if (!lacksScale || !(sum <= error.length)) return Math.sqrt(sum / error.length);
    // One that is switched on later takes its scale from the first step that suits the others.
    for (let at = 0; at < error.length; at++) {
      scales[at] ||= Math.max(Math.abs(trial.after[at]), Math.abs(error[at]));
    }
    return this.norm(error, trial);
  }

  /** Says whether any component has gained a scale. */
  private spreadScales(state: Float64Array, span: number): boolean {
    const { scales } = this;
    const typical = state.map((value, at) => value || scales[at]);
    const { ownRates, sourceRates } = this.ratesAt(0, typical);
    const sizes = this.system.termSizes(0, typical);
    let hasGained = false;
    for (let at = 0; at < scales.length; at++) {
      const lifetime = Math.min(span, 1 / ownRates[at], 1 / sourceRates[at]);
      const scale = sizes[at] * lifetime;
      if (scales[at] > 0 || !(scale > 0 && scale < Infinity)) continue;
      scales[at] = scale;
      hasGained = true;
    }
    return hasGained;
  }

  private ratesAt(time: number, state: Float64Array): Rates {
    const { rows, columns, entries } = this.system.jacobian(time, state);
    const [ownRates, sourceRates] = [0, 1].map(() => new Float64Array(state.length));
    for (let at = 0; at < entries.length; at++) {
      if (rows[at] === columns[at]) ownRates[rows[at]] += Math.abs(entries[at]);
    }
    for (let at = 0; at < entries.length; at++) {
      if (entries[at] === 0) continue;
      sourceRates[rows[at]] = Math.max(sourceRates[rows[at]], ownRates[columns[at]]);
    }
    return { ownRates, sourceRates };
  }
}
