// Over a panel of time, the device follows each smooth signal by a polynomial.
import type { Expression, Scope } from "../../model/expression.js";
import { IntervalTape } from "../../model/interval-tape.js";

export const POLYNOMIAL_TERMS = 6;

export interface Fit {
  /** Highest power first, in a place that runs from -1 to 1 over the panel. */
  coefficients: number[];
  /** Proven bounds on the signal over the panel. */
  low: number;
  high: number;
}

export interface Panel {
  end: number;
  /** One for each smooth signal. */
  fits: Fit[];
}

/** Chebyshev's extreme points: the even ones make the fit, and the odd ones check it. */
const PLACES = Array.from({ length: 2 * POLYNOMIAL_TERMS - 1 }, (_, at) =>
  Math.cos((Math.PI * at) / (2 * POLYNOMIAL_TERMS - 2)),
);
const NODES = PLACES.filter((_, at) => at % 2 === 0);

const RELATIVE_ERROR = 1e-6;

/** Smaller values are 0 on the device. */
export const NEGLIGIBLE = 2 ** -110;

/** Shares of the horizon. Narrow panels keep the bounds tight, and so thinning efficient. */
const WIDEST = 1 / 32;
const NARROW = 2 ** -12;
const NARROWEST = 2 ** -36;

/** By Newton's divided differences. */
function polynomialThrough(values: number[]): number[] {
  const differences = [...values];
  for (let order = 1; order < NODES.length; order++) {
    for (let at = NODES.length - 1; at >= order; at--) {
      differences[at] = (differences[at] - differences[at - 1]) / (NODES[at] - NODES[at - order]);
    }
  }
  return differences.reduceRight<number[]>(
    (inner, difference, at) =>
      [...inner, difference].map((term, power) => term - NODES[at] * (inner[power - 1] ?? 0)),
    [],
  );
}

function valueAt(coefficients: number[], place: number): number {
  return coefficients.reduce((value, coefficient) => value * place + coefficient, 0);
}

/** Bounds far beyond what the samples show may hide a pulse between them. */
function isFaithful(
  { coefficients, low, high }: Fit,
  samples: number[],
  isNarrow: boolean,
): boolean {
  const [least, most] = [Math.min(...samples), Math.max(...samples)];
  const size = Math.max(-least, most);
  const error = Math.max(
    ...PLACES.map((place, at) => Math.abs(valueAt(coefficients, place) - samples[at])),
  );
  const unseen = Math.max(high - most, least - low);
  const slack = 0.5 * (most - least) + (isNarrow ? 0.1 : 1e-3) * size;
  return error <= RELATIVE_ERROR * size + NEGLIGIBLE && unseen <= slack + NEGLIGIBLE;
}

export class PanelFitter {
  private readonly tape: IntervalTape;

  /** The signals must be continuous in time while the scope's variables hold. */
  constructor(
    signals: readonly Expression[],
    private readonly scope: Scope,
    private readonly horizon: number,
  ) {
    this.tape = new IntervalTape(signals);
  }

  /** One panel, however well it fits. */
  single(from: number, to: number): Panel {
    return this.attempt(from, to).panel;
  }

  /** Panels that cover the span, each halved until it fits. */
  *cover(from: number, to: number): Generator<Panel> {
    const share = (to - from) / this.horizon;
    if (share <= WIDEST) {
      const { panel, isGood } = this.attempt(from, to);
      if (isGood || share < NARROWEST) return yield panel;
    }
    const middle = from + (to - from) / 2;
    yield* this.cover(from, middle);
    yield* this.cover(middle, to);
  }

  private attempt(from: number, to: number): { panel: Panel; isGood: boolean } {
    const { tape, scope } = this;
    tape.fix(scope);
    const byPlace = PLACES.map((place) => {
      tape.evaluate(scope, from + ((to - from) * (1 + place)) / 2);
      return tape.results.map(({ low }) => low);
    });
    const samples = tape.results.map((_, signal) => byPlace.map((values) => values[signal]));
    tape.bound(from, to);
    const fits = tape.results.map(({ low, high }, signal) => ({
      coefficients: polynomialThrough(samples[signal].filter((_, at) => at % 2 === 0)),
      low,
      high,
    }));
    const isNarrow = to - from < NARROW * this.horizon;
    // Halving cannot mend an undefined value, which the timetable refuses.
    const isUndefined = samples.flat().some((value) => !Number.isFinite(value));
    const isGood = isUndefined || fits.every((fit, at) => isFaithful(fit, samples[at], isNarrow));
    return { panel: { end: to, fits }, isGood };
  }
}
